using StandardNormal = MathNet.Numerics.Distributions.Normal;

namespace SimCoupledBO.Solver.Spaces;

/// <summary>The family of a <see cref="Distribution"/>.</summary>
public enum DistributionKind
{
    /// <summary>Normal.</summary>
    Normal = 0,

    /// <summary>Normal, cut to an interval and normalized.</summary>
    TruncatedNormal = 1,

    /// <summary>Uniform on an interval.</summary>
    Uniform = 2,

    /// <summary>Positive, with a normal logarithm.</summary>
    LogNormal = 3,
}

/// <summary>The law of a prior, an implementation error or an environmental variable, in the user's units.</summary>
public sealed record Distribution
{
    private Distribution(DistributionKind kind, double location, double scale, double lower, double upper)
    {
        if (!(lower < upper))
        {
            throw StudyException.Invalid($"A distribution needs a lower limit below its upper one, not {lower} and {upper}.");
        }

        if (!double.IsFinite(location) || !double.IsFinite(scale) || scale <= 0)
        {
            throw StudyException.Invalid(
                $"A distribution needs a finite centre and a positive spread, not {location} and {scale}.");
        }

        (Kind, Location, Scale, Lower, Upper) = (kind, location, scale, lower, upper);
    }

    /// <summary>The family.</summary>
    public DistributionKind Kind { get; }

    /// <summary>The mean before truncation; the median of a log-normal.</summary>
    public double Location { get; }

    /// <summary>The standard deviation before truncation; that of the natural logarithm for a log-normal.</summary>
    public double Scale { get; }

    /// <summary>The least possible value, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The greatest possible value, or +∞.</summary>
    public double Upper { get; }

    /// <summary>The expected value.</summary>
    public double Mean => Kind switch
    {
        DistributionKind.LogNormal => Location * Math.Exp(Scale * Scale / 2),
        DistributionKind.TruncatedNormal => Location + (Scale * Scale * (Density(Lower) - Density(Upper)) / Mass),
        _ => Location,
    };

    private double Mass => Below(Upper) - Below(Lower);

    /// <summary>A normal distribution.</summary>
    public static Distribution Normal(double mean, double standardDeviation) =>
        new(DistributionKind.Normal, mean, standardDeviation, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A normal distribution cut to [lower, upper]. Either limit may be infinite.</summary>
    public static Distribution TruncatedNormal(double mean, double standardDeviation, double lower, double upper)
    {
        var cut = new Distribution(DistributionKind.TruncatedNormal, mean, standardDeviation, lower, upper);
        return cut.Mass > 1e-6 ? cut : throw StudyException.Invalid(
            $"[{lower}, {upper}] holds almost none of a normal with mean {mean} and deviation {standardDeviation}: widen it.");
    }

    /// <summary>A uniform distribution.</summary>
    public static Distribution Uniform(double lower, double upper) =>
        new(DistributionKind.Uniform, (lower + upper) / 2, (upper - lower) / Math.Sqrt(12), lower, upper);

    /// <summary>A log-normal distribution, from its median and the standard deviation of its natural logarithm.</summary>
    public static Distribution LogNormal(double median, double logDeviation) => median > 0
        ? new(DistributionKind.LogNormal, median, logDeviation, 0, double.PositiveInfinity)
        : throw StudyException.Invalid($"A log-normal distribution needs a positive median, not {median}.");

    /// <summary>The value below which the given share of the distribution lies.</summary>
    public double Quantile(double probability) => Kind switch
    {
        DistributionKind.Uniform => Math.Min(Upper, Lower + (probability * (Upper - Lower))),
        DistributionKind.LogNormal => Location * Math.Exp(StandardNormal.InvCDF(0, Scale, probability)),
        _ => Math.Clamp(StandardNormal.InvCDF(Location, Scale, Below(Lower) + (probability * Mass)), Lower, Upper),
    };

    /// <inheritdoc/>
    public override string ToString() => Kind switch
    {
        DistributionKind.Normal => FormattableString.Invariant($"normal({Location}, {Scale})"),
        DistributionKind.LogNormal => FormattableString.Invariant($"log-normal({Location}, {Scale})"),
        DistributionKind.Uniform => FormattableString.Invariant($"uniform({Lower}, {Upper})"),
        _ => FormattableString.Invariant($"normal({Location}, {Scale}) on [{Lower}, {Upper}]"),
    };

    private double Below(double value) => StandardNormal.CDF(Location, Scale, value);

    private double Density(double value) => StandardNormal.PDF(Location, Scale, value);
}
