using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>Moves matrices between column-major blocks and panels.</summary>
internal static unsafe class Packing<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Writes op(source) into panels.</summary>
    public static void Pack(Block source, Op op, Panels<T> panels) =>
        Pack(source, op, panels, 0, Panels<T>.Cover(source.Rows), lower: false);

    /// <summary>Packs the source's rows of tiles from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Pack(Block source, Op op, Panels<T> panels, int first, int end, bool lower)
    {
        for (int j = 0, tiles = lower ? end : Panels<T>.Cover(source.Columns); j < tiles; j++)
        {
            int columns = source.Columns - (j * T.Count);
            for (int i = lower ? Math.Max(first, j) : first; i < end; i++)
            {
                int rows = source.Rows - (i * T.Count);
                double* corner = source.At(i * T.Count, j * T.Count);
                double* tile = op == Op.None ? panels.Tile(i, j) : panels.Tile(j, i);
                if (rows < T.Count || columns < T.Count || (lower && i == j))
                {
                    PackEdge(corner, source.Stride, rows, columns, lower && i == j, tile);
                    if (op == Op.Transpose)
                    {
                        T.Transpose(tile, T.Count, tile, T.Count);
                    }
                }
                else
                {
                    Move(op, corner, source.Stride, tile, T.Count);
                }
            }
        }
    }

    /// <summary>The reverse of <see cref="Pack(Block, Op, Panels{T})"/>. Transposing spoils the panels.</summary>
    public static void Unpack(Panels<T> panels, Op op, Block target) =>
        Unpack(panels, op, target, 0, Panels<T>.Cover(target.Rows), lower: false);

    [MethodImpl(AggressiveOptimization)]
    public static void Unpack(Panels<T> panels, Op op, Block target, int first, int end, bool lower)
    {
        for (int j = 0, tiles = lower ? end : Panels<T>.Cover(target.Columns); j < tiles; j++)
        {
            int columns = target.Columns - (j * T.Count);
            for (int i = lower ? Math.Max(first, j) : first; i < end; i++)
            {
                int rows = target.Rows - (i * T.Count);
                double* corner = target.At(i * T.Count, j * T.Count);
                double* tile = op == Op.None ? panels.Tile(i, j) : panels.Tile(j, i);
                if (rows < T.Count || columns < T.Count || (lower && i == j))
                {
                    if (op == Op.Transpose)
                    {
                        T.Transpose(tile, T.Count, tile, T.Count);
                    }

                    MergeEdge(1, tile, 0, corner, target.Stride, rows, columns, lower && i == j);
                }
                else
                {
                    Move(op, tile, T.Count, corner, target.Stride);
                }
            }
        }
    }

    /// <summary>Sets tile (i, j) of the target to α tile + β target, or only its lower triangle.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Merge(double alpha, double* tile, double beta, in Block target, int i, int j, bool lower)
    {
        int rows = target.Rows - (i * T.Count), columns = target.Columns - (j * T.Count);
        double* corner = target.At(i * T.Count, j * T.Count);
        nint stride = target.Stride;
        if (rows < T.Count || columns < T.Count || lower)
        {
            MergeEdge(alpha, tile, beta, corner, stride, rows, columns, lower);
            return;
        }

        T alphas = T.Broadcast(alpha), betas = T.Broadcast(beta);
        for (int column = 0; column < T.Count; column++, tile += T.Count, corner += stride)
        {
            T value = alphas * T.Load(tile);
            T.Store(beta == 0 ? value : T.AddProduct(value, betas, T.Load(corner)), corner);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Move(Op op, double* source, nint sourceStride, double* target, nint targetStride)
    {
        if (op == Op.Transpose)
        {
            T.Transpose(source, sourceStride, target, targetStride);
            return;
        }

        CopyFour(source, sourceStride, target, targetStride);
        if (T.Count == 8)
        {
            CopyFour(source + (4 * sourceStride), sourceStride, target + (4 * targetStride), targetStride);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void CopyFour(double* source, nint sourceStride, double* target, nint targetStride)
    {
        T.Store(T.Load(source), target);
        T.Store(T.Load(source + sourceStride), target + targetStride);
        T.Store(T.Load(source + (2 * sourceStride)), target + (2 * targetStride));
        T.Store(T.Load(source + (3 * sourceStride)), target + (3 * targetStride));
    }

    [MethodImpl(AggressiveOptimization)]
    private static void PackEdge(double* corner, nint stride, int rows, int columns, bool lower, double* tile)
    {
        for (int column = 0; column < T.Count; column++, tile += T.Count, corner += stride)
        {
            T.Store(column < columns ? T.Load(corner, lower ? column : 0, rows) : default, tile);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void MergeEdge(
        double alpha, double* tile, double beta, double* corner, nint stride, int rows, int columns, bool lower)
    {
        T alphas = T.Broadcast(alpha), betas = T.Broadcast(beta);
        columns = Math.Min(columns, T.Count);
        for (int column = 0; column < columns; column++, tile += T.Count, corner += stride)
        {
            int first = lower ? column : 0;
            T value = alphas * T.Load(tile);
            T.Store(beta == 0 ? value : T.AddProduct(value, betas, T.Load(corner, first, rows)), corner, first, rows);
        }
    }
}
