using MathNet.Numerics;

namespace SimCoupledBO.Solver.Numerics;

/// <summary>
/// The standard normal distribution and its partial moments, in logarithms that stay accurate far into the tail.
/// </summary>
internal static class NormalTail
{
    // Below this, closed forms lose digits to cancellation and the continued fraction has converged.
    private const double Tail = -4;

    public static double LogDensity(double z) => (-0.5 * z * z) - Constants.LogSqrt2Pi;

    public static double Density(double z) => Math.Exp(LogDensity(z));

    public static double Cdf(double z) => 0.5 * SpecialFunctions.Erfc(-z * Constants.Sqrt1Over2);

    /// <summary>log Φ(z), and its derivative.</summary>
    public static (double Value, double Slope) LogCdf(double z)
    {
        if (z < Tail)
        {
            double mills = Ratios(-z).Zeroth;
            return (LogDensity(z) + Math.Log(mills), 1 / mills);
        }

        double beyond = Cdf(-Math.Abs(z));
        return z < 0
            ? (Math.Log(beyond), Density(z) / beyond)
            : (beyond < 1e-8 ? -beyond : Math.Log(1 - beyond), Density(z) / (1 - beyond));
    }

    /// <summary>log E (z − Z)⁺ = log(φ(z) + z Φ(z)), and its derivative.</summary>
    public static (double Value, double Slope) LogImprovement(double z)
    {
        if (z < Tail)
        {
            (double zeroth, double first, _) = Ratios(-z);
            return (LogDensity(z) + Math.Log(zeroth * first), 1 / first);
        }

        double below = Cdf(z), mean = Density(z) + (z * below);
        return (Math.Log(mean), below / mean);
    }

    /// <summary>log Var (z − Z)⁺, and its derivative.</summary>
    public static (double Value, double Slope) LogImprovementVariance(double z)
    {
        if (z < Tail)
        {
            (double zeroth, double first, double second) = Ratios(-z);
            double logMean = LogDensity(z) + Math.Log(zeroth * first), perMean = (2 * second) - Math.Exp(logMean);
            return (logMean + Math.Log(perMean), 2 * Cdf(-z) / perMean);
        }

        // For z > 0 the moments of the opposite tail are small, and adding them to 1 cancels nothing.
        double t = -Math.Abs(z), tailMean = Density(t) + (t * Cdf(t)), tailSquare = Cdf(t) + (t * tailMean);
        double variance = z <= 0 ? tailSquare - (tailMean * tailMean) : 1 - tailSquare - (tailMean * ((2 * z) + tailMean));
        return (Math.Log(variance), 2 * (tailMean + Math.Max(z, 0)) * Cdf(-z) / variance);
    }

    /// <summary>Iₖ / Iₖ₋₁ for k = 0, 1, 2, where I₋₁ = φ(t) and each Iₖ is the integral of the one before from t to ∞.</summary>
    private static (double Zeroth, double First, double Second) Ratios(double t)
    {
        double ratio = 0;
        for (int k = 8 + (int)(130 / t); k >= 2; k--)
        {
            ratio = 1 / (t + ((k + 1) * ratio));
        }

        double first = 1 / (t + (2 * ratio));
        return (1 / (t + first), first, ratio);
    }
}
