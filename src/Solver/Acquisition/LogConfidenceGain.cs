namespace SimCoupledBO.Solver.Acquisition;

/// <summary>
/// The lower confidence bound, mean − κ deviations (Cox and John, 1997), as a logarithm to which that of a chance can be added.
/// The bound itself has either sign, and a negative score times a small chance would favour failure. So this is the log of
/// (g + √(g² + s²)) / s, where g is the bound's gain over a threshold: positive, in proportion to any gain above the tiny
/// s, and greatest where the bound is least.
/// </summary>
internal sealed class LogConfidenceGain(double threshold, double kappa) : ICriterion
{
    private const double Softness = 1e-6;

    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        double gain = threshold - mean + (kappa * deviation), slope = 1 / double.Hypot(gain, Softness);
        return (Math.Asinh(gain / Softness), -slope, kappa * slope);
    }
}
