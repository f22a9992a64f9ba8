using System.Runtime.CompilerServices;

namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>A column-major matrix that owns its storage.</summary>
internal sealed class DenseMatrix(int rows, int columns)
{
    public double[] Data { get; } = new double[checked(rows * columns)];

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public MatrixSpan Span => new(Data, Rows, Columns);

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Data[row + (column * Rows)];
    }

    public static implicit operator MatrixSpan(DenseMatrix matrix) => matrix.Span;

    public static DenseMatrix Identity(int size)
    {
        var identity = new DenseMatrix(size, size);
        for (int i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Column(int column) => Data.AsSpan(column * Rows, Rows);

    public void CopyRow(int row, Span<double> destination)
    {
        for (int column = 0; column < Columns; column++)
        {
            destination[column] = this[row, column];
        }
    }

    public DenseMatrix Clone()
    {
        var copy = new DenseMatrix(Rows, Columns);
        Data.CopyTo(copy.Data, 0);
        return copy;
    }
}
