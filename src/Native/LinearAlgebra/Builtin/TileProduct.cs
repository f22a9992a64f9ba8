using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>
/// The innermost kernel, where nearly all the arithmetic happens: up to three panels times the transpose of another,
/// summed in registers. Each element is one sum taken in order, so it does not matter how panels are grouped or shared out.
/// </summary>
internal static unsafe class TileProduct<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The stack space for the sums of the widest kernel, with room to align them.</summary>
    public const int SumsLength = (3 * 8 * 8) + Workspace.Line;

    private interface IHeight
    {
        static abstract int Tiles { get; }
    }

    /// <summary>How many of the panels that are left to take at once. Four go as two and two, since one alone is slow.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Group(int left) => left == 4 && T.TilesInRegisters == 3 ? 2 : Math.Min(left, T.TilesInRegisters);

    /// <summary>
    /// Writes to <paramref name="sums"/>, tile after tile, the products of <paramref name="count"/> panels of A with the
    /// transposed panel at <paramref name="b"/>, over <paramref name="depth"/> columns from tile (row, column) on.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Sum(in Panels<T> a, int row, int count, int column, double* b, int depth, double* sums)
    {
        double* first = a.Tile(row, column);
        if (T.TilesInRegisters == 1 || count == 1)
        {
            Sum<One>(first, first, first, b, depth, sums);
        }
        else if (count == 2)
        {
            Sum<Two>(first, a.Tile(row + 1, column), first, b, depth, sums);
        }
        else
        {
            Sum<Three>(first, a.Tile(row + 1, column), a.Tile(row + 2, column), b, depth, sums);
        }
    }

    /// <summary>Sets tiles (first..end, j) of C to α A Bᵀ + β C, over columns from tile <paramref name="from"/> on.</summary>
    [SkipLocalsInit]
    [MethodImpl(AggressiveOptimization)]
    public static void Update(
        double alpha, in Panels<T> a, int first, int end, double* b, int from, int depth,
        double beta, in Block c, int j, bool lower)
    {
        double* stack = stackalloc double[SumsLength];
        double* sums = Workspace.Align(stack);
        for (int i = lower ? Math.Max(first, j) : first, count; i < end; i += count)
        {
            count = Group(end - i);
            Sum(a, i, count, from, b, depth, sums);
            for (int tile = 0; tile < count; tile++)
            {
                Packing<T>.Merge(alpha, sums + (tile * Panels<T>.TileLength), beta, c, i + tile, j, lower && i + tile == j);
            }
        }
    }

    // The sums are separate locals because the compiler keeps nothing else in registers. Those of absent tiles compile away.
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Sum<THeight>(double* top, double* middle, double* bottom, double* b, int depth, double* sums)
        where THeight : struct, IHeight
    {
        T t0 = default, t1 = default, t2 = default, t3 = default, t4 = default, t5 = default, t6 = default, t7 = default;
        T m0 = default, m1 = default, m2 = default, m3 = default, m4 = default, m5 = default, m6 = default, m7 = default;
        T b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default, b6 = default, b7 = default;
        for (nint k = 0, end = (nint)depth * T.Count; k < end; k += T.Count, b += T.Count)
        {
            T x = T.Load(top + k);
            T y = THeight.Tiles > 1 ? T.Load(middle + k) : default;
            T z = THeight.Tiles > 2 ? T.Load(bottom + k) : default;
            Add<THeight>(ref t0, ref m0, ref b0, x, y, z, T.Broadcast(b[0]));
            Add<THeight>(ref t1, ref m1, ref b1, x, y, z, T.Broadcast(b[1]));
            Add<THeight>(ref t2, ref m2, ref b2, x, y, z, T.Broadcast(b[2]));
            Add<THeight>(ref t3, ref m3, ref b3, x, y, z, T.Broadcast(b[3]));
            if (T.Count == 8)
            {
                Add<THeight>(ref t4, ref m4, ref b4, x, y, z, T.Broadcast(b[4]));
                Add<THeight>(ref t5, ref m5, ref b5, x, y, z, T.Broadcast(b[5]));
                Add<THeight>(ref t6, ref m6, ref b6, x, y, z, T.Broadcast(b[6]));
                Add<THeight>(ref t7, ref m7, ref b7, x, y, z, T.Broadcast(b[7]));
            }
        }

        StoreTile(sums, t0, t1, t2, t3, t4, t5, t6, t7);
        if (THeight.Tiles > 1)
        {
            StoreTile(sums + Panels<T>.TileLength, m0, m1, m2, m3, m4, m5, m6, m7);
        }

        if (THeight.Tiles > 2)
        {
            StoreTile(sums + (2 * Panels<T>.TileLength), b0, b1, b2, b3, b4, b5, b6, b7);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add<THeight>(ref T top, ref T middle, ref T bottom, T x, T y, T z, T factor)
        where THeight : struct, IHeight
    {
        top = T.AddProduct(top, x, factor);
        if (THeight.Tiles > 1)
        {
            middle = T.AddProduct(middle, y, factor);
        }

        if (THeight.Tiles > 2)
        {
            bottom = T.AddProduct(bottom, z, factor);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void StoreTile(double* tile, T c0, T c1, T c2, T c3, T c4, T c5, T c6, T c7)
    {
        T.Store(c0, tile);
        T.Store(c1, tile + T.Count);
        T.Store(c2, tile + (2 * T.Count));
        T.Store(c3, tile + (3 * T.Count));
        if (T.Count == 8)
        {
            T.Store(c4, tile + (4 * T.Count));
            T.Store(c5, tile + (5 * T.Count));
            T.Store(c6, tile + (6 * T.Count));
            T.Store(c7, tile + (7 * T.Count));
        }
    }

    private readonly struct One : IHeight
    {
        public static int Tiles => 1;
    }

    private readonly struct Two : IHeight
    {
        public static int Tiles => 2;
    }

    private readonly struct Three : IHeight
    {
        public static int Tiles => 3;
    }
}
