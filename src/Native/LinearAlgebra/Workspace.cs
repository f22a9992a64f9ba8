using System.Runtime.CompilerServices;

namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>
/// The calling thread's scratch memory, aligned to a cache line and not cleared. A thread holds one at a time.
/// It is managed memory, so it goes when the thread does.
/// </summary>
internal readonly unsafe ref struct Workspace
{
    /// <summary>The number of values in a cache line.</summary>
    public const int Line = 8;

    // A larger buffer is held weakly between calls, so that one large matrix does not claim the host's memory for good.
    private const int LongestKept = 1 << 19;

    [ThreadStatic]
    private static double[]? _kept;

    [ThreadStatic]
    private static WeakReference<double[]?>? _large;

    private readonly double[] _buffer;

    public Workspace(long length)
    {
        length += Line;
        _buffer = _kept is { } kept && kept.Length >= length ? kept : Obtain(length);
        fixed (double* start = _buffer)
        {
            Data = Align(start);
        }
    }

    public double* Data { get; }

    /// <summary>The first start of a cache line at or after <paramref name="address"/>.</summary>
    public static double* Align(double* address) => (double*)(((nuint)address + 63) & ~(nuint)63);

    /// <summary>Rounds a number of values up to whole cache lines.</summary>
    public static int WholeLines(int length) => (length + Line - 1) & -Line;

    public void Dispose() => GC.KeepAlive(_buffer);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double[] Obtain(long length)
    {
        if (length <= LongestKept)
        {
            return _kept = Allocate(Math.Min(2 * length, LongestKept));
        }

        _large ??= new WeakReference<double[]?>(null);
        if (!_large.TryGetTarget(out double[]? buffer) || buffer.Length < length)
        {
            // With room to spare, since a study's matrices grow by a row at a time.
            buffer = Allocate(length + (length / 4));
            _large.SetTarget(buffer);
        }

        return buffer;
    }

    private static double[] Allocate(long length) => GC.AllocateUninitializedArray<double>(checked((int)length), pinned: true);
}
