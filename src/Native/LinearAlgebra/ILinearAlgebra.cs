namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>Whether an operand is used as it stands or transposed.</summary>
internal enum Op
{
    None,
    Transpose,
}

/// <summary>The side on which a triangular factor multiplies the unknown.</summary>
internal enum Side
{
    Left,
    Right,
}

/// <summary>
/// Dense linear algebra. Symmetric and triangular matrices live in their lower triangle: the strict upper one is never
/// read, and a call may leave anything in it. Calls are safe from several threads on separate data, and their results
/// do not depend on the thread count.
/// </summary>
internal interface ILinearAlgebra
{
    /// <summary>The value of the option <c>linear_algebra</c> that selects this backend.</summary>
    string Name { get; }

    /// <summary>The library's version and path, or the vector width, for people to read.</summary>
    string Description { get; }

    /// <summary>Overwrites A with L, where A = L Lᵀ. Returns false where A is not positive definite or not finite.</summary>
    bool Cholesky(MatrixSpan a);

    /// <summary>Overwrites B with (L Lᵀ)⁻¹ B.</summary>
    void CholeskySolve(MatrixSpan factor, MatrixSpan b);

    /// <summary>Overwrites L with the lower triangle of (L Lᵀ)⁻¹.</summary>
    void CholeskyInverse(MatrixSpan factor);

    /// <summary>Overwrites B with op(L)⁻¹ B on the left, or with B op(L)⁻¹ on the right.</summary>
    void SolveTriangular(Side side, Op op, MatrixSpan factor, MatrixSpan b);

    /// <summary>C = α op(A) op(B) + β C. With β = 0, C is not read.</summary>
    void Multiply(double alpha, MatrixSpan a, Op opA, MatrixSpan b, Op opB, double beta, MatrixSpan c);

    /// <summary>y = α op(A) x + β y. With β = 0, y is not read.</summary>
    void MultiplyVector(double alpha, MatrixSpan a, Op op, ReadOnlySpan<double> x, double beta, Span<double> y);

    /// <summary>The lower triangle of C = α op(A) op(A)ᵀ + β C. With β = 0, C is not read.</summary>
    void RankUpdate(double alpha, MatrixSpan a, Op op, double beta, MatrixSpan c);

    /// <summary>
    /// Overwrites A with its orthonormal eigenvectors, as columns, in order of increasing eigenvalue.
    /// If A is not finite, all results are NaN.
    /// </summary>
    void SymmetricEigen(MatrixSpan a, Span<double> eigenvalues);
}
