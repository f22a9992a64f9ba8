using MathNet.Numerics.Statistics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>The experiments of Frazier (2014). The slides give no data, so each runs on synthetic problems.</summary>
internal static class FrazierExperiments
{
    private const int Levels = 30;

    public static Experiment[] All =>
    [
        new("paths", "kg against ei on random functions, with and without noise", seeds => Paths(seeds ?? 60)),
        .. CompoundExperiments.All,
        new("settling", "where a drifting output will settle", seeds => Settling(seeds ?? 200)),
        new("validation", "coverage of leave-one-out intervals", seeds => Validation(seeds ?? 40)),
    ];

    public static string MeanOf(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return $"{all.Mean():0.000} ± {all.StandardDeviation() / Math.Sqrt(all.Length):0.000}";
    }

    /// <summary>The opportunity cost is how much worse the study's answer truly is than the best point.</summary>
    private static bool Paths(int seeds)
    {
        int[] checks = [20, 40];
        Experiment.Header("Space", "Noise", "Runs", "Opportunity cost of ei", "of kg", "ei less kg");
        foreach ((bool isGrid, double noise) in new[] { (true, 0), (true, 0.3), (false, 0), (false, 0.3) })
        {
            double[][] Costs(string method) => [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                Func<IReadOnlyList<double>, double> function = RandomFunction(seed);
                double least = Least(function, isGrid ? Levels : 4 * Levels);
                using Study study = Create(method, seed, isGrid, noise);
                return Array.ConvertAll(checks, runs =>
                {
                    study.SetOption("budget", $"{runs}");
                    return function(study.Run(trial => [function(trial.Point) + (noise * Normal(trial))]).Point) - least;
                });
            })];
            (double[][] ei, double[][] kg) = (Costs("ei"), Costs("kg"));
            foreach ((int k, int runs) in checks.Index())
            {
                Experiment.Row(
                    isGrid ? $"{Levels} × {Levels}" : "continuous",
                    $"{noise}",
                    $"{runs}",
                    $"{ei.Average(costs => costs[k]):0.000}",
                    $"{kg.Average(costs => costs[k]):0.000}",
                    MeanOf(ei.Zip(kg, (a, b) => a[k] - b[k])));
            }
        }

        return true;
    }

    /// <summary>A series of 100 values that starts 1 away from its limit, 0.</summary>
    private static bool Settling(int seeds)
    {
        Experiment.Header(
            "Time constant", "Noise", "Correlation", "Error of the last ten's mean", "of the estimate", "Within 2 deviations");
        foreach ((double time, double noise, double correlation) in
            new[] { (10, 0.05, 0), (40, 0.05, 0), (40, 0.05, 0.7), (100, 0.01, 0), (100, 0.05, 0.0), (300, 0.01, 0) })
        {
            (double Plain, SettlingEstimate Estimate)[] results = [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                var random = new RandomSource(seed);
                double error = random.NextNormal(), fresh = Math.Sqrt(1 - (correlation * correlation));
                double[] series = [.. Enumerable.Range(0, 100).Select(k =>
                    Math.Exp(-k / time) + (noise * (error = (correlation * error) + (fresh * random.NextNormal()))))];
                return (series[^10..].Average(), SettlingEstimate.Of(series));
            })];
            Experiment.Row(
                $"{time}",
                $"{noise}",
                $"{correlation}",
                $"{results.Select(result => result.Plain).RootMeanSquare():0.000}",
                $"{results.Select(result => result.Estimate.Value).RootMeanSquare():0.000}",
                $"{results.Average(result => Math.Pow(result.Estimate.Value, 2) <= 4 * result.Estimate.Variance ? 1.0 : 0):P0}");
        }

        return true;
    }

    /// <summary>On the exponential of a random function, which is skewed as costs and concentrations often are.</summary>
    private static bool Validation(int seeds)
    {
        Experiment.Header("Transform", "Coverage", "Median error");
        foreach (string transform in new[] { "none", "sqrt", "log", "auto" })
        {
            CrossValidation[] checks = [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                Func<IReadOnlyList<double>, double> function = RandomFunction(seed);
                using Study study = Create("random", seed, isGrid: false, noise: 0, transform);
                study.Run(trial => [Math.Exp(function(trial.Point))]);
                return study.CrossValidate();
            })];
            Experiment.Row(
                transform,
                $"{checks.Average(check => check.Coverage):P0}",
                $"{checks.Select(check => check.RootMeanSquareError).Median():0.00}");
        }

        return true;
    }

    /// <summary>Nearly a draw from a Gaussian process of variance 1, with a length scale of an eighth of the side.</summary>
    private static Func<IReadOnlyList<double>, double> RandomFunction(int seed)
    {
        const int Waves = 48;
        var random = new RandomSource(seed, stream: 13);
        (double X, double Y, double Phase)[] waves = [.. Enumerable.Range(0, Waves).Select(_ =>
            (8 * random.NextNormal(), 8 * random.NextNormal(), Math.Tau * random.NextDouble()))];
        return x => Math.Sqrt(2.0 / Waves)
            * waves.Sum(wave => Math.Cos((((wave.X * x[0]) + (wave.Y * x[1])) / (Levels - 1)) + wave.Phase));
    }

    private static double Least(Func<IReadOnlyList<double>, double> function, int points) => Enumerable.Range(0, points * points)
        .Min(k => function([k / points * (Levels - 1.0) / (points - 1), k % points * (Levels - 1.0) / (points - 1)]));

    private static double Normal(Trial trial) => new RandomSource(trial.Seed).NextNormal();

    private static Study Create(string method, int seed, bool isGrid, double noise, string transform = "auto")
    {
        var definition = new StudyDefinition { Options = { Method = method, Seed = seed, Budget = 60 } };
        definition.Options.Set("transform", transform);
        definition.Options.Set("noise", noise);
        foreach (string name in new[] { "x", "y" })
        {
            definition.Parameters.Add(isGrid ? Parameter.Integer(name, 0, Levels - 1) : Parameter.Real(name, 0, Levels - 1));
        }

        return new Study(definition);
    }
}
