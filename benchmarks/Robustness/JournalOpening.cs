using System.Diagnostics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Robustness;

/// <summary>How long a fresh scbo takes to open a journal of 10,000 trials in ten parameters, start-up included.</summary>
internal static class JournalOpening
{
    private const int Trials = 10_000, Dimension = 10;

    public static string Measure(string folder)
    {
        var definition = new StudyDefinition();
        (definition.Options.Method, definition.Options.Budget) = ("random", Trials);
        definition.Options.Journal = Path.Combine(folder, "journal.jsonl");
        Enumerable.Range(1, Dimension).ToList().ForEach(i => definition.Parameters.Add(Parameter.Real($"x{i}", 0, 1)));
        using (var study = new Study(definition))
        {
            study.Run(trial => [trial.Point.Sum(x => x * x)]);
        }

        File.WriteAllLines(
            Path.Combine(folder, "study.toml"),
            [
                "method = \"random\"", $"budget = {Trials + 100}", "[parameters]",
                .. definition.Parameters.Select(parameter => $"{parameter.Name} = {{ min = 0, max = 1 }}"),
            ]);
        return $"{Trials} trials: scbo status {Median("status", folder):F2} s; scbo ask, which resumes the study and "
            + $"rewrites trials.csv, {Median("ask", folder):F2} s";
    }

    private static double Median(string command, string folder) => Enumerable.Range(0, 5).Select(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        using var run = new ScboProcess([command, folder]);
        return run.Wait() == 0 ? Stopwatch.GetElapsedTime(start).TotalSeconds : throw new InvalidOperationException(run.Log);
    }).Order().ElementAt(2);
}
