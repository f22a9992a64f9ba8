using System.Runtime.CompilerServices;

namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>A column-major matrix at a fixed address, which native code and other threads can work on.</summary>
internal readonly unsafe struct Block(double* data, int rows, int columns, nint stride)
{
    public readonly double* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;
    public readonly nint Stride = stride;

    /// <summary>Views a matrix whose first element is pinned at <paramref name="data"/>.</summary>
    public Block(double* data, MatrixSpan shape)
        : this(data, shape.Rows, shape.Columns, shape.Stride)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(int row, int column) => Data + row + (column * Stride);

    public Span<double> Column(int column) => new(At(0, column), Rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block Slice(int row, int column, int rows, int columns) => new(At(row, column), rows, columns, Stride);

    /// <summary>The block whose op is the given part of this block's op.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block Slice(Op op, int row, int column, int rows, int columns) =>
        op == Op.None ? Slice(row, column, rows, columns) : Slice(column, row, columns, rows);

    public int RowsOf(Op op) => op == Op.None ? Rows : Columns;

    public int ColumnsOf(Op op) => op == Op.None ? Columns : Rows;

    /// <summary>Copies all of the block, or only its lower triangle.</summary>
    public void CopyTo(Block destination, bool lower)
    {
        for (int j = 0; j < Columns; j++)
        {
            int first = lower ? j : 0;
            Column(j)[first..].CopyTo(destination.Column(j)[first..]);
        }
    }
}
