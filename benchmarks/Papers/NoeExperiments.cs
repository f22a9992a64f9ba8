using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SimCoupledBO.Benchmarks.Efficiency;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>The experiments of Noè and Husmeier (2018) on test functions.</summary>
internal static class NoeExperiments
{
    private const int Runs = 200;
    private static readonly string[] Rivals = ["random", "mean", "lcb", "pi", "ei", "mes"];

    public static Experiment[] All =>
    [
        new("table", "scaled-ei against six acquisitions on twelve functions (table 4)", seeds => Table(seeds ?? 5)),
        new("csf", "runs to come within 1e-6 of the least value of cos 5x + 2 sin x (figure 3)", seeds => Csf(seeds ?? 15)),
        .. PulmonaryExperiments.All,
    ];

    /// <summary>1 or −1 where the first is significantly lower or higher by a paired t-test at 5 %; otherwise 0.</summary>
    private static int Verdict(double[] first, double[] second)
    {
        double[] gains = [.. second.Zip(first, (b, a) => b - a)];
        double critical = StudentT.InvCDF(0, 1, gains.Length - 1, 0.975);
        double error = gains.StandardDeviation() / Math.Sqrt(gains.Length);
        return Math.Abs(gains.Mean()) > critical * error ? Math.Sign(gains.Mean()) : 0;
    }

    private static bool Table(int seeds)
    {
        Experiment.Header(["Function", "scaled-ei", .. Rivals]);
        var verdicts = new List<int[]>();
        foreach (Problem problem in StandardProblems.All)
        {
            double[] Distances(string method) => [.. Enumerable.Range(1, seeds).Select(seed =>
            {
                using Study study = Create(problem, method, seed);
                return problem.LogRegret(study.Run(trial => [problem.Function([.. trial.Point])]).Value);
            })];
            double[] own = Distances("scaled-ei");
            double[][] others = Array.ConvertAll(Rivals, Distances);
            verdicts.Add(Array.ConvertAll(others, other => Verdict(own, other)));
            IEnumerable<string> cells = others.Zip(verdicts[^1], (other, sign) => $"{other.Mean():0.0} ({sign})");
            Experiment.Row([problem.Name, $"{own.Mean():0.0}", .. cells]);
        }

        foreach ((string name, int sign) in new[] { ("Better", 1), ("Same", 0), ("Worse", -1) })
        {
            Experiment.Row([name, "", .. Rivals.Select((_, k) => $"{verdicts.Count(row => row[k] == sign)}")]);
        }

        Console.WriteLine($"\nMean log₁₀ distance from the least value after {Runs} runs, and the verdict on scaled-ei.");
        return true;
    }

    private static bool Csf(int seeds)
    {
        Problem problem = StandardProblems.Named("csf");
        Experiment.Header("Method", "Reached it", "Mean runs", "Most runs");
        foreach (string method in (string[])["scaled-ei", .. Rivals[1..]])
        {
            double[] runs = [.. Enumerable.Range(1, seeds).SelectMany(seed =>
            {
                using Study study = Create(problem, method, seed);
                study.SetOption("target", $"{problem.Minimum + 1e-6}");
                study.Run(trial => [problem.Function([.. trial.Point])]);
                return study.StopReason == StopReason.Target ? [study.Evaluations] : Array.Empty<double>();
            })];
            Experiment.Row(method, $"{runs.Length} of {seeds}", $"{runs.Mean():0}", $"{runs.Maximum():0}");
        }

        return true;
    }

    /// <summary>The paper's settings. Every method starts from the same design, which is what pairs the runs.</summary>
    private static Study Create(Problem problem, string method, int seed)
    {
        var definition = new StudyDefinition
        {
            Options = { Method = method, Seed = seed, Budget = Runs, ["kernel"] = "squared-exponential", ["transform"] = "none" },
        };
        definition.Options.Set("initial_points", 10 * problem.Dimension);
        for (int j = 0; j < problem.Dimension; j++)
        {
            definition.Parameters.Add(Parameter.Real($"x{j + 1}", problem.Lower[j], problem.Upper[j]));
        }

        return new Study(definition);
    }
}
