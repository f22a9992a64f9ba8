using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>Two 128-bit registers, in portable operations only. With one, a tile would hold too few independent sums.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> low, Vector128<double> high) : ILanes<Lanes128>
{
    private readonly Vector128<double> _low = low;
    private readonly Vector128<double> _high = high;

    public static int Count => 4;

    public static int TilesInRegisters => AdvSimd.Arm64.IsSupported ? 2 : 1;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left._low + right._low, left._high + right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left._low - right._low, left._high - right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left._low * right._low, left._high * right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left._low / right._low, left._high / right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Broadcast(double value)
    {
        var both = Vector128.Create(value);
        return new(both, both);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source), Vector128.Load(source + 2));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* source, int first, int end) =>
        new(LoadPair(source, first, end), LoadPair(source + 2, first - 2, end - 2));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, double* destination)
    {
        value._low.Store(destination);
        value._high.Store(destination + 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128 value, double* destination, int first, int end)
    {
        StorePair(value._low, destination, first, end);
        StorePair(value._high, destination + 2, first - 2, end - 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 AddProduct(Lanes128 sum, Lanes128 left, Lanes128 right) => new(
        Vector128.MultiplyAddEstimate(left._low, right._low, sum._low),
        Vector128.MultiplyAddEstimate(left._high, right._high, sum._high));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 SubtractProduct(Lanes128 sum, Lanes128 left, Lanes128 right) => sum - (left * right);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes128 value) => Vector128.Sum(value._low + value._high);

    [MethodImpl(AggressiveOptimization)]
    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride)
    {
        for (int j = 0; j < Count; j++)
        {
            for (int i = j; i < Count; i++)
            {
                double below = source[i + (j * sourceStride)], above = source[j + (i * sourceStride)];
                destination[j + (i * destinationStride)] = below;
                destination[i + (j * destinationStride)] = above;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector128<double> LoadPair(double* source, int first, int end) =>
        Vector128.Create(first <= 0 && end > 0 ? source[0] : 0, first <= 1 && end > 1 ? source[1] : 0);

    [MethodImpl(AggressiveInlining)]
    private static void StorePair(Vector128<double> pair, double* destination, int first, int end)
    {
        if (first <= 0 && end > 0)
        {
            destination[0] = pair[0];
        }

        if (first <= 1 && end > 1)
        {
            destination[1] = pair[1];
        }
    }
}
