using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>One of the 16 registers of AVX2.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> _value = value;

    public static int Count => 4;

    public static int TilesInRegisters => 3;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(double* source, int first, int end) => new(Avx.MaskLoad(source, Mask(first, end)));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256 value, double* destination) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256 value, double* destination, int first, int end) =>
        Avx.MaskStore(destination, Mask(first, end), value._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 AddProduct(Lanes256 sum, Lanes256 left, Lanes256 right) =>
        new(Vector256.MultiplyAddEstimate(left._value, right._value, sum._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 SubtractProduct(Lanes256 sum, Lanes256 left, Lanes256 right) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(left._value, right._value, sum._value)) : sum - (left * right);

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes256 value) => Vector256.Sum(value._value);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride)
    {
        const byte Lower = 0x20, Upper = 0x31;
        Vector256<double> a = Vector256.Load(source), b = Vector256.Load(source + sourceStride);
        Vector256<double> c = Vector256.Load(source + (2 * sourceStride)), d = Vector256.Load(source + (3 * sourceStride));
        Vector256<double> abEven = Avx.UnpackLow(a, b), abOdd = Avx.UnpackHigh(a, b);
        Vector256<double> cdEven = Avx.UnpackLow(c, d), cdOdd = Avx.UnpackHigh(c, d);
        Avx.Permute2x128(abEven, cdEven, Lower).Store(destination);
        Avx.Permute2x128(abOdd, cdOdd, Lower).Store(destination + destinationStride);
        Avx.Permute2x128(abEven, cdEven, Upper).Store(destination + (2 * destinationStride));
        Avx.Permute2x128(abOdd, cdOdd, Upper).Store(destination + (3 * destinationStride));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Mask(int first, int end) =>
        Vector256.AndNot(
            Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)end)),
            Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)first))).AsDouble();
}
