using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Surrogates.Additive;

/// <summary>
/// The prior of a Free-Wilson model. Two runs covary by the variance of each site at which they made the same choice, and by
/// that of a combination's own deviation if they are the same throughout.
/// </summary>
/// <param name="Sites">The variance of the effects at each site, that is, for each parameter.</param>
/// <param name="Deviation">That of a combination's departure from the sum of its effects.</param>
/// <param name="Noise">The common noise variance, on top of any known ones.</param>
internal sealed record EffectVariances(double[] Sites, double Deviation, double Noise)
{
    /// <summary>The variance of the overall level, which is vague for values of order one.</summary>
    public const double Level = 10;
    private const double Nugget = 1e-9;

    /// <summary>The most probable variances.</summary>
    public static EffectVariances Fit(TrainingSet data, bool learnsNoise, ILinearAlgebra algebra)
    {
        int d = data.Points.Dimension;
        LogPrior[] priors =
            [.. Enumerable.Repeat(new LogPrior(1.0 / d, 1, 1e-6, 100), d), new(0.03, 1.5, 1e-6, 100), new(0.05, 2, 1e-8, 100)];
        double[] centres = [.. priors.Select(prior => Math.Log(prior.Centre))], theta = [.. centres];
        EffectVariances At(ReadOnlySpan<double> logs) =>
            new(Array.ConvertAll(logs[..d].ToArray(), Math.Exp), Math.Exp(logs[d]), learnsNoise ? Math.Exp(logs[d + 1]) : 0);
        double Score(ReadOnlySpan<double> logs, Span<double> gradient)
        {
            double score = At(logs).NegativeLogLikelihood(data, algebra, gradient);
            for (int k = 0; k < priors.Length; k++)
            {
                double z = (logs[k] - centres[k]) / priors[k].LogDeviation;
                score += 0.5 * z * z;
                gradient[k] += z / priors[k].LogDeviation;
            }

            return score;
        }

        new BoxMinimizer([.. priors.Select(prior => Math.Log(prior.Least))], [.. priors.Select(prior => Math.Log(prior.Most))])
        {
            MaxEvaluations = 30,
            Tolerance = 0.02,
            FirstStep = 0.7,
            LongestStep = 2,
        }.Minimize(Score, theta);
        return At(theta);
    }

    public double NoiseOf(TrainingSet data, int run) =>
        Nugget + (Noise * (data.NoiseShares?[run] ?? 1)) + (data.KnownVariances?[run] ?? 0);

    /// <summary>The lower triangle of the runs' covariance.</summary>
    public DenseMatrix Covariance(TrainingSet data)
    {
        var covariance = new DenseMatrix(data.Count, data.Count);
        for (int column = 0; column < data.Count; column++)
        {
            for (int row = column; row < data.Count; row++)
            {
                (double[] a, double[] b, double sum, int matches) = (data.Points[row], data.Points[column], Level, 0);
                for (int j = 0; j < Sites.Length; j++)
                {
                    (sum, matches) = a[j] == b[j] ? (sum + Sites[j], matches + 1) : (sum, matches);
                }

                sum += matches == Sites.Length ? Deviation : 0;
                covariance[row, column] = sum + (row == column ? NoiseOf(data, row) : 0);
            }
        }

        return covariance;
    }

    /// <summary>Up to a constant, with its gradient by the logarithms of the variances in the order of this record.</summary>
    public double NegativeLogLikelihood(TrainingSet data, ILinearAlgebra algebra, Span<double> gradient)
    {
        DenseMatrix matrix = Covariance(data);
        gradient.Clear();
        if (!algebra.Cholesky(matrix))
        {
            return double.PositiveInfinity;
        }

        double[] weights = [.. data.Values];
        algebra.CholeskySolve(matrix, MatrixSpan.FromColumn(weights));
        double score = (0.5 * TensorPrimitives.Dot<double>(weights, data.Values))
            + Enumerable.Range(0, data.Count).Sum(i => Math.Log(matrix[i, i]));
        algebra.CholeskyInverse(matrix);
        for (int column = 0; column < data.Count; column++)
        {
            // Each derivative is ½ tr((C⁻¹ − α αᵀ) ∂C), in which an entry below the diagonal counts twice.
            double own = 0.5 * (matrix[column, column] - (weights[column] * weights[column]));
            gradient[^1] += own * Noise * (data.NoiseShares?[column] ?? 1);
            for (int row = column; row < data.Count; row++)
            {
                double entry = row == column ? own : matrix[row, column] - (weights[row] * weights[column]);
                AddShared(data.Points[row], data.Points[column], entry, gradient);
            }
        }

        return score;
    }

    private void AddShared(double[] a, double[] b, double weight, Span<double> gradient)
    {
        bool isSame = true;
        for (int j = 0; j < Sites.Length; j++)
        {
            gradient[j] += a[j] == b[j] ? weight * Sites[j] : 0;
            isSame &= a[j] == b[j];
        }

        gradient[Sites.Length] += isSame ? weight * Deviation : 0;
    }
}
