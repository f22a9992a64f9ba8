using MathNet.Numerics.Statistics;
using SimCoupledBO.Physics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>The experiments of Pandita et al. (2016).</summary>
internal static class PanditaExperiments
{
    /// <summary>Equation 25 with 6x for the printed x / 6, which gives the two equal minima that the text describes.</summary>
    private static readonly Problem Chirp = new(
        [Parameter.Real("x", 0, 1)], 10, 40, 0,
        x => 4 * (1 - Math.Sin((6 * x[0]) + (8 * Math.Exp((6 * x[0]) - 7)))),
        [("((x − 3) / 3)²", x => Math.Pow((x[0] - 3) / 3, 2)), ("(2x − 1)²", x => Math.Pow((2 * x[0]) - 1, 2))]);

    /// <summary>Equation 26 as Sasena (2002) has it, with sin(x₁ / 2).</summary>
    private static readonly Problem Sasena = new(
        [Parameter.Real("x1", 0, 5), Parameter.Real("x2", 0, 5)], 20, 60, -1.45652581948944,
        x => 2 + (Math.Pow(x[1] - (x[0] * x[0]), 2) / 100) + Math.Pow(1 - x[0], 2) + (2 * Math.Pow(2 - x[1], 2))
            + (7 * Math.Sin(x[0] / 2) * Math.Sin(0.7 * x[0] * x[1])),
        [("((x₂ − x₁) / 3)²", x => Math.Pow((x[1] - x[0]) / 3, 2))]);

    public static Experiment[] All =>
    [
        new("1d", "bounds on the optimum in one dimension (figures 3 and 4)", seeds => Coverage(Chirp, seeds ?? 20)),
        new("2d", "bounds on the optimum in two dimensions (figures 5 and 6)", seeds => Coverage(Sasena, seeds ?? 20)),
        new("others", "the bounds of studies run by other methods (not in the paper)", seeds => OtherMethods(seeds ?? 50)),
        new("few", "few first runs at high noise, beside one estimate of the hyperparameters", seeds => FewRuns(seeds ?? 20)),
        new("wells", "placing two wells under uncertain permeability and price (figure 9)", _ => Wells()),
        new("speed", "one suggestion at 100 runs with 90 particles", _ => Speed()),
    ];

    private static bool Coverage(Problem problem, int seeds)
    {
        Experiment.Header(
            "Noise", "Bounds hold", $"Median width at {problem.First} runs", $"at {problem.Runs} runs", "Median regret");
        bool isMet = true;
        foreach ((string name, var noise) in new[] { 0.01, 0.1, 1 }.Select(Constant).Concat(problem.VaryingNoise))
        {
            var results = Enumerable.Range(1, seeds).Select(seed =>
            {
                using Study study = Create(problem.Parameters, "eei", seed, problem.First, problem.Runs);
                Recommendation best = study.Run(trial => [problem.Observe(trial, noise)]);
                return (First: study.OptimumAfter(problem.First)!, Last: study.Optimum(), Regret: problem.Regret(best));
            }).ToArray();
            int held = results.Count(result => problem.IsHeldBy(result.Last));
            Experiment.Row(
                name,
                $"{held} of {seeds}",
                MedianWidth(results.Select(result => result.First)),
                MedianWidth(results.Select(result => result.Last)),
                $"{results.Select(result => result.Regret).Median():0.0e0}");
            isMet &= held >= 0.85 * seeds;
        }

        return Experiment.Target("The final bounds hold the optimum in at least 85 % of runs at every noise level", isMet);
    }

