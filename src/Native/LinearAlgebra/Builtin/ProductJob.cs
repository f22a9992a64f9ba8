using System.Runtime.CompilerServices;
using SimCoupledBO.Native.Threading;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>
/// A matrix product, in independent blocks of C. A slice of B stays in the second-level cache while bands of A pass by it.
/// Only the depth of a slice affects the rounding, and that is fixed.
/// </summary>
internal unsafe struct ProductJob<T> : ITeamJob
    where T : unmanaged, ILanes<T>
{
    private const int SliceDepth = 192;
    private const int MostSliceColumns = 288;
    private const int BandRows = 48;

    private Product _product;
    private int _blockRows;
    private int _blockColumns;
    private int _blocksDown;
    private double* _scratch;
    private long _scratchLength;

    [MethodImpl(AggressiveOptimization)]
    public static void Multiply(in Product product, WorkerTeam team)
    {
        (int rows, int columns) = (product.C.Rows, product.C.Columns);
        team = Bands<T>.IsWorthSharing(team, (double)rows * columns * product.Depth / 2) ? team : WorkerTeam.Single;

        // Threads share the longer side, so that they pack the smaller operand twice. A triangle's columns differ in
        // length, and finer stripes even that out.
        bool tall = rows > columns;
        int stripes = team.Threads == 1 || tall ? 1 : product.IsGram ? 2 * team.Threads : team.Threads;
        var job = new ProductJob<T>
        {
            _product = product,
            _blockRows = Share(rows, tall ? team.Threads : 1),
            _blockColumns = Share(columns, Math.Max(stripes, Divide(columns, MostSliceColumns))),
        };
        job._blocksDown = Divide(rows, job._blockRows);
        job._scratchLength = (long)(job._blockColumns + BandRows) * Workspace.WholeLines(Math.Min(product.Depth, SliceDepth));
        using var workspace = new Workspace(team.Threads * job._scratchLength);
        job._scratch = workspace.Data;
        TeamJob<ProductJob<T>>.Run(team, job._blocksDown * Divide(columns, job._blockColumns), &job);
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly void Run(int index, int slot)
    {
        (double alpha, Block a, Op opA, Block b, Op opB, double beta, Block c, bool isGram) = _product;
        int left = index / _blocksDown * _blockColumns, top = isGram ? left : index % _blocksDown * _blockRows;
        c = c.Slice(top, left, Math.Min(_blockRows, c.Rows - top), Math.Min(_blockColumns, c.Columns - left));
        for (int k = 0; k < _product.Depth; k += SliceDepth)
        {
            int depth = Math.Min(SliceDepth, _product.Depth - k);
            Block aSlice = a.Slice(opA, top, k, c.Rows, depth), bSlice = b.Slice(opB, k, left, depth, c.Columns);
            MultiplySlice(new Product(alpha, aSlice, opA, bSlice, opB, k == 0 ? beta : 1, c, isGram), slot);
        }
    }

    private static int Divide(int length, int part) => ((length - 1) / part) + 1;

    private static int Share(int length, int parts) => Divide(Panels<T>.Cover(length), parts) * T.Count;

    [MethodImpl(AggressiveOptimization)]
    private readonly void MultiplySlice(in Product slice, int slot)
    {
        (double alpha, Block a, Op opA, Block b, Op opB, double beta, Block c, bool isGram) = slice;
        int depth = slice.Depth, tiles = Panels<T>.Cover(depth), columns = Panels<T>.Cover(c.Columns);
        double* scratch = _scratch + (slot * _scratchLength);
        var packedB = Panels<T>.Rectangle(scratch, tiles);
        var packedA = Panels<T>.Rectangle(packedB.Tile(columns, 0), tiles);
        Packing<T>.Pack(b, opB.Flip(), packedB);
        for (int first = 0, end; first * T.Count < c.Rows; first = end)
        {
            // On the diagonal of a Gram matrix, A is B and has just been packed.
            bool onDiagonal = isGram && first < columns;
            end = Math.Min(first + (BandRows / T.Count), onDiagonal ? columns : Panels<T>.Cover(c.Rows));
            if (!onDiagonal)
            {
                int row = first * T.Count;
                Packing<T>.Pack(a.Slice(opA, row, 0, Math.Min(BandRows, c.Rows - row), depth), opA, packedA);
            }

            Panels<T> band = onDiagonal ? packedB : packedA.NumberedFrom(first);
            for (int j = 0; j < (onDiagonal ? end : columns); j++)
            {
                TileProduct<T>.Update(alpha, band, first, end, packedB.Tile(j, 0), 0, depth, beta, c, j, onDiagonal);
            }
        }
    }
}
