using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace SimCoupledBO.Physics.Pulmonary;

/// <summary>One complex number for each vector lane, so that several frequencies are computed at once.</summary>
internal readonly struct ComplexLanes(Lanes re, Lanes im)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public readonly Lanes Re = re, Im = im;

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    [MethodImpl(Inline)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator +(ComplexLanes a, double b) => new(a.Re + new Lanes(b), a.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a) => new(-a.Re, -a.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(Vector.MultiplyAddEstimate(a.Re, b.Re, -(a.Im * b.Im)), Vector.MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re));

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, Lanes b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, double b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes Select(Vector<long> mask, ComplexLanes a, ComplexLanes b) =>
        new(Vector.ConditionalSelect(mask, a.Re, b.Re), Vector.ConditionalSelect(mask, a.Im, b.Im));

    [MethodImpl(Inline)]
    public ComplexLanes Reciprocal() => new ComplexLanes(Re, -Im) * (Lanes.One / ((Re * Re) + (Im * Im)));

    /// <summary>The principal root, for a positive real part.</summary>
    [MethodImpl(Inline)]
    public ComplexLanes Sqrt()
    {
        Lanes real = Vector.SquareRoot((Vector.SquareRoot((Re * Re) + (Im * Im)) + Re) * 0.5);
        return new(real, Im / (real + real));
    }
}
