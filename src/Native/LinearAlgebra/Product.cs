namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>C = α op(A) op(B) + β C. If <c>IsGram</c>, op(B) is op(A)ᵀ and only the lower triangle of C is wanted.</summary>
internal readonly record struct Product(double Alpha, Block A, Op OpA, Block B, Op OpB, double Beta, Block C, bool IsGram)
{
    /// <summary>The inner dimension.</summary>
    public int Depth => A.ColumnsOf(OpA);
}
