using System.Numerics;
using System.Runtime.InteropServices;

namespace SimCoupledBO.Physics.Graft.Sparse;

/// <summary>Zeroed doubles that start on a cache line, so that no vector straddles two.</summary>
internal readonly struct AlignedBuffer
{
    private const int CacheLine = 64;

    private readonly double[] storage;
    private readonly int start;
    private readonly int length;

    public AlignedBuffer(int length)
    {
        storage = GC.AllocateArray<double>(length + (CacheLine / sizeof(double)), pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(double);
        this.length = length;
    }

    public Span<double> Values => storage.AsSpan(start, length);

    public Span<Vector<double>> Vectors => MemoryMarshal.Cast<double, Vector<double>>(Values);

    public static AlignedBuffer OfVectors(int count) => new(count * Vector<double>.Count);
}
