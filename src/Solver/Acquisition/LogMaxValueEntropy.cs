using System.Numerics.Tensors;
using MathNet.Numerics;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>The logarithm of what a run tells about the least value, given samples of that (Wang and Jegelka, 2017).</summary>
internal sealed class LogMaxValueEntropy(double[] minima) : ICriterion
{
    public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation)
    {
        using var scratch = new Scratch(3 * minima.Length);
        int count = minima.Length;
        Span<double> shares = scratch.Span[..count], slopes = scratch.Span[count..^count], gaps = scratch.Span[^count..];
        for (int k = 0; k < count; k++)
        {
            gaps[k] = (mean - minima[k]) / deviation;
            (shares[k], slopes[k]) = LogEntropyLoss(gaps[k]);
        }

        double value = LogSum.Normalize(shares) - Math.Log(count);
        TensorPrimitives.Multiply(shares, slopes, slopes);
        return (value, TensorPrimitives.Sum<double>(slopes) / deviation, -TensorPrimitives.Dot<double>(slopes, gaps) / deviation);
    }

    /// <summary>log(γ φ(γ) / 2Φ(γ) − log Φ(γ)), the entropy that a normal law loses by a cut at −γ, and its derivative.</summary>
    public static (double Value, double Slope) LogEntropyLoss(double gamma)
    {
        if (gamma > 6)
        {
            // Both terms vanish with φ(γ), and Φ(γ) is 1 to nine digits.
            double perDensity = (gamma / 2) + (1 / NormalTail.LogCdf(-gamma).Slope);
            return (NormalTail.LogDensity(gamma) + Math.Log(perDensity), -(1 + (gamma * gamma)) / (2 * perDensity));
        }

        (double logCdf, double hazard) = NormalTail.LogCdf(gamma);
        if (gamma > -4)
        {
            double plain = (gamma * hazard / 2) - logCdf;
            return (Math.Log(plain), -hazard * (1 + (gamma * (gamma + hazard))) / (2 * plain));
        }

        // Each term is about γ² / 2 here, so that part is cancelled by algebra. The excess is γ + φ / Φ.
        double excess = 1 / NormalTail.LogImprovement(gamma).Slope;
        double loss = (gamma * excess / 2) + Constants.LogSqrt2Pi + Math.Log(hazard);
        return (Math.Log(loss), (gamma < -1e4 ? 1 / gamma : -hazard * (1 + (gamma * excess)) / 2) / loss);
    }
}
