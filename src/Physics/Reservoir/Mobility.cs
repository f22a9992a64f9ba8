using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace SimCoupledBO.Physics.Reservoir;

/// <summary>How easily the phases move, for four saturations at once. Mobilities are relative to that of pure oil.</summary>
internal interface IMobility
{
    Lanes Total(Lanes s);

    /// <summary>The water's share f of the flow, and df/ds.</summary>
    (Lanes Fraction, Lanes Slope) WaterFraction(Lanes s);
}

/// <summary>Corey exponents of 2, which need no powers.</summary>
internal readonly struct QuadraticMobility(Fluids fluids) : IMobility
{
    private readonly double ratio = fluids.ViscosityRatio;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Total(Lanes s) => (s * s * ratio) + ((Lanes.One - s) * (Lanes.One - s));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Lanes Fraction, Lanes Slope) WaterFraction(Lanes s)
    {
        Lanes inverse = Lanes.One / Total(s), common = s * ratio * inverse;
        return (common * s, common * ((Lanes.One - s) * 2 * inverse));
    }
}

/// <summary>Any Corey exponents from 1 up.</summary>
internal readonly struct CoreyMobility(Fluids fluids) : IMobility
{
    private const double Least = 1e-30;

    private readonly double ratio = fluids.ViscosityRatio, water = fluids.WaterExponent, oil = fluids.OilExponent;

    public Lanes Total(Lanes s) => (Power(s, water) * ratio) + Power(Lanes.One - s, oil);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Lanes Fraction, Lanes Slope) WaterFraction(Lanes s)
    {
        Lanes wet = Positive(s), dry = Positive(Lanes.One - s);
        Lanes odds = Vector256.Exp((Vector256.Log(wet) * water) - (Vector256.Log(dry) * oil)) * ratio;
        Lanes rest = Lanes.One / (Lanes.One + odds), fraction = odds * rest;
        return (fraction, fraction * rest * ((dry * water) + (wet * oil)) / (wet * dry));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Positive(Lanes s) => Vector256.MaxNative(s, Vector256.Create(Least));

    private static Lanes Power(Lanes s, double exponent) => Vector256.Exp(Vector256.Log(Positive(s)) * exponent);
}
