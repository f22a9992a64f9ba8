namespace SimCoupledBO.Runner;

/// <summary>A study file, a file that it names, or an argument is unusable. The message gives the place and the remedy.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    public static InputException At(string file, int line, string message, Exception? cause = null) =>
        new(FormattableString.Invariant($"{file}, line {line}: {message}"), cause);
}

/// <summary>The study cannot go on, through no fault of its file. Everything told so far is in the journal.</summary>
internal sealed class RunException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>What one run left behind cannot be read. It fails that trial alone.</summary>
internal sealed class OutputException(string message, Exception? cause = null) : Exception(message, cause);
