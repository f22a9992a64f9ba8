using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>Chooses the width of the built-in kernels.</summary>
internal static class BuiltinBackend
{
    /// <summary>The kernels of a given width, which is at most <see cref="Hardware.VectorBits"/>.</summary>
    public static Backend Create(int vectorBits, WorkerTeam team) => vectorBits switch
    {
        512 when Hardware.VectorBits >= 512 => new BuiltinBackend<Lanes512>(vectorBits, team),
        256 when Hardware.VectorBits >= 256 => new BuiltinBackend<Lanes256>(vectorBits, team),
        128 => new BuiltinBackend<Lanes128>(vectorBits, team),
        _ => throw new ArgumentOutOfRangeException(
            nameof(vectorBits), vectorBits, $"The width must be 128, 256 or 512, and at most {Hardware.VectorBits} here."),
    };
}

/// <summary>Our own kernels. Their results depend on the width, and on neither threads nor alignment.</summary>
internal sealed unsafe class BuiltinBackend<T>(int vectorBits, WorkerTeam team) : Backend
    where T : unmanaged, ILanes<T>
{
    // Up to here, going through the matrix once for each vector is faster than packing it.
    private const int MostSeparateVectors = 2;

    public override string Name => "builtin";

    public override string Description => $"built-in kernels on {vectorBits}-bit vectors";

    internal override bool Factor(Block a) => CholeskyJob<T>.Factor(a, team);

    internal override void Invert(Block factor) => InverseJob<T>.Invert(factor, team);

    internal override void Solve(Side side, Op op, Block factor, Block b)
    {
        bool forward = (side == Side.Left) == (op == Op.None);
        if (side == Side.Left && b.Columns <= MostSeparateVectors)
        {
            for (int j = 0; j < b.Columns; j++)
            {
                SolveVector(forward, factor, b.At(0, j));
            }
        }
        else if (forward)
        {
            SolveJob<T, Forward>.Solve(side, factor, b, team);
        }
        else
        {
            SolveJob<T, Backward>.Solve(side, factor, b, team);
        }
    }

    internal override void Multiply(in Product product)
    {
        if (product.IsGram || product.OpB == Op.Transpose || product.C.Columns > MostSeparateVectors)
        {
            ProductJob<T>.Multiply(product, team);
            return;
        }

        for (int j = 0; j < product.C.Columns; j++)
        {
            MultiplyVector(product.Alpha, product.A, product.OpA, product.B.At(0, j), product.Beta, product.C.At(0, j));
        }
    }

    internal override void MultiplyVector(double alpha, Block a, Op op, double* x, double beta, double* y) =>
        VectorKernels<T>.Multiply(alpha, a, op, x, beta, y);

    internal override bool Diagonalize(Block a, double* eigenvalues) => SymmetricEigenSolver<T>.Diagonalize(a, eigenvalues);

    private static void SolveVector(bool forward, Block factor, double* x)
    {
        if (forward)
        {
            VectorKernels<T>.SolveForward(factor, x);
        }
        else
        {
            VectorKernels<T>.SolveBackward(factor, x);
        }
    }
}
