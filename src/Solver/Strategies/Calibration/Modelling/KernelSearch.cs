using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Calibration.Modelling;

/// <summary>Finds the most probable θ of an <see cref="AnchoredKernel"/>, from the last one and from the priors' centres.</summary>
internal sealed class KernelSearch
{
    private const double NoNoise = -70;
    private readonly OutputLikelihood likelihood;
    private readonly Part[] parts;
    private readonly int runs;

    /// <summary>The highest log noise. Unless noise was declared, it must not explain away a wiggle that the runs have yet to resolve.</summary>
    private readonly double loudest;

    /// <summary>The score's slope by the log noise: a deterministic simulator is taken as exact until its runs show otherwise.</summary>
    private readonly double noisePenalty;

    public KernelSearch(StudyContext context, OutputData data)
    {
        int d = context.Space.Dimension;
        (likelihood, runs, noisePenalty) = (new OutputLikelihood(context, data, []), data.Runs.Length, context.IsNoisy ? 0 : 0.3);
        loudest = context.IsNoisy ? 10 : data.IsLocal ? -9 : -18;
        parts =
        [
            new(0, d, Math.Log((data.IsLocal ? 0.7 : 0.5) * Math.Sqrt(d)), 0.8, data.IsLocal ? 1.1 : 1.1, -6, 6),
            new(d, d, data.IsLocal ? 0 : -5, 2, 1.5, -14, 14),
            new(2 * d, d, data.IsLocal ? 0.6 : 0.9, 0.3, data.IsLocal ? 0.5 : 0.15, -1.5, 2.5),
            new(3 * d, 1, -7.5, 3.5, 1, -25, 5),
            new((3 * d) + 1, 1, -8, 3.5, 1, -25, 5),
        ];
    }

    /// <param name="previous">The θ of the last model, or anything else.</param>
    /// <param name="isThorough">Whether to search from both starts, and for longer.</param>
    public double[] Find(double[] previous, bool isThorough)
    {
        double[] usual = [.. parts.SelectMany(part => Enumerable.Repeat(part.Centre, part.Count)), NoNoise];
        bool isWarm = previous.Length == usual.Length && previous.All(double.IsFinite);
        double[] fine = [.. usual.Select((value, k) => k < parts[0].Count ? value - 2.5 : k < 2 * parts[0].Count ? value - 3 : value)];
        (double[] Theta, double Score)[] starts = [.. (isWarm ? [previous, usual, fine] : (double[][])[usual, fine]).Select(WithLikeliestNoise).OrderBy(start => start.Score)];
        int evaluations = (int)(isThorough || !isWarm ? 40 : 20);
        (double[] theta, double score) = starts.Take(isThorough || runs <= 0 ? 3 : 1).Select(start => Descend(start.Theta, evaluations)).MinBy(end => end.Score);
        return double.IsFinite(score) ? theta : throw new ArithmeticException("The likelihood of the outputs is not finite.");
    }

    /// <summary>The negative log posterior density.</summary>
    public double Score(ReadOnlySpan<double> theta, Span<double> gradient)
    {
        double score = likelihood.Evaluate(theta, gradient) + (noisePenalty * theta[^1]);
        foreach (Part part in parts)
        {
            score += part.Penalty(theta.Slice(part.Start, part.Count), gradient.IsEmpty ? default : gradient.Slice(part.Start, part.Count));
        }

        if (!gradient.IsEmpty)
        {
            gradient[^1] += noisePenalty;
        }

        return double.IsNaN(score) ? double.PositiveInfinity : score;
    }

    /// <summary>Noise far below what the runs resolve has no gradient, so the search starts where it begins to matter, or where it was.</summary>
    private (double[] Theta, double Score) WithLikeliestNoise(double[] theta)
    {
        double[] exact = [.. theta[..^1], NoNoise];
        if (!double.IsFinite(Score(exact, default)))
        {
            return (theta, Score(theta, default));
        }

        double finest = 2 * Math.Log(Enumerable.Range(0, runs).Min(i => likelihood.Factor[i, i]));
        double[] levels = theta[^1] > finest - 4 ? [finest - 5, theta[^1]] : noisePenalty == 0 ? [finest - 5, finest, finest + 5] : [finest - 5];
        return levels.Select(level => (double[])[.. theta[..^1], Math.Clamp(level, NoNoise, loudest)]).Select(start => (start, Score(start, default))).MinBy(start => start.Item2);
    }

    // The search runs in units of each prior's spread, in which the score is closer to round.
    private (double[] Theta, double Score) Descend(double[] start, int evaluations)
    {
        double[] scales = [.. parts.SelectMany(part => Enumerable.Repeat(part.Count > 1 ? part.Within : part.Common, part.Count)), 3];
        double[] lower = [.. parts.SelectMany(part => Enumerable.Repeat(part.Least, part.Count)), Math.Max(NoNoise, start[^1] - 6)];
        double[] upper = [.. parts.SelectMany(part => Enumerable.Repeat(part.Most, part.Count)), loudest];
        double[] Scaled(double[] values) => [.. values.Select((value, k) => value / scales[k])];
        double[] x = Scaled(start), theta = new double[start.Length];
        var minimizer = new BoxMinimizer(Scaled(lower), Scaled(upper)) { MaxEvaluations = evaluations, Tolerance = 0.05, FirstStep = 0.3, LongestStep = 1.5 };
        double score = minimizer.Minimize(
            (at, gradient) =>
            {
                TensorPrimitives.Multiply(at, scales, theta);
                double value = Score(theta, gradient);
                TensorPrimitives.Multiply(gradient, scales, gradient);
                return value;
            },
            x);
        return ([.. x.Select((value, k) => value * scales[k])], score);
    }

    /// <summary>A stretch of θ with a normal prior: its mean lies about a centre, and its members about that mean.</summary>
    private readonly record struct Part(int Start, int Count, double Centre, double Common, double Within, double Least, double Most)
    {
        public double Penalty(ReadOnlySpan<double> values, Span<double> gradient)
        {
            double mean = TensorPrimitives.Sum(values) / Count, variance = (Common * Common) + (Within * Within / Count);
            double penalty = (mean - Centre) * (mean - Centre) / variance;
            for (int k = 0; k < Count; k++)
            {
                penalty += (values[k] - mean) * (values[k] - mean) / (Within * Within);
                if (!gradient.IsEmpty)
                {
                    gradient[k] += ((values[k] - mean) / (Within * Within)) + ((mean - Centre) / (variance * Count));
                }
            }

            return penalty / 2;
        }
    }
}
