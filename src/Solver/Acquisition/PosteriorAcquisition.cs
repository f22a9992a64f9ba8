using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>A criterion applied to a posterior.</summary>
internal sealed class PosteriorAcquisition(IPosterior posterior, ICriterion criterion) : IAcquisition
{
    public double Score(ReadOnlySpan<double> x, Span<double> gradient)
    {
        using var scratch = new Scratch(gradient.Length);
        Span<double> varianceGradient = scratch.Span;
        (double mean, double variance) = posterior.Predict(x, gradient, varianceGradient);
        double deviation = Math.Sqrt(variance);
        (double value, double byMean, double byDeviation) = criterion.Evaluate(mean, deviation);
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] = (byMean * gradient[j]) + (byDeviation * varianceGradient[j] / (2 * deviation));
        }

        return value;
    }

    public double[] Score(PointSet candidates)
    {
        (double[] scores, double[] variances) = posterior.Predict(candidates);
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = criterion.Evaluate(scores[i], Math.Sqrt(variances[i])).Value;
        }

        return scores;
    }
}
