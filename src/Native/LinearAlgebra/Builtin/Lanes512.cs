using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>One of the 32 registers of AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static int Count => 8;

    public static int TilesInRegisters => 3;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source, int first, int end) =>
        new(Avx512F.MaskLoad(source, Mask(first, end), Vector512<double>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512 value, double* destination) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes512 value, double* destination, int first, int end) =>
        Avx512F.MaskStore(destination, Mask(first, end), value._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 AddProduct(Lanes512 sum, Lanes512 left, Lanes512 right) =>
        new(Avx512F.FusedMultiplyAdd(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 SubtractProduct(Lanes512 sum, Lanes512 left, Lanes512 right) =>
        new(Avx512F.FusedMultiplyAddNegated(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes512 value) => Vector256.Sum(value._value.GetLower() + value._value.GetUpper());

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride)
    {
        Interleave(source, sourceStride, out var even01, out var odd01);
        Interleave(source + (2 * sourceStride), sourceStride, out var even23, out var odd23);
        Interleave(source + (4 * sourceStride), sourceStride, out var even45, out var odd45);
        Interleave(source + (6 * sourceStride), sourceStride, out var even67, out var odd67);
        TransposePairs(even01, even23, even45, even67, destination, 2 * destinationStride);
        TransposePairs(odd01, odd23, odd45, odd67, destination + destinationStride, 2 * destinationStride);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Interleave(double* source, nint stride, out Vector512<double> even, out Vector512<double> odd)
    {
        Vector512<double> first = Vector512.Load(source), second = Vector512.Load(source + stride);
        even = Avx512F.UnpackLow(first, second);
        odd = Avx512F.UnpackHigh(first, second);
    }

    // A 4 × 4 transposition whose elements are pairs of doubles.
    [MethodImpl(AggressiveInlining)]
    private static void TransposePairs(
        Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, double* destination, nint stride)
    {
        const byte Even = 0b10_00_10_00, Odd = 0b11_01_11_01;
        Vector512<double> abEven = Avx512F.Shuffle4x128(a, b, Even), abOdd = Avx512F.Shuffle4x128(a, b, Odd);
        Vector512<double> cdEven = Avx512F.Shuffle4x128(c, d, Even), cdOdd = Avx512F.Shuffle4x128(c, d, Odd);
        Avx512F.Shuffle4x128(abEven, cdEven, Even).Store(destination);
        Avx512F.Shuffle4x128(abOdd, cdOdd, Even).Store(destination + stride);
        Avx512F.Shuffle4x128(abEven, cdEven, Odd).Store(destination + (2 * stride));
        Avx512F.Shuffle4x128(abOdd, cdOdd, Odd).Store(destination + (3 * stride));
    }

    // Lanes before the first wrap round to large numbers, so one comparison tests both ends.
    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Mask(int first, int end) =>
        Vector512.LessThan(Vector512<ulong>.Indices - Vector512.Create((ulong)first), Vector512.Create((ulong)(end - first)))
            .AsDouble();
}
