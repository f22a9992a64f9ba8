namespace SimCoupledBO.Solver.Acquisition;

/// <summary>
/// A logarithmic criterion times 1 − σ / √(s² + σ²), for noise of deviation σ and a belief of deviation s (Huang et al., 2006).
/// Without it, a method that expects to see the true value keeps repeating a run that only adds noise to what it knows.
/// </summary>
internal sealed class NoiseDiscount(ICriterion criterion, double noise) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        (double value, double byMean, double byDeviation) = criterion.Evaluate(mean, deviation);

        // The factor is s² / (t (t + σ)), with t the root, which cancels nothing.
        double total = double.Hypot(deviation, noise);
        return (
            value + Math.Log(deviation / total) + Math.Log(deviation / (total + noise)),
            byMean,
            byDeviation + (noise * (total + noise) / (total * total * deviation)));
    }
}
