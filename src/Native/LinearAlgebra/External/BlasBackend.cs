using SimCoupledBO.Native.LinearAlgebra.Builtin;
using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Native.LinearAlgebra.External;

/// <summary>
/// MKL or OpenBLAS. MKL's rounding changes with the alignment of an array, which the garbage collector decides, so both
/// work on aligned copies. For a single vector the copy would cost more than the work, and the built-in kernels do it.
/// </summary>
internal sealed unsafe class BlasBackend(string name, BlasLibrary library) : Backend
{
    private readonly Backend _builtin = BuiltinBackend.Create(Hardware.VectorBits, WorkerTeam.Single);

    public override string Name => name;

    public override string Description => library.Description;

    internal override bool Factor(Block a)
    {
        using var workspace = new Workspace(Length(a));
        double* free = workspace.Data;
        Block copy = Stage(a, ref free, lower: true);
        if (!library.Factor(copy))
        {
            return false;
        }

        copy.CopyTo(a, lower: true);
        return HasFiniteDiagonal(a);
    }

    internal override void Invert(Block factor)
    {
        bool inverted;
        using (var workspace = new Workspace(Length(factor)))
        {
            double* free = workspace.Data;
            Block copy = Stage(factor, ref free, lower: true);
            inverted = library.Invert(copy);
            if (inverted)
            {
                copy.CopyTo(factor, lower: true);
            }
        }

        // LAPACK leaves a singular factor as it was, which would pass for an answer. Our kernels give infinities.
        if (!inverted)
        {
            _builtin.Invert(factor);
        }
    }

    internal override void Solve(Side side, Op op, Block factor, Block b)
    {
        if (side == Side.Left && b.Columns == 1)
        {
            _builtin.Solve(side, op, factor, b);
            return;
        }

        using var workspace = new Workspace(Length(factor) + Length(b));
        double* free = workspace.Data;
        Block copy = Stage(b, ref free, lower: false);
        library.Solve(side, op, Stage(factor, ref free, lower: true), copy);
        copy.CopyTo(b, lower: false);
    }

    internal override void Multiply(in Product product)
    {
        using var workspace = new Workspace(Length(product.A) + (product.IsGram ? 0 : Length(product.B)) + Length(product.C));
        double* free = workspace.Data;
        Block a = Stage(product.A, ref free, lower: false);
        Block b = product.IsGram ? a : Stage(product.B, ref free, lower: false);
        Block c = product.Beta == 0 ? Reserve(product.C, ref free) : Stage(product.C, ref free, product.IsGram);
        library.Multiply(product with { A = a, B = b, C = c });
        c.CopyTo(product.C, product.IsGram);
    }

    internal override void MultiplyVector(double alpha, Block a, Op op, double* x, double beta, double* y) =>
        _builtin.MultiplyVector(alpha, a, op, x, beta, y);

    internal override bool Diagonalize(Block a, double* eigenvalues)
    {
        var values = new Block(eigenvalues, a.Rows, 1, a.Rows);
        using var workspace = new Workspace(Length(a) + Length(values) + BlasLibrary.EigenScratchLength(a.Rows));
        double* free = workspace.Data;
        Block copy = Stage(a, ref free, lower: true), found = Reserve(values, ref free);
        bool converged = library.Diagonalize(copy, found.Data, free);
        copy.CopyTo(a, lower: false);
        found.CopyTo(values, lower: false);
        return converged;
    }

    private static long Length(Block block) => (long)Workspace.WholeLines(block.Rows) * block.Columns;

    private static Block Reserve(Block shape, ref double* free)
    {
        var block = new Block(free, shape.Rows, shape.Columns, Workspace.WholeLines(shape.Rows));
        free += Length(shape);
        return block;
    }

    private static Block Stage(Block source, ref double* free, bool lower)
    {
        Block copy = Reserve(source, ref free);
        source.CopyTo(copy, lower);
        return copy;
    }
}
