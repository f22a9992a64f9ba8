using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Native.Tests.LinearAlgebra;

/// <summary>The textbook loops, without blocks or vectors, that every backend is held against.</summary>
internal static class Plain
{
    public static bool Cholesky(MatrixSpan a)
    {
        for (int j = 0; j < a.Rows; j++)
        {
            for (int i = j; i < a.Rows; i++)
            {
                double sum = a[i, j];
                for (int k = 0; k < j; k++)
                {
                    sum -= a[i, k] * a[j, k];
                }

                a[i, j] = i == j ? Math.Sqrt(sum) : sum / a[j, j];
            }

            if (!(a[j, j] > 0 && double.IsFinite(a[j, j])))
            {
                return false;
            }
        }

        return true;
    }

    public static void CholeskySolve(MatrixSpan factor, MatrixSpan b)
    {
        SolveTriangular(Side.Left, Op.None, factor, b);
        SolveTriangular(Side.Left, Op.Transpose, factor, b);
    }

    public static void CholeskyInverse(MatrixSpan factor)
    {
        var inverse = new DenseMatrix(factor.Rows, factor.Rows);
        for (int i = 0; i < factor.Rows; i++)
        {
            inverse[i, i] = 1;
        }

        CholeskySolve(factor, inverse);
        inverse.Span.CopyTo(factor);
    }

    public static void SolveTriangular(Side side, Op op, MatrixSpan factor, MatrixSpan b)
    {
        int n = factor.Rows;
        bool forward = (side == Side.Left) == (op == Op.None);
        Op layout = side == Side.Left ? Op.None : Op.Transpose;
        for (int system = 0; system < (side == Side.Left ? b.Columns : b.Rows); system++)
        {
            for (int step = 0; step < n; step++)
            {
                int i = forward ? step : n - 1 - step;
                double sum = At(b, layout, i, system);
                for (int k = forward ? 0 : i + 1; k < (forward ? i : n); k++)
                {
                    sum -= (forward ? factor[i, k] : factor[k, i]) * At(b, layout, k, system);
                }

                At(b, layout, i, system) = sum / factor[i, i];
            }
        }
    }

    public static void Multiply(double alpha, MatrixSpan a, Op opA, MatrixSpan b, Op opB, double beta, MatrixSpan c)
    {
        for (int j = 0; j < c.Columns; j++)
        {
            for (int i = 0; i < c.Rows; i++)
            {
                double sum = 0;
                for (int k = 0; k < (opA == Op.None ? a.Columns : a.Rows); k++)
                {
                    sum += At(a, opA, i, k) * At(b, opB, k, j);
                }

                c[i, j] = (alpha * sum) + (beta == 0 ? 0 : beta * c[i, j]);
            }
        }
    }

    private static ref double At(MatrixSpan a, Op op, int i, int j) => ref op == Op.None ? ref a[i, j] : ref a[j, i];
}
