using MathNet.Numerics.Statistics;

namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>The regret at the budget, beside the peers' in the same boxes.</summary>
internal static class Comparison
{
    public static void Print(string title, IEnumerable<Problem> problems, bool shifted, int seeds, Peer[] peers)
    {
        string names = string.Concat(peers.Select(peer => $"{peer.Name} | "));
        Console.WriteLine($"| {title} | d | Runs | auto | Within 1e-3 | {names}".TrimEnd());
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", 5 + peers.Length)) + "|");
        foreach (Problem problem in problems)
        {
            double[] Regrets(Func<Problem, int, double[]> run) =>
                Runs.BySeed(seeds, seed => problem.LogRegret(run(shifted ? problem.Shifted(seed) : problem, seed).Min()));

            double[] ours = Regrets((placed, seed) => Runs.Values(placed, Runs.Define(placed, seed)));
            IEnumerable<string> theirs =
                peers.Select(peer => $" {Statistics.Median(Regrets((placed, seed) => peer.Values(placed, seed))):F1} |");
            int hits = ours.Count(regret => regret <= -3);
            Console.WriteLine(
                $"| {problem.Name} | {problem.Dimension} | {problem.Budget} | {ours.Median():F1} "
                + $"| {hits}/{seeds} |{string.Concat(theirs)}");
        }
    }
}
