using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Native.Tests.LinearAlgebra;

/// <summary>
/// A matrix at an odd offset and stride, with a marked NaN all round it: reading beyond it spoils a result, and writing
/// beyond it removes a mark. The upper triangle of a lower matrix is fenced too.
/// </summary>
internal sealed class Fenced
{
    private const long Mark = 0x7FF8_0000_0BAD_F00D;

    private readonly double[] _memory;
    private readonly int _offset;
    private readonly int _stride;
    private readonly bool _lower;

    public Fenced(int rows, int columns, bool lower, int offset, int gap, Func<int, int, double> element)
    {
        (Rows, Columns, _lower, _offset, _stride) = (rows, columns, lower, offset, rows + gap);
        _memory = new double[offset + (_stride * (columns + 1)) + 8];
        Array.Fill(_memory, BitConverter.Int64BitsToDouble(Mark));
        foreach ((int i, int j) in Places())
        {
            this[i, j] = element(i, j);
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    public MatrixSpan Span => new(_memory.AsSpan(_offset), Rows, Columns, _stride);

    public Span<double> Vector => Span.Column(0);

    public ref double this[int row, int column] => ref _memory[_offset + row + (column * _stride)];

    public static implicit operator MatrixSpan(Fenced matrix) => matrix.Span;

    public static Fenced From(Random random, int rows, int columns, bool lower, Func<int, int, double> element) =>
        new(rows, columns, lower, random.Next(8), random.Next(4), element);

    /// <summary>A matrix whose op has the given shape.</summary>
    public static Fenced Uniform(Random random, int rows, int columns, Op op = Op.None, bool lower = false) =>
        From(random, op == Op.None ? rows : columns, op == Op.None ? columns : rows, lower, (_, _) => random.NextDouble() - 0.5);

    /// <summary>The lower triangle of a positive definite matrix with a condition number of about 5.</summary>
    public static Fenced Definite(Random random, int n) =>
        From(random, n, n, lower: true, (i, j) => (i == j ? 2 : 0) + ((random.NextDouble() - 0.5) * 2 / Math.Sqrt(n)));

    public static Fenced Factor(Random random, int n)
    {
        Fenced factor = Definite(random, n);
        Assert.True(Plain.Cholesky(factor));
        return factor;
    }

    public Fenced Copy(int offset = 0, int gap = 0) => new(Rows, Columns, _lower, offset, gap, (i, j) => this[i, j]);

    public double[] Values() => [.. Places().Select(place => this[place.Row, place.Column])];

    /// <summary>Checks the values, and that the fence stands.</summary>
    public void AssertNear(MatrixSpan expected, double tolerance = 1e-13)
    {
        int count = 0;
        foreach ((int i, int j) in Places())
        {
            count++;
            if (!(Math.Abs(this[i, j] - expected[i, j]) <= tolerance))
            {
                Assert.Fail($"Element ({i}, {j}) of {Rows} × {Columns} is {this[i, j]}, and should be {expected[i, j]}.");
            }
        }

        Assert.Equal(_memory.Length - count, _memory.Count(value => BitConverter.DoubleToInt64Bits(value) == Mark));
    }

    private IEnumerable<(int Row, int Column)> Places()
    {
        for (int j = 0; j < Columns; j++)
        {
            for (int i = _lower ? j : 0; i < Rows; i++)
            {
                yield return (i, j);
            }
        }
    }
}
