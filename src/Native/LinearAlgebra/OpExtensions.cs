namespace SimCoupledBO.Native.LinearAlgebra;

internal static class OpExtensions
{
    /// <summary>The op that gives the transpose of what this one gives.</summary>
    public static Op Flip(this Op op) => op == Op.None ? Op.Transpose : Op.None;
}
