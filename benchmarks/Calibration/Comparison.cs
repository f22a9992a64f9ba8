using MathNet.Numerics.Statistics;
using SimCoupledBO.Benchmarks.Calibration.Problems;

namespace SimCoupledBO.Benchmarks.Calibration;

/// <summary>A table of the runs that the default method and SciPy need on the same problems.</summary>
internal static class Comparison
{
    public static void Run(string title, Family[] families, int seeds)
    {
        using SciPy? sciPy = SciPy.Start();
        Console.WriteLine($"\n{title}: median runs to within 0.1 of the least χ², and the seeds of {seeds} that get there");
        Console.WriteLine($"{"",-20} {"ours",6} {"seeds",5} {"stops",6} {"error",7} {"SciPy",6} {"seeds",5} {"DFO-LS",6}");
        (double Ours, double Error, double SciPy)[] rows = [.. families.Select(family => Row(family, seeds, sciPy))];
        Console.WriteLine(
            $"Geometric means, a median beyond the budget taken as the budget: "
            + $"ours {Attempt.GeometricMean(rows.Select(row => row.Ours)):F1}, "
            + $"SciPy {Attempt.GeometricMean(rows.Select(row => row.SciPy)):F1}");
        Console.WriteLine(
            $"Standard errors within 10 % (the median seed's worst parameter) on {rows.Count(row => row.Error <= 0.1)} "
            + $"of {rows.Count(row => !double.IsNaN(row.Error))}");
        if (families.All(family => family.DfoLs is not null))
        {
            double ratio = Attempt.GeometricMean(rows.Zip(families, (row, family) => row.Ours / family.DfoLs!.Value));
            Console.WriteLine($"Ours over DFO-LS (recorded, not run here): {ratio:F2}");
        }
    }

    /// <summary>The price of keeping several trials pending.</summary>
    public static void RunInParallel(Family[] families, int seeds, int workers)
    {
        double Runs(int pending) => Attempt.GeometricMean(families.Select(family => Statistics.Median(
            Enumerable.Range(1, seeds).Select(seed => Attempt.Run(family.Draw(seed), seed, pending).Reached))));
        Console.WriteLine(
            $"\n{workers} trials pending: {Runs(workers) / Runs(1):F2} times the sequential runs, on {families.Length} problems");
    }

    private static (double Ours, double Error, double SciPy) Row(Family family, int seeds, SciPy? sciPy)
    {
        Problem[] problems = [.. Enumerable.Range(1, seeds).Select(family.Draw)];
        Attempt[] attempts = [.. problems.Select((problem, k) => Attempt.Run(problem, k + 1))];
        double[] theirs = sciPy is null ? [] : [.. problems.Select((problem, k) => sciPy.RunsToReach(problem, k + 1))];
        double ours = Statistics.Median(attempts.Select(attempt => attempt.Reached)), peer = Statistics.Median(theirs);
        double error = Statistics.Median(attempts.Select(attempt => attempt.ErrorOfErrors).Where(value => !double.IsNaN(value)));
        string Runs(double runs) => double.IsNaN(runs) ? "" : double.IsFinite(runs) ? $"{runs}" : $">{problems[0].Budget}";
        Console.WriteLine($"{family.Name,-20} {Runs(ours),6} {attempts.Count(attempt => double.IsFinite(attempt.Reached)),5} "
            + $"{Statistics.Median(attempts.Select(attempt => (double)attempt.Finished)),6} "
            + $"{(double.IsNaN(error) ? "" : $"{error:P1}"),7} "
            + $"{Runs(peer),6} {theirs.Count(double.IsFinite),5} {family.DfoLs,6}");
        return (Math.Min(ours, problems[0].Budget), error, Math.Min(peer, problems[0].Budget));
    }
}
