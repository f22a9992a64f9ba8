namespace SimCoupledBO.Solver;

/// <summary>Why a call was refused.</summary>
public enum StudyError
{
    /// <summary>A value, name or length is wrong.</summary>
    InvalidArgument = 1,

    /// <summary>The call does not suit this study, or not now.</summary>
    InvalidState = 2,

    /// <summary>No trial with this id awaits an outcome.</summary>
    UnknownTrial = 3,

    /// <summary>Too few runs have succeeded to answer.</summary>
    NoResult = 4,

    /// <summary>The journal cannot be read or written.</summary>
    JournalUnusable = 5,

    /// <summary>Another study is writing the journal.</summary>
    JournalLocked = 6,

    /// <summary>The journal records a different problem.</summary>
    JournalMismatch = 7,

    /// <summary>The requested linear-algebra backend was not found.</summary>
    BackendUnavailable = 8,
}

/// <summary>A refused call. The study is unchanged, and the message names the cause and the remedy.</summary>
public sealed class StudyException : Exception
{
    internal StudyException(StudyError error, string message, Exception? cause = null)
        : base(message, cause) => Error = error;

    /// <summary>The kind of refusal.</summary>
    public StudyError Error { get; }

    internal static StudyException Invalid(FormattableString message) =>
        new(StudyError.InvalidArgument, FormattableString.Invariant(message));
}
