namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// The disutility exp(α · cost), standardized. The inverse of its expectation is the certainty equivalent, which for a normal
/// cost is the mean plus α / 2 times the variance. Below the least cost and above <see cref="Knee"/> it continues in a
/// straight line: otherwise one bad run would be so large that a model could not tell the good ones apart.
/// </summary>
internal sealed class ExponentialUtility : OutputMap
{
    // In units of 1 / α above the median cost.
    private const double Headroom = 4;
    private readonly double aversion;
    private readonly double median;
    private readonly double least;
    private readonly Warp standard;

    public ExponentialUtility(double aversion, IEnumerable<double> costs)
    {
        double[] sorted = [.. costs.Order()];
        (this.aversion, median) = (aversion, sorted[sorted.Length / 2]);
        (least, Knee) = (Math.Max(sorted[0], median - (30 / aversion)), median + (Headroom / aversion));
        standard = new Warp([.. sorted.Select(Bend)], 0);
    }

    public double Knee { get; }

    /// <summary>(exp(α · excess) − 1) / α, which stays accurate as α goes to zero.</summary>
    public static double Disutility(double aversion, double excess) => Math.Abs(aversion * excess) < 1e-5
        ? excess * (1 + (aversion * excess / 2 * (1 + (aversion * excess / 3))))
        : (Math.Exp(aversion * excess) - 1) / aversion;

    /// <summary>The inverse of <see cref="Disutility"/>.</summary>
    public static double Excess(double aversion, double disutility) => Math.Abs(aversion * disutility) < 1e-5
        ? disutility * (1 - (aversion * disutility * (0.5 - (aversion * disutility / 3))))
        : Math.Log(1 + (aversion * disutility)) / aversion;

    public override double Forward(double cost) => standard.Forward(Bend(cost));

    public override double Slope(double cost) => standard.Slope(Bend(cost)) * BendSlope(cost);

    public override double Inverse(double value)
    {
        double bent = standard.Inverse(value), inside = Math.Clamp(bent, Bend(least), Bend(Knee));
        double cost = median + Excess(aversion, inside);
        return cost + ((bent - inside) / BendSlope(cost));
    }

    private double Bend(double cost)
    {
        double inside = Math.Clamp(cost, least, Knee);
        return Disutility(aversion, inside - median) + ((cost - inside) * BendSlope(cost));
    }

    private double BendSlope(double cost) => Math.Exp(aversion * (Math.Clamp(cost, least, Knee) - median));
}
