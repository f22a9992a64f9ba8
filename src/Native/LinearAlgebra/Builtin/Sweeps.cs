namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>The order in which a substitution finds its unknowns.</summary>
internal interface ISweep
{
    static abstract int Step { get; }
}

internal readonly struct Forward : ISweep
{
    public static int Step => 1;
}

internal readonly struct Backward : ISweep
{
    public static int Step => -1;
}
