using MathNet.Numerics.Statistics;
using SimCoupledBO.Benchmarks.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Wisopt;

/// <summary>The Gaussian process against wisopt as the budget grows: the measurement behind the choice that auto makes.</summary>
internal static class Crossover
{
    private const int Seeds = 5;
    private static readonly int[] Budgets = [300, 1000, 2000, 5000];
    private static readonly (string, string) Noisy = ("noise", "unknown");

    public static void Print()
    {
        Console.WriteLine($"Median true value of the recommendation over {Seeds} seeds.\n");
        Console.WriteLine($"| Problem (parameters) | Method | {string.Join(" | ", Budgets)} | ms a trial |");
        Console.WriteLine("|---|---|---|---|---|---|");
        Problem[] problems = [Problem.GoldsteinPrice(10), Problem.Branin(1), Problem.Ambulance, Problem.StyblinskiTang(25, 8)];
        foreach (Problem problem in problems)
        {
            Row(problem, "Gaussian process", Budgets[^1], seed => Continued(problem, seed));
            Row(problem, "wisopt", Budgets.Sum(), seed =>
                [.. Budgets.Select(budget => problem.Solve(problem.Define("wisopt", budget, seed, Noisy)).Best)]);
        }
    }

    /// <summary>The Gaussian process hardly plans by its budget, so one study serves for all of them.</summary>
    private static Recommendation[] Continued(Problem problem, int seed)
    {
        using var study = new Study(problem.Define("auto", Budgets[0], seed, Noisy, ("wisopt_from_budget", "1e9")));
        return Array.ConvertAll(Budgets, budget =>
        {
            study.SetOption("budget", $"{budget}");
            return study.Run(problem.Run);
        });
    }

    private static void Row(Problem problem, string method, int trials, Func<int, Recommendation[]> solve)
    {
        Recommendation[][] results = [];
        double seconds = CpuTime.Of(() => results = [.. Enumerable.Range(1, Seeds).Select(solve)]);
        IEnumerable<string> medians =
            Budgets.Select((_, b) => $"{results.Select(bests => problem.Truth(bests[b].Point)).Median():G3}");
        double milliseconds = 1000 * seconds / Seeds / trials;
        Console.WriteLine(
            $"| {problem.Name} ({problem.Dimension}) | {method} | {string.Join(" | ", medians)} | {milliseconds:F2} |");
    }
}
