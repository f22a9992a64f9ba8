using MathNet.Numerics.Statistics;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Wisopt;

/// <summary>What each method reaches on the problems of its paper.</summary>
internal static class Reach
{
    private const int Seeds = 40;
    private static readonly (string, string) Noisy = ("noise", "unknown");
    private static readonly (string, string) Shared = ("common_random_numbers", "true");

    public static void Print()
    {
        Console.WriteLine($"Medians over {Seeds} seeds; a deterministic row has one run.\n");
        Console.WriteLine("| Problem | Method | Measure | Target | Median | 90th percentile | Runs |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        Problem exact = Problem.GoldsteinPrice(0);
        Row("", exact, "direct", 191, "share above 3", 1e-4, x => (exact.Truth(x) / 3) - 1);
        Row(", variance 10", Problem.GoldsteinPrice(10), "direct", 3000, "true value", 3.2, null, Noisy);
        Row(", variance 10", Problem.GoldsteinPrice(10), "wisopt", 3000, "true value", 3.2, null, Noisy);
        Row("", Problem.Rosenbrock(0), "uobyqa", 200, "distance", 1e-6, DistanceTo(1, 1), ("uobyqa_final_radius", "1e-7"));
        Row(", variance 0.01", Problem.Rosenbrock(0.01), "uobyqa", 1500, "true value", 0.15, null, Noisy);
        Row(", shared seeds", Problem.SamplePath, "uobyqa", 60_000, "distance", 0.01, DistanceTo(0.4162, 0.17495), Noisy, Shared);
        foreach (string name in new[] { "direct", "classification" })
        {
            (string, string) phase = ("wisopt_global_phase", name);
            Row($", by {name}", Problem.Ambulance, "wisopt", 5000, "true mean", 8.7, null, Noisy, phase);
            Row($", by {name}, shared seeds", Problem.Ambulance, "wisopt", 5000, "true mean", 8.7, null, Noisy, Shared, phase);
        }

        Row("", Problem.Ambulance, "classification", 5000, "true mean", 8.7, null, Noisy);
    }

    private static Func<IReadOnlyList<double>, double> DistanceTo(double a, double b) => x => double.Hypot(x[0] - a, x[1] - b);

    private static void Row(
        string variant, Problem problem, string method, int budget, string measure, double target,
        Func<IReadOnlyList<double>, double>? score, params (string, string)[] options)
    {
        List<double> scores = [], runs = [];
        for (int seed = 1; seed <= (options.Contains(Noisy) ? Seeds : 1); seed++)
        {
            StudyDefinition definition = problem.Define(method, budget, seed, options);
            if (method == "uobyqa")
            {
                definition.Guesses.Add([-1.2, 1]);
            }

            (Recommendation best, int spent) = problem.Solve(definition);
            scores.Add((score ?? problem.Truth)(best.Point));
            runs.Add(spent);
        }

        Console.WriteLine(
            $"| {problem.Name}{variant} | {method} | {measure} | {target:G3} | {scores.Median():G3}"
            + $"{(scores.Median() <= target ? "" : " (missed)")} | {scores.Percentile(90):G3} | {runs.Median():F0} |");
    }
}
