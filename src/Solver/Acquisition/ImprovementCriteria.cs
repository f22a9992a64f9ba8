using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>The logarithm of the expected improvement below a threshold (Jones et al., 1998; Ament et al., 2023).</summary>
internal sealed class LogExpectedImprovement(double threshold) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        double z = (threshold - mean) / deviation;
        (double value, double slope) = NormalTail.LogImprovement(z);
        return (value + Math.Log(deviation), -slope / deviation, (1 - (z * slope)) / deviation);
    }
}

/// <summary>The logarithm of the improvement's mean over its standard deviation (Noè and Husmeier, 2018, equation 6).</summary>
internal sealed class LogScaledImprovement(double threshold) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        double z = (threshold - mean) / deviation;
        (double logMean, double meanSlope) = NormalTail.LogImprovement(z);
        (double logVariance, double varianceSlope) = NormalTail.LogImprovementVariance(z);
        double slope = meanSlope - (varianceSlope / 2);
        return (logMean - (logVariance / 2), -slope / deviation, -z * slope / deviation);
    }
}

/// <summary>
/// The logarithm of the probability of lying below a threshold: of improving, of being feasible, or of not failing.
/// </summary>
internal sealed class LogProbabilityBelow(double threshold, double power = 1) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        double z = (threshold - mean) / deviation;
        (double value, double slope) = NormalTail.LogCdf(z);
        return (power * value, -power * slope / deviation, -power * z * slope / deviation);
    }
}
