using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>
/// Operations on one vector, which read each matrix element once and so gain nothing from packing.
/// Loops start at the first element wherever it lies, so that alignment cannot change the order of a sum.
/// </summary>
internal static unsafe class VectorKernels<T>
    where T : unmanaged, ILanes<T>
{
    private const int SubstitutionBlock = 8;

    /// <summary>y = α op(A) x + β y. With β = 0, y is not read.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(double alpha, Block a, Op op, double* x, double beta, double* y)
    {
        Scale(beta, y, a.RowsOf(op));
        if (op == Op.None)
        {
            AddColumns(alpha, a, x, y);
        }
        else
        {
            AddDots(alpha, a, x, y);
        }
    }

    /// <summary>Overwrites x with L⁻¹ x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SolveForward(Block factor, double* x)
    {
        for (int first = 0, n = factor.Rows; first < n; first += SubstitutionBlock)
        {
            int end = Math.Min(first + SubstitutionBlock, n);
            for (int i = first; i < end; i++)
            {
                double sum = x[i];
                double* element = factor.At(i, first);
                for (int k = first; k < i; k++, element += factor.Stride)
                {
                    sum -= *element * x[k];
                }

                // The reciprocal does not wait for the sum, as a division would.
                x[i] = sum * (1 / *element);
            }

            if (end < n)
            {
                AddColumns(-1, factor.Slice(end, first, n - end, end - first), x + first, x + end);
            }
        }
    }

    /// <summary>Overwrites x with L⁻ᵀ x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SolveBackward(Block factor, double* x)
    {
        for (int n = factor.Rows, end = n; end > 0; end -= SubstitutionBlock)
        {
            int first = Math.Max(end - SubstitutionBlock, 0);
            if (end < n)
            {
                AddDots(-1, factor.Slice(end, first, n - end, end - first), x + end, x + first);
            }

            for (int i = end - 1; i >= first; i--)
            {
                double sum = x[i];
                double* column = factor.At(0, i);
                for (int k = end - 1; k > i; k--)
                {
                    sum -= column[k] * x[k];
                }

                x[i] = sum * (1 / column[i]);
            }
        }
    }

    /// <summary>y += α x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddScaled(double alpha, double* x, double* y, int length)
    {
        T factor = T.Broadcast(alpha);
        nint i = 0;
        for (; i <= length - T.Count; i += T.Count)
        {
            T.Store(T.AddProduct(T.Load(y + i), factor, T.Load(x + i)), y + i);
        }

        if (length - (int)i is > 0 and int rest)
        {
            T.Store(T.AddProduct(T.Load(y + i, 0, rest), factor, T.Load(x + i, 0, rest)), y + i, 0, rest);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static double Dot(double* x, double* y, int length)
    {
        T even = default, odd = default;
        nint i = 0;
        for (; i <= length - (2 * T.Count); i += 2 * T.Count)
        {
            even = T.AddProduct(even, T.Load(x + i), T.Load(y + i));
            odd = T.AddProduct(odd, T.Load(x + i + T.Count), T.Load(y + i + T.Count));
        }

        for (; i < length; i += T.Count)
        {
            even = T.AddProduct(even, T.Load(x + i, 0, length - (int)i), T.Load(y + i, 0, length - (int)i));
        }

        return T.Sum(even + odd);
    }

    /// <summary>y = β y. With β = 0, y is not read.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scale(double beta, double* y, int length)
    {
        if (beta == 0)
        {
            new Span<double>(y, length).Clear();
        }
        else if (beta != 1)
        {
            for (int i = 0; i < length; i += T.Count)
            {
                T.Store(T.Broadcast(beta) * T.Load(y + i, 0, length - i), y + i, 0, length - i);
            }
        }
    }

    // y += α A x, four columns at a time.
    [MethodImpl(AggressiveOptimization)]
    private static void AddColumns(double alpha, in Block a, double* x, double* y)
    {
        int j = 0, rest = a.Rows % T.Count, whole = a.Rows - rest;
        for (; j <= a.Columns - 4; j += 4)
        {
            double* a0 = a.At(0, j), a1 = a0 + a.Stride, a2 = a1 + a.Stride, a3 = a2 + a.Stride;
            T x0 = T.Broadcast(alpha * x[j]), x1 = T.Broadcast(alpha * x[j + 1]);
            T x2 = T.Broadcast(alpha * x[j + 2]), x3 = T.Broadcast(alpha * x[j + 3]);
            nint i = 0;
            for (; i < whole; i += T.Count)
            {
                T sum = T.AddProduct(T.AddProduct(T.Load(a0 + i) * x0, T.Load(a1 + i), x1), T.Load(a2 + i), x2);
                T.Store(T.AddProduct(sum, T.Load(a3 + i), x3) + T.Load(y + i), y + i);
            }

            if (rest > 0)
            {
                T sum = T.AddProduct(T.Load(a0 + i, 0, rest) * x0, T.Load(a1 + i, 0, rest), x1);
                sum = T.AddProduct(T.AddProduct(sum, T.Load(a2 + i, 0, rest), x2), T.Load(a3 + i, 0, rest), x3);
                T.Store(sum + T.Load(y + i, 0, rest), y + i, 0, rest);
            }
        }

        for (; j < a.Columns; j++)
        {
            AddScaled(alpha * x[j], a.At(0, j), y, a.Rows);
        }
    }

    // y += α Aᵀ x, four columns at a time.
    [MethodImpl(AggressiveOptimization)]
    private static void AddDots(double alpha, in Block a, double* x, double* y)
    {
        int j = 0, rest = a.Rows % T.Count;
        for (; j <= a.Columns - 4; j += 4)
        {
            double* a0 = a.At(0, j), a1 = a0 + a.Stride, a2 = a1 + a.Stride, a3 = a2 + a.Stride;
            T s0 = default, s1 = default, s2 = default, s3 = default;

            // From the end, since a backward substitution has only just stored the first values of x.
            nint i = a.Rows - rest;
            if (rest > 0)
            {
                T values = T.Load(x + i, 0, rest);
                (s0, s1) = (T.Load(a0 + i, 0, rest) * values, T.Load(a1 + i, 0, rest) * values);
                (s2, s3) = (T.Load(a2 + i, 0, rest) * values, T.Load(a3 + i, 0, rest) * values);
            }

            for (i -= T.Count; i >= 0; i -= T.Count)
            {
                T values = T.Load(x + i);
                s0 = T.AddProduct(s0, T.Load(a0 + i), values);
                s1 = T.AddProduct(s1, T.Load(a1 + i), values);
                s2 = T.AddProduct(s2, T.Load(a2 + i), values);
                s3 = T.AddProduct(s3, T.Load(a3 + i), values);
            }

            y[j] += alpha * T.Sum(s0);
            y[j + 1] += alpha * T.Sum(s1);
            y[j + 2] += alpha * T.Sum(s2);
            y[j + 3] += alpha * T.Sum(s3);
        }

        for (; j < a.Columns; j++)
        {
            y[j] += alpha * Dot(a.At(0, j), x, a.Rows);
        }
    }
}
