namespace SimCoupledBO.Interop.Boundary;

/// <summary>The enumeration scbo_status of scbo.h.</summary>
internal enum Status
{
    Ok = 0,
    Done = 1,
    Wait = 2,
    Truncated = 3,
    ErrorArgument = -1,
    ErrorState = -2,
    ErrorTrial = -3,
    ErrorNoResult = -4,
    ErrorJournal = -5,
    ErrorJournalLocked = -6,
    ErrorJournalMismatch = -7,
    ErrorBackend = -8,
    ErrorHandle = -9,
    ErrorMemory = -10,
    ErrorFork = -11,
    ErrorCpu = -12,
    ErrorAbi = -13,
    ErrorModelFailed = -14,
    ErrorFile = -15,
    ErrorInternal = -16,
}

/// <summary>A call that the C interface itself refuses.</summary>
internal sealed class RefusalException(Status status, string message) : Exception(message)
{
    public Status Status => status;

    public static RefusalException Argument(FormattableString message) =>
        new(Status.ErrorArgument, FormattableString.Invariant(message));
}
