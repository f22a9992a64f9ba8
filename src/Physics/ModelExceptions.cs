namespace SimCoupledBO.Physics;

/// <summary>A setting or a file is unusable. The message names the value or the line, the cause and the remedy.</summary>
public sealed class ModelInputException : Exception
{
    internal ModelInputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>A solve broke down at valid inputs, which makes a failed trial. The message gives the reason.</summary>
public sealed class ModelFailureException : Exception
{
    internal ModelFailureException(string reason)
        : base(reason)
    {
    }
}
