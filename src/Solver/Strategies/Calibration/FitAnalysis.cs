using MathNet.Numerics.LinearAlgebra;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Calibration;

/// <summary>The uncertainty of the best fit, from a linear model of the runs nearest to it.</summary>
internal sealed class FitAnalysis
{
    private readonly StudyContext context;
    private readonly Trial best;
    private readonly Matrix<double>? covariance;

    public FitAnalysis(StudyContext context)
    {
        (this.context, best) = (context, context.History.Best!);
        Misfit misfit = context.Misfit!;
        Axis[] axes = context.Space.Axes;
        int d = axes.Length, m = misfit.Count, p = context.Space.Parameters.Count;
        double[] levels = [.. misfit.GroupSizes.Select((size, g) => Math.Sqrt(Enumerable.Range(0, m).Where(i => misfit.Groups[i] == g)
            .Sum(i => Math.Pow(best.Results[i] - misfit.Values[i], 2)) / size * m / Math.Max(1, m - d)) + 1e-150)];
        double[] weights = [.. misfit.Groups.Select((g, i) => g < 0 ? misfit.Weights[i] : 1 / levels[g])];
        Trial[] near = [.. context.History.Completed.Where(run => Gap(run) > 0).OrderBy(Gap).Take(2 * d)];
        if (d > 0 && near.Length >= d)
        {
            var steps = Matrix<double>.Build.Dense(near.Length, d, (k, j) => (near[k].Unit[j] - best.Unit[j]) / Gap(near[k]));
            var changes = Matrix<double>.Build.Dense(near.Length, m, (k, i) => (near[k].Results[i] - best.Results[i]) * weights[i] / Gap(near[k]));
            Matrix<double> slopes = steps.PseudoInverse() * changes;
            covariance = (slopes.TransposeAndMultiply(slopes) + (1e-9 * Matrix<double>.Build.DenseIdentity(d))).Inverse();
        }

        double[][] full = [.. Enumerable.Range(0, p).Select(_ => new double[p])];
        foreach ((int j, Axis a) in axes.Index())
        {
            foreach ((int k, Axis b) in axes.Index())
            {
                full[a.Position][b.Position] = covariance is null || a.IsCategorical || b.IsCategorical
                    ? double.NaN
                    : covariance[j, k] * a.Slope(best.Unit[j]) * b.Slope(best.Unit[k]);
            }
        }

        double[] errors = [.. full.Select((row, j) => Math.Sqrt(row[j]))];
        Result = new CalibrationResult(best)
        {
            ChiSquare = weights.Select((weight, i) => Math.Pow((best.Results[i] - misfit.Values[i]) * weight, 2)).Sum(),
            DegreesOfFreedom = Math.Max(0, m - d),
            StandardErrors = errors,
            Covariance = full,
            Correlation = [.. full.Select((row, j) => row.Select((value, k) => j == k ? 1 : value == 0 ? 0 : value / errors[j] / errors[k]).ToArray())],
            NoiseLevels = misfit.GroupNames.Zip(levels).ToDictionary(),
        };
    }

    public CalibrationResult Result { get; }

    public double[][] Sample(int count)
    {
        if (covariance is null || count == 0)
        {
            return [];
        }

        RandomSource random = context.Random(RandomPurpose.Analysis);
        Matrix<double> factor = covariance.Cholesky().Factor;
        return [.. Enumerable.Range(0, count).Select(_ => context.Space.FromUnit(
            (Vector<double>.Build.Dense(best.Unit) + (factor * Vector<double>.Build.Dense(factor.RowCount, _ => random.NextNormal()))).ToArray()))];
    }

    private double Gap(Trial run) => context.Space.SquaredDistance(run.Unit, best.Unit);
}
