using System.Buffers;

namespace SimCoupledBO.Solver.Numerics;

/// <summary>Borrowed working memory, of any content, so that hot code allocates nothing and may run on several threads.</summary>
internal readonly ref struct Scratch(int length)
{
    private readonly double[] rented = ArrayPool<double>.Shared.Rent(length);

    public Span<double> Span => rented.AsSpan(0, length);

    public void Dispose() => ArrayPool<double>.Shared.Return(rented);
}
