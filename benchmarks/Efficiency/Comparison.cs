namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>The regret at the budget, beside the peers' in the same boxes.</summary>
internal static class Comparison
{
    public static void Print(string title, IEnumerable<Problem> problems, bool shifted, int seeds, Peer[] peers)
    {
        Console.WriteLine($"| {title} | d | Runs | auto | Within 1e-3 | {string.Concat(peers.Select(peer => $"{peer.Name} | "))}".TrimEnd());
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", 5 + peers.Length)) + "|");
        foreach (Problem problem in problems)
        {
            double[] Regrets(Func<Problem, int, double[]> run) =>
                Runs.BySeed(seeds, seed => problem.LogRegret(run(shifted ? problem.Shifted(seed) : problem, seed).Min()));

            double[] ours = Regrets((placed, seed) => Runs.Values(placed, Runs.Define(placed, seed)));
            IEnumerable<string> theirs = peers.Select(peer => $" {Runs.Median(Regrets((placed, seed) => peer.Values(placed, seed))):F1} |");
            Console.WriteLine(
                $"| {problem.Name} | {problem.Dimension} | {problem.Budget} | {Runs.Median(ours):F1} | {ours.Count(regret => regret <= -3)}/{seeds} |{string.Concat(theirs)}");
        }
    }
}
