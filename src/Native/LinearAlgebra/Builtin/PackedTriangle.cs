using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>
/// A triangle M in panels, which solves X Mᵀ = B for rows of X in panels. M is L going forward and Lᵀ going backward.
/// A row of X is a lane, so rows never mix.
/// </summary>
internal readonly unsafe struct PackedTriangle<T, TSweep>
    where T : unmanaged, ILanes<T>
    where TSweep : struct, ISweep
{
    public readonly Panels<T> Panels;

    /// <summary>The reciprocals of the diagonal, padded with zeros.</summary>
    public readonly double* Reciprocals;

    private readonly int _order;

    public PackedTriangle(double* memory, int order)
    {
        _order = order;
        Reciprocals = memory;
        memory += Workspace.WholeLines(order);
        Panels = TSweep.Step > 0 ? Panels<T>.Lower(memory) : Panels<T>.Upper(memory, Panels<T>.Cover(order));
    }

    public static long Length(int order) => Workspace.WholeLines(order) + Panels<T>.TriangleLength(Panels<T>.Cover(order));

    /// <summary>Takes in some of the factor's rows of tiles.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Pack(Block factor, int first, int end)
    {
        Packing<T>.Pack(factor, TSweep.Step > 0 ? Op.None : Op.Transpose, Panels, first, end, lower: true);
        for (int i = first * T.Count; i < end * T.Count; i++)
        {
            Reciprocals[i] = i < _order ? 1 / *factor.At(i, i) : 0;
        }
    }

    /// <summary>
    /// Overwrites tiles (first..end, j) of B with X, given the tiles of X that come earlier in the sweep.
    /// Going forward, X is taken to be zero before tile <paramref name="from"/>.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    public void Solve(in Panels<T> x, int first, int end, int j, int from = 0)
    {
        double* stack = stackalloc double[TileProduct<T>.SumsLength];
        double* sums = Workspace.Align(stack);
        from = TSweep.Step > 0 ? from : j + 1;
        int depth = TSweep.Step > 0 ? (j - from) * T.Count : _order - (from * T.Count);
        double* known = Panels.Tile(j, from), diagonal = Panels.Tile(j, j), reciprocals = Reciprocals + (j * T.Count);
        for (int i = first, count; i < end; i += count)
        {
            count = TileProduct<T>.Group(end - i);
            TileProduct<T>.Sum(x, i, count, from, known, depth, sums);
            for (int tile = 0; tile < count; tile++)
            {
                Substitute(x.Tile(i + tile, j), sums + (tile * Panels<T>.TileLength), diagonal, reciprocals);
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Substitute(double* x, double* sums, double* m, double* reciprocals)
    {
        if (TSweep.Step < 0)
        {
            // Backward is forward with the rows and the columns numbered from the end.
            x += Panels<T>.TileLength - T.Count;
            sums += Panels<T>.TileLength - T.Count;
            m += Panels<T>.TileLength - 1;
            reciprocals += T.Count - 1;
        }

        T x0 = Residual(x, sums, 0), x1 = Residual(x, sums, 1), x2 = Residual(x, sums, 2), x3 = Residual(x, sums, 3);
        SubstituteFour(ref x0, ref x1, ref x2, ref x3, x, m, reciprocals);
        if (T.Count == 8)
        {
            T x4 = Eliminate(Residual(x, sums, 4), x0, x1, x2, x3, m + At(4, 0));
            T x5 = Eliminate(Residual(x, sums, 5), x0, x1, x2, x3, m + At(5, 0));
            T x6 = Eliminate(Residual(x, sums, 6), x0, x1, x2, x3, m + At(6, 0));
            T x7 = Eliminate(Residual(x, sums, 7), x0, x1, x2, x3, m + At(7, 0));
            SubstituteFour(ref x4, ref x5, ref x6, ref x7, x + At(0, 4), m + At(4, 4), reciprocals + At(4, 0));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void SubstituteFour(ref T x0, ref T x1, ref T x2, ref T x3, double* x, double* m, double* reciprocals)
    {
        x0 *= T.Broadcast(reciprocals[0]);
        x1 = Less(x1, x0, m[At(1, 0)]) * T.Broadcast(reciprocals[At(1, 0)]);
        x2 = Less(Less(x2, x0, m[At(2, 0)]), x1, m[At(2, 1)]) * T.Broadcast(reciprocals[At(2, 0)]);
        x3 = Less(Less(Less(x3, x0, m[At(3, 0)]), x1, m[At(3, 1)]), x2, m[At(3, 2)]) * T.Broadcast(reciprocals[At(3, 0)]);
        T.Store(x0, x);
        T.Store(x1, x + At(0, 1));
        T.Store(x2, x + At(0, 2));
        T.Store(x3, x + At(0, 3));
    }

    [MethodImpl(AggressiveInlining)]
    private static T Eliminate(T value, T x0, T x1, T x2, T x3, double* row) =>
        Less(Less(Less(Less(value, x0, row[0]), x1, row[At(0, 1)]), x2, row[At(0, 2)]), x3, row[At(0, 3)]);

    [MethodImpl(AggressiveInlining)]
    private static T Residual(double* x, double* sums, int column) => T.Load(x + At(0, column)) - T.Load(sums + At(0, column));

    [MethodImpl(AggressiveInlining)]
    private static T Less(T value, T known, double coefficient) => T.SubtractProduct(value, known, T.Broadcast(coefficient));

    [MethodImpl(AggressiveInlining)]
    private static int At(int row, int column) => TSweep.Step * (row + (column * T.Count));
}