    private static bool OtherMethods(int seeds)
    {
        Experiment.Header("Method", "Noise", "Bounds hold the optimum", "Median width at 60 runs");
        bool isMet = true;
        (string, double)[] cases = [("auto", 0), ("auto", 1e-4), ("auto", 0.1), ("auto", 1), ("random", 0.01)];
        foreach ((string method, double noise) in cases)
        {
            OptimumPosterior[] optima = [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                using Study study = Create(
                    Sasena.Parameters, method, seed, Sasena.First, Sasena.Runs, noise > 0 ? "unknown" : "none");
                study.Run(trial => [Sasena.Observe(trial, _ => noise)]);
                return study.Optimum();
            })];
            int held = optima.Count(Sasena.IsHeldBy);
            Experiment.Row(method, $"{noise}", $"{held} of {seeds}", MedianWidth(optima));
            isMet &= held >= 0.85 * seeds;
        }

        return Experiment.Target("The bounds hold the optimum in at least 85 % of runs", isMet);
    }

    private static string MedianWidth(IEnumerable<OptimumPosterior> optima) =>
        $"{optima.Select(optimum => optimum.Upper - optimum.Lower).Median():G2}";

    private static bool FewRuns(int seeds)
    {
        Experiment.Header("Method", "First runs", "Mean regret at 30 runs", "Regret above 1");
        foreach ((string method, int first) in new[] { ("eei", 3), ("eei", 10), ("ei", 3), ("ei", 10) })
        {
            double[] regrets = [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                using Study study = Create(Chirp.Parameters, method, seed, first, 30);
                return Chirp.Regret(study.Run(trial => [Chirp.Observe(trial, _ => 1)]));
            })];
            string mean = $"{regrets.Mean():0.00} ± {regrets.StandardDeviation() / Math.Sqrt(seeds):0.00}";
            Experiment.Row(method, $"{first}", mean, $"{regrets.Count(regret => regret > 1)} of {seeds}");
        }

        return true;
    }

    private static bool Wells()
    {
        Parameter[] parameters = [.. new[] { "injector", "producer" }.SelectMany(well =>
            new[] { Parameter.Real($"{well}_x", 0, 356.76), Parameter.Real($"{well}_y", 0, 670.56) })];
        ForwardModel reservoir = ForwardModels.Get("reservoir");
        using Study study = Create(parameters, "eei", 1, 20, 100);
        ModelInputs common = reservoir.CreateInputs();
        Recommendation best = study.Run(trial => [-Experiment.Simulate(reservoir, common, parameters, trial)["npv"]]);
        Experiment.Header(
            "Runs", "95 % bounds on the best net present value (M$)", "Median distance of the wells, last 20 runs (m)");
        for (int runs = 20; runs <= 100; runs += 20)
        {
            OptimumPosterior optimum = study.OptimumAfter(runs, 1000)!;
            double distance = study.Trials.Take(runs).TakeLast(20)
                .Select(trial => double.Hypot(trial.Point[0] - trial.Point[2], trial.Point[1] - trial.Point[3])).Median();
            Experiment.Row($"{runs}", $"{-optimum.Upper:G3} to {-optimum.Lower:G3}", $"{distance:0}");
        }

        Console.WriteLine($"\nInjector ({best.Point[0]:0}, {best.Point[1]:0}), producer ({best.Point[2]:0}, {best.Point[3]:0}).");
        return true;
    }

    private static bool Speed()
    {
        using (Study warmUp = Create(Sasena.Parameters, "eei", 1, 20, 23))
        {
            warmUp.Run(trial => [Sasena.Observe(trial, _ => 0.1)]);
            warmUp.Optimum(10);
        }

        using Study study = Create(Sasena.Parameters, "eei", 1, 100, 110);
        double[] seconds = Experiment.SuggestionTimes(study, 110, trial => Sasena.Observe(trial, _ => 0.1))[100..];
        Console.WriteLine($"With a new chain {seconds[0]:0.000} s; the next nine: mean {seconds[1..].Mean():0.000} s.");
        Console.WriteLine($"1000 samples of the optimum: {CpuTime.Of(() => study.Optimum()):0.000} s.");
        return Experiment.Target("At most 0.5 s", seconds.Max() <= 0.5);
    }

    private static (string, Func<IReadOnlyList<double>, double>) Constant(double deviation) => ($"{deviation}", _ => deviation);

    private static Study Create(Parameter[] parameters, string method, int seed, int first, int runs, string noise = "unknown")
    {
        var definition = new StudyDefinition { Options = { Method = method, Seed = seed, Budget = runs, ["noise"] = noise } };
        Array.ForEach(parameters, definition.Parameters.Add);
        definition.Options.Set("initial_points", first);
        return new Study(definition);
    }

    private sealed record Problem(
        Parameter[] Parameters,
        int First,
        int Runs,
        double Least,
        Func<IReadOnlyList<double>, double> Mean,
        (string Name, Func<IReadOnlyList<double>, double> Deviation)[] VaryingNoise)
    {
        public double Observe(Trial trial, Func<IReadOnlyList<double>, double> deviation) =>
            Mean(trial.Point) + (deviation(trial.Point) * new RandomSource(trial.Seed).NextNormal());

        /// <summary>The allowance is for the digits to which the least value is known.</summary>
        public bool IsHeldBy(OptimumPosterior optimum) => optimum.Lower <= Least + 1e-13 && Least - 1e-13 <= optimum.Upper;

        public double Regret(Recommendation best) => Mean(best.Point) - Least;
    }
}
