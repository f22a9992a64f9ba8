using MathNet.Numerics.Statistics;
using SimCoupledBO.Cli;
using SimCoupledBO.Cli.Terminal;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>The calibration of Noè and Husmeier (2018, section 7), by the study files in examples/pulmonary.</summary>
internal static class PulmonaryExperiments
{
    private static readonly (string Name, double Truth, double Tolerance)[] Targets =
        [("fL", 2.6e5, 0.12), ("fS", 5e4, 0.03), ("xi", 2.76, 0.003)];

    public static Experiment[] All =>
    [
        new("pulmonary", "three parameters of the pulmonary model from 100 runs (table 5)", seeds => Calibrate(seeds ?? 20)),
        new("failures", "the same in a box where runs fail (algorithm 2)", seeds => Failures(seeds ?? 10)),
    ];

    private static bool Calibrate(int seeds)
    {
        Result[] results = [];
        double seconds = CpuTime.Of(() => results = Run("scaled-ei.toml", seeds));
        Experiment.Header("Parameter", "Truth", "Mean", "Standard error", "Largest error", "Allowed");
        foreach ((int j, (string name, double truth, double tolerance)) in Targets.Index())
        {
            double[] found = [.. results.Select(result => result.Best.Point[j])];
            Experiment.Row(
                name,
                $"{truth}",
                $"{found.Mean():G6}",
                $"{found.StandardDeviation() / Math.Sqrt(seeds):G2}",
                $"{found.Max(value => Math.Abs((value / truth) - 1)):P2}",
                $"{tolerance:P1}");
        }

        double[] misfits = [.. results.Select(result => result.Best.Value)];
        Console.WriteLine($"\nχ²: median {misfits.Median():0.0}, worst {misfits.Max():0.0}; {seconds / seeds:0.0} s a study.");
        int hits = results.Count(result => result.IsOnTarget);
        return Experiment.Target($"Within what is allowed for 95 % of seeds ({hits} of {seeds})", hits >= 0.95 * seeds);
    }

    private static bool Failures(int seeds)
    {
        Experiment.Header("Learns failures", "Mean failed runs", "Most", "On target", "Median χ²");
        foreach (string learns in new[] { "true", "false" })
        {
            Result[] results = Run("wide.toml", seeds, "--method", "scaled-ei", "--learn-failures", learns);
            Experiment.Row(
                learns,
                $"{results.Average(result => result.Failures):0.0}",
                $"{results.Max(result => result.Failures)}",
                $"{results.Count(result => result.IsOnTarget)} of {seeds}",
                $"{results.Select(result => result.Best.Value).Median():0.0}");
        }

        return true;
    }

    private static Result[] Run(string file, int seeds, params string[] flags) => [.. Enumerable.Range(1, seeds).Select(seed =>
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("scbo-papers-");
        try
        {
            using var log = new StringWriter();
            string[] arguments = ["run", $"examples/pulmonary/{file}", "--seed", $"{seed}", "--out", folder.FullName, .. flags];
            if (Application.Run(arguments, new Streams(TextWriter.Null, TextWriter.Synchronized(log))) != 0)
            {
                throw new InvalidOperationException($"The study did not run; start this from the root of the checkout.\n{log}");
            }

            using var study = Study.Read(Path.Combine(folder.FullName, "journal.jsonl"));
            return new Result(study.Best(), study.Failures);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    })];

    private sealed record Result(Recommendation Best, int Failures)
    {
        public bool IsOnTarget =>
            Targets.Zip(Best.Point).All(pair => Math.Abs((pair.Second / pair.First.Truth) - 1) <= pair.First.Tolerance);
    }
}
