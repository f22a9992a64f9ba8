using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>
/// Synthetic compounds: each substituent adds a standard normal effect to the activity, and each compound departs from that
/// sum by a normal deviation of its own.
/// </summary>
internal sealed class CompoundLibrary
{
    public const double Deviation = 0.3;
    public const double Noise = 0.5;
    private readonly int[] sizes;
    private readonly double[] activities;

    /// <param name="seed">Fixes the activities.</param>
    /// <param name="sizes">The number of substituents at each site.</param>
    public CompoundLibrary(int seed, params int[] sizes)
    {
        this.sizes = sizes;
        var random = new RandomSource(seed, stream: 31);
        double[][] effects = [.. sizes.Select(size => Enumerable.Range(0, size).Select(_ => random.NextNormal()).ToArray())];
        activities = [.. Enumerable.Range(0, sizes.Aggregate((a, b) => a * b)).Select(index =>
            PointAt(index).Select((choice, site) => effects[site][(int)choice]).Sum() + (Deviation * random.NextNormal()))];
    }

    /// <summary>87,120 compounds, as many as the benzomorphans in Frazier (2014).</summary>
    public static int[] FullSize => [11, 11, 8, 9, 10];

    public int Count => activities.Length;

    public double Highest => activities.Max();

    public double[] PointAt(int index)
    {
        var point = new double[sizes.Length];
        for (int site = 0; site < sizes.Length; site++)
        {
            (index, point[site]) = Math.DivRem(index, sizes[site]);
        }

        return point;
    }

    public double Activity(IReadOnlyList<double> point) => activities[
        Enumerable.Range(0, sizes.Length).Reverse().Aggregate(0, (index, site) => (index * sizes[site]) + (int)point[site])];

    public double Assay(Trial trial) => Activity(trial.Point) + (Noise * new RandomSource(trial.Seed).NextNormal());

    public StudyDefinition Define(string method, int budget, int seed)
    {
        var definition = new StudyDefinition { Options = { Method = method, Budget = budget, Seed = seed, Maximize = true } };
        definition.Options.Set("noise", Noise);
        foreach ((int site, int size) in sizes.Index())
        {
            definition.Parameters.Add(Parameter.Categorical($"site{site + 1}", Enumerable.Range(1, size).Select(k => $"R{k}")));
        }

        return definition;
    }
}
