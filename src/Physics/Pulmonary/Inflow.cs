using System.Numerics;

namespace SimCoupledBO.Physics.Pulmonary;

/// <summary>One heartbeat of flow into the main artery: q(t) = Re Σ c[k] exp(2πikt/T), in mL/s.</summary>
internal sealed record Inflow(double Period, Complex[] Coefficients)
{
    public const double ShortestPeriod = 0.02, LongestPeriod = 10;

    public double Mean => Coefficients[0].Real;

    /// <summary>The root mean square of the part that lies in this harmonic and above.</summary>
    public double RootMeanSquare(int from = 0) =>
        Math.Sqrt(Coefficients.Select((c, k) => k < from ? 0 : c.Magnitude * c.Magnitude / (k == 0 ? 1 : 2)).Sum());

    public Inflow Scaled(double factor) => this with { Coefficients = [.. Coefficients.Select(c => c * factor)] };
}
