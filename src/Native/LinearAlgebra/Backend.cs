using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>
/// What all backends share: shapes are checked, empty cases settled and memory pinned here, so that a backend sees
/// only matching blocks that are not empty.
/// </summary>
internal abstract unsafe class Backend : ILinearAlgebra
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    public bool Cholesky(MatrixSpan a)
    {
        RequireShape(a, a.Rows, a.Rows, nameof(a));
        fixed (double* data = a.Data)
        {
            return a.Rows == 0 || Factor(new Block(data, a));
        }
    }

    public void CholeskySolve(MatrixSpan factor, MatrixSpan b)
    {
        SolveTriangular(Side.Left, Op.None, factor, b);
        SolveTriangular(Side.Left, Op.Transpose, factor, b);
    }

    public void CholeskyInverse(MatrixSpan factor)
    {
        RequireShape(factor, factor.Rows, factor.Rows, nameof(factor));
        if (factor.Rows == 0)
        {
            return;
        }

        fixed (double* data = factor.Data)
        {
            Invert(new Block(data, factor));
        }
    }

    public void SolveTriangular(Side side, Op op, MatrixSpan factor, MatrixSpan b)
    {
        int order = side == Side.Left ? b.Rows : b.Columns;
        RequireShape(factor, order, order, nameof(factor));
        if (b.Rows == 0 || b.Columns == 0)
        {
            return;
        }

        fixed (double* factorData = factor.Data, bData = b.Data)
        {
            Solve(side, op, new Block(factorData, factor), new Block(bData, b));
        }
    }

    public void Multiply(double alpha, MatrixSpan a, Op opA, MatrixSpan b, Op opB, double beta, MatrixSpan c)
    {
        int depth = opA == Op.None ? a.Columns : a.Rows;
        RequireShape(a, opA, c.Rows, depth, nameof(a));
        RequireShape(b, opB, depth, c.Columns, nameof(b));
        Multiply(alpha, a, opA, b, opB, beta, c, lower: false);
    }

    public void MultiplyVector(double alpha, MatrixSpan a, Op op, ReadOnlySpan<double> x, double beta, Span<double> y)
    {
        RequireShape(a, op, y.Length, x.Length, nameof(a));
        if (alpha == 0 || x.IsEmpty || y.IsEmpty)
        {
            Scale(beta, y);
            return;
        }

        fixed (double* aData = a.Data, xData = x, yData = y)
        {
            MultiplyVector(alpha, new Block(aData, a), op, xData, beta, yData);
        }
    }

    public void RankUpdate(double alpha, MatrixSpan a, Op op, double beta, MatrixSpan c)
    {
        int order = op == Op.None ? a.Rows : a.Columns;
        RequireShape(c, order, order, nameof(c));
        Multiply(alpha, a, op, a, op.Flip(), beta, c, lower: true);
    }

    public void SymmetricEigen(MatrixSpan a, Span<double> eigenvalues)
    {
        RequireShape(a, eigenvalues.Length, eigenvalues.Length, nameof(a));
        if (a.Rows == 0)
        {
            return;
        }

        fixed (double* data = a.Data, values = eigenvalues)
        {
            var block = new Block(data, a);
            if (!TryNormalize(block, out int exponent) || !Diagonalize(block, values))
            {
                eigenvalues.Fill(double.NaN);
                for (int j = 0; j < a.Columns; j++)
                {
                    a.Column(j).Fill(double.NaN);
                }
            }

            foreach (ref double value in eigenvalues)
            {
                value = Math.ScaleB(value, exponent);
            }
        }
    }

    internal abstract bool Factor(Block a);

    internal abstract void Invert(Block factor);

    internal abstract void Solve(Side side, Op op, Block factor, Block b);

    internal abstract void Multiply(in Product product);

    internal abstract void MultiplyVector(double alpha, Block a, Op op, double* x, double beta, double* y);

    /// <summary>Takes a finite matrix whose largest element is near 1, or 0. False if the iteration does not converge.</summary>
    internal abstract bool Diagonalize(Block a, double* eigenvalues);

    /// <summary>Other libraries may take NaN or infinity for a pivot. Any such value reaches the diagonal.</summary>
    protected static bool HasFiniteDiagonal(Block factor)
    {
        for (int i = 0; i < factor.Rows; i++)
        {
            if (!double.IsFinite(*factor.At(i, i)))
            {
                return false;
            }
        }

        return true;
    }

    private static void Scale(double beta, Span<double> values)
    {
        if (beta == 0)
        {
            values.Clear();
        }
        else
        {
            TensorPrimitives.Multiply(values, beta, values);
        }
    }

    // A power of two changes no digit, and keeps sums of squares from overflowing or vanishing.
    private static bool TryNormalize(Block a, out int exponent)
    {
        double largest = 0;
        for (int j = 0; j < a.Columns; j++)
        {
            foreach (double value in a.Column(j)[j..])
            {
                largest = Math.Max(largest, Math.Abs(value));
            }
        }

        exponent = largest > 0 ? Math.Clamp(Math.ILogB(largest), -1022, 1022) : 0;
        double scale = Math.ScaleB(1, -exponent);
        for (int j = 0; j < a.Columns; j++)
        {
            foreach (ref double value in a.Column(j)[j..])
            {
                value *= scale;
            }
        }

        return double.IsFinite(largest);
    }

    private static void RequireShape(MatrixSpan matrix, Op op, int rows, int columns, string name) =>
        RequireShape(matrix, op == Op.None ? rows : columns, op == Op.None ? columns : rows, name);

    private static void RequireShape(MatrixSpan matrix, int rows, int columns, string name)
    {
        if (matrix.Rows != rows || matrix.Columns != columns)
        {
            ThrowShape(matrix, rows, columns, name);
        }
    }

    [DoesNotReturn]
    private static void ThrowShape(MatrixSpan matrix, int rows, int columns, string name) =>
        throw new ArgumentException($"The matrix is {matrix.Rows} × {matrix.Columns}, and must be {rows} × {columns}.", name);

    private void Multiply(double alpha, MatrixSpan a, Op opA, MatrixSpan b, Op opB, double beta, MatrixSpan c, bool lower)
    {
        if (alpha == 0 || a.Rows == 0 || a.Columns == 0 || c.Columns == 0)
        {
            for (int j = 0; j < c.Columns; j++)
            {
                Scale(beta, c.Column(j)[(lower ? j : 0)..]);
            }

            return;
        }

        fixed (double* aData = a.Data, bData = b.Data, cData = c.Data)
        {
            Multiply(new Product(alpha, new Block(aData, a), opA, new Block(bData, b), opB, beta, new Block(cData, c), lower));
        }
    }
}
