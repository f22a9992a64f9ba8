using SimCoupledBO.Benchmarks.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Wisopt;

/// <summary>The processor time and memory that a method needs for each trial, without a journal.</summary>
internal static class Overhead
{
    private static readonly (string, string) Noisy = ("noise", "unknown");

    public static void Print()
    {
        Console.WriteLine("| Method | Parameters | Trials | ms a trial | Bytes a trial: at 12,500 | At the end |");
        Console.WriteLine("|---|---|---|---|---|---|");
        Row("select-best, 100 systems", "select-best", 2, Noisy, ("select_confidence", "1"));
        foreach (int n in new[] { 2, 10 })
        {
            Row("direct, no noise", "direct", n);
            Row("direct", "direct", n, Noisy);
            Row("classification", "classification", n, Noisy);
            Row("uobyqa", "uobyqa", n, Noisy, ("max_replications", "10000"));
            Row("uobyqa, shared seeds", "uobyqa", n, Noisy, ("common_random_numbers", "true"));
            Row("wisopt", "wisopt", n, Noisy);
        }
    }

    private static void Row(string label, string method, int dimension, params (string, string)[] options)
    {
        const int Budget = 50_000;
        Problem problem = Problem.StyblinskiTang(options.Contains(Noisy) ? 25 : 0, dimension);
        StudyDefinition definition = problem.Define(method, Budget, seed: 1, options);
        for (int i = 0; i < 100 && method == "select-best"; i++)
        {
            definition.Candidates.Add([(i % 10) - 4.5, (i / 10) - 4.5]);
        }

        long before = GC.GetTotalMemory(forceFullCollection: true);
        using var study = new Study(definition);
        double BytesEach() => (double)(GC.GetTotalMemory(forceFullCollection: true) - before) / study.TrialCount;
        double RunTo(int trials) => CpuTime.Of(() =>
        {
            while (study.TrialCount < trials && study.Ask() is { } trial)
            {
                // Noise that grows with x₁ leaves shared seeds something to average.
                double truth = problem.Truth(trial.Point);
                study.Tell(trial.Id, truth + ((problem.Run(trial)[0] - truth) * (1 + (trial.Point[0] / 10))));
            }

            _ = study.Best();
        });

        double seconds = RunTo(Budget / 4), early = BytesEach();
        seconds += RunTo(Budget);
        double milliseconds = 1000 * seconds / study.TrialCount;
        Console.WriteLine($"| {label} | {dimension} | {study.TrialCount} | {milliseconds:F3} | {early:F0} | {BytesEach():F0} |");
    }
}
