using System.Numerics.Tensors;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>Chooses the samples for a model, so that the cost of a suggestion stops growing with the study.</summary>
internal static class Thinning
{
    /// <summary>
    /// All of them if they fit; otherwise the better-ranked half of the room, and then the most remote, one by one.
    /// </summary>
    /// <param name="samples">Best first.</param>
    /// <param name="room">The most to keep.</param>
    /// <param name="spacing">A sample this close to a kept one is dropped, so a polished optimum counts as one point.</param>
    public static Sample[] BestAndSpread(Sample[] samples, int room, double spacing = 0) => samples.Length <= room && spacing == 0
        ? samples
        : Choose(samples, samples.Length <= room ? room : room / 2, room, spacing);

    /// <summary>The first, and then the most remote, one by one, while any point is left that is new.</summary>
    public static Sample[] Spread(Sample[] samples, int room) => Choose(samples, 1, room, PointIndex.Tolerance);

    /// <summary>Feasible samples first, each kind by cost.</summary>
    public static Sample[] Ranked(IEnumerable<Sample> samples) =>
        [.. samples.OrderBy(sample => !sample.Trial.IsFeasible).ThenBy(sample => sample.Cost)];

    private static Sample[] Choose(Sample[] samples, int byRank, int room, double spacing)
    {
        var distances = new Distances(samples);
        var clearance = new double[samples.Length];
        Array.Fill(clearance, double.MaxValue);
        var kept = new List<Sample>();
        bool TryKeep(int index)
        {
            if (clearance[index] < spacing * spacing)
            {
                return false;
            }

            kept.Add(samples[index]);
            TensorPrimitives.Min(clearance, distances.From(samples[index].Unit), clearance);
            clearance[index] = -1;
            return true;
        }

        for (int next = 0; next < samples.Length && kept.Count < byRank; next++)
        {
            TryKeep(next);
        }

        while (kept.Count < room && TryKeep(Array.IndexOf(clearance, TensorPrimitives.Max<double>(clearance))))
        {
        }

        return [.. kept];
    }
}
