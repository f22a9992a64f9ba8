using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wide = System.Numerics.Vector<double>;

namespace SimCoupledBO.Physics.Graft.Sparse;

/// <summary>
/// Dense LU on one front, a node (two rows) at a time. Row p of <c>upper</c> is row p of U and row p of <c>lower</c> is
/// column p of L. Both hold zeros up to and on the diagonal, so every loop runs over whole vectors; the reciprocals of
/// U's diagonal are kept by unknown. Most fronts have under a hundred rows, too few to pay for a call to a BLAS.
/// </summary>
internal static unsafe class FrontKernels
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Adds what is left of a child's matrix to its parent's.</summary>
    [MethodImpl(Hot)]
    public static void ExtendAdd(Front child, double* source, double* target, nint stride)
    {
        int[] rows = child.RowsInParent;
        nint sourceStride = child.Stride;
        source += child.Pivots * (sourceStride + 1);
        foreach (int row in rows)
        {
            double* from = source, first = target + (row * stride), second = first + stride;
            foreach (int column in rows)
            {
                *(Vector128<double>*)(first + column) += *(Vector128<double>*)from;
                *(Vector128<double>*)(second + column) += *(Vector128<double>*)(from + sourceStride);
                from += 2;
            }

            source += 2 * sourceStride;
        }
    }

    /// <summary>Factors the pivot rows and columns by Crout's method, and leaves the Schur complement in the matrix.</summary>
    [MethodImpl(Hot)]
    public static void Eliminate(Front front, double* matrix, double* lower, double* upper, double* reciprocals)
    {
        nint stride = front.Stride, pivots = front.Pivots, size = 2 * front.Nodes.Length;
        for (nint p = 0; p < pivots; p += 2)
        {
            double* l = lower + (p * stride), u = upper + (p * stride);
            for (nint i = Floor(p); i < size; i++)
            {
                l[i] = matrix[(i * stride) + p];
                l[i + stride] = matrix[(i * stride) + p + 1];
            }

            SubtractProducts(matrix + (p * stride), u, lower + p, upper, p, stride);
            SubtractProducts(l, l, upper + p, lower, p, stride);
            EliminateNode(l, u, p, stride, reciprocals + (2 * front.Nodes[p / 2]));
        }

        for (nint i = pivots; i < size; i += 2)
        {
            SubtractProducts(matrix + (i * stride), matrix + (i * stride), lower + i, upper, pivots, stride);
        }
    }

    /// <summary>Applies the inverse of this front's columns of L to <paramref name="x"/>.</summary>
    [MethodImpl(Hot)]
    public static void Forward(Front front, double* lower, double* x, double* work)
    {
        int[] nodes = front.Nodes;
        nint stride = front.Stride, pivots = front.Pivots;
        for (int i = 0; i < nodes.Length; i++)
        {
            ((Vector128<double>*)work)[i] = ((Vector128<double>*)x)[nodes[i]];
        }

        for (nint p = 0; p < pivots; p += 2, lower += 2 * stride)
        {
            Wide first = new(-work[p]), second = new((lower[p + 1] * work[p]) - work[p + 1]);
            for (nint j = Floor(p); j < stride; j += Wide.Count)
            {
                At(work + j) = Fma(second, At(lower + stride + j), Fma(first, At(lower + j), At(work + j)));
            }
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            ((Vector128<double>*)x)[nodes[i]] = ((Vector128<double>*)work)[i];
        }
    }

    /// <summary>Finds this front's pivot unknowns, once those that it handed on are known.</summary>
    [MethodImpl(Hot)]
    public static void Backward(Front front, double* upper, double* reciprocals, double* x, double* work)
    {
        int[] nodes = front.Nodes;
        nint stride = front.Stride;
        int pivotNodes = front.Pivots / 2;
        At(work + stride - Wide.Count) = Wide.Zero;
        for (int i = 0; i < nodes.Length; i++)
        {
            ((Vector128<double>*)work)[i] = i < pivotNodes ? Vector128<double>.Zero : ((Vector128<double>*)x)[nodes[i]];
        }

        for (nint p = front.Pivots - 2; p >= 0; p -= 2)
        {
            double* row = upper + (p * stride);
            Wide first = Wide.Zero, second = Wide.Zero;

            // From the far end, so that the sums need not wait for the unknowns just found.
            for (nint j = stride - Wide.Count; j >= Floor(p); j -= Wide.Count)
            {
                first = Fma(At(row + j), At(work + j), first);
                second = Fma(At(row + stride + j), At(work + j), second);
            }

            nint unknown = 2 * nodes[p / 2];
            double y = (x[unknown + 1] - Vector.Sum(second)) * reciprocals[unknown + 1];
            var both = Vector128.Create((x[unknown] - Vector.Sum(first) - (row[p + 1] * y)) * reciprocals[unknown], y);
            *(Vector128<double>*)(x + unknown) = both;
            *(Vector128<double>*)(work + p) = both;
        }
    }

    // No pivoting: the symmetric part of the flow's matrix is dominated by mass, viscosity and the penalty.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EliminateNode(double* l, double* u, nint p, nint stride, double* reciprocals)
    {
        double first = 1 / u[p], below = l[p + 1] * first, beside = u[p + 1];
        double second = 1 / (u[stride + p + 1] - (below * beside));
        reciprocals[0] = first;
        reciprocals[1] = second;
        for (nint j = Floor(p); j < stride; j += Wide.Count)
        {
            At(l + j) *= first;
            At(l + stride + j) = Fma(new Wide(-beside), At(l + j), At(l + stride + j)) * second;
            At(u + stride + j) = Fma(new Wide(-below), At(u + j), At(u + stride + j));
        }

        for (nint j = Floor(p); j <= p; j++)
        {
            l[j] = u[j] = l[stride + j] = u[stride + j] = 0;
        }

        l[stride + p + 1] = u[stride + p + 1] = 0;
    }

    /// <summary>For two rows r and all q &lt; depth ≤ j: to[r, j] = from[r, j] - Σ a[q, r] b[q, j].</summary>
    [MethodImpl(Hot)]
    private static void SubtractProducts(double* from, double* to, double* a, double* b, nint depth, nint stride)
    {
        nint w = Wide.Count, j = Floor(depth), end = depth * stride;
        for (; j + (4 * w) <= stride; j += 4 * w)
        {
            Wide c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
            for (nint q = 0; q < end; q += stride)
            {
                Wide* row = (Wide*)(b + q + j);
                Wide s = new(a[q]), t = new(a[q + 1]), b0 = row[0], b1 = row[1], b2 = row[2], b3 = row[3];
                (c0, c1, c2, c3) = (Fma(s, b0, c0), Fma(s, b1, c1), Fma(s, b2, c2), Fma(s, b3, c3));
                (d0, d1, d2, d3) = (Fma(t, b0, d0), Fma(t, b1, d1), Fma(t, b2, d2), Fma(t, b3, d3));
            }

            Subtract(from + j, to + j, stride, c0, d0);
            Subtract(from + j + w, to + j + w, stride, c1, d1);
            Subtract(from + j + (2 * w), to + j + (2 * w), stride, c2, d2);
            Subtract(from + j + (3 * w), to + j + (3 * w), stride, c3, d3);
        }

        for (; j < stride; j += w)
        {
            // The depth is even, so odd and even terms can be summed apart to hide the latency.
            Wide c0 = default, c1 = default, d0 = default, d1 = default;
            for (nint q = 0; q < end; q += 2 * stride)
            {
                Wide b0 = At(b + q + j), b1 = At(b + q + stride + j);
                (c0, d0) = (Fma(new Wide(a[q]), b0, c0), Fma(new Wide(a[q + 1]), b0, d0));
                (c1, d1) = (Fma(new Wide(a[q + stride]), b1, c1), Fma(new Wide(a[q + stride + 1]), b1, d1));
            }

            Subtract(from + j, to + j, stride, c0 + c1, d0 + d1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(double* from, double* to, nint stride, Wide first, Wide second)
    {
        At(to) = At(from) - first;
        At(to + stride) = At(from + stride) - second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Floor(nint column) => column & -Wide.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Wide At(double* address) => ref *(Wide*)address;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Fma(Wide a, Wide b, Wide sum) => Vector.MultiplyAddEstimate(a, b, sum);
}
