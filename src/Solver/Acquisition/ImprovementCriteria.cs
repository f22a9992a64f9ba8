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

/// <summary>The logarithm of the probability of lying below a threshold: of improving, of being feasible, or of not failing.</summary>
internal sealed class LogProbabilityBelow(double threshold, double power = 1) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        double z = (threshold - mean) / deviation;
        (double value, double slope) = NormalTail.LogCdf(z);
        return (power * value, -power * slope / deviation, -power * z * slope / deviation);
    }
}

/// <summary>
/// The logarithm of the expected improvement, less the share that a run with this much noise cannot resolve
/// (Huang et al., 2006). It stops a search from replicating one point for ever.
/// </summary>
internal sealed class LogAugmentedImprovement(double threshold, double noise) : ICriterion
{
    private readonly LogExpectedImprovement improvement = new(threshold);

    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        (double value, double byMean, double byDeviation) = improvement.Evaluate(mean, deviation);

        // 1 − noise/total, written so that it does not cancel.
        double total = double.Hypot(deviation, noise), share = deviation * deviation / (total * (total + noise));
        return (value + Math.Log(share), byMean, byDeviation + (noise * (total + noise) / (deviation * total * total)));
    }
}
