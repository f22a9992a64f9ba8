using System.Numerics.Tensors;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>Chooses the samples for a model, so that the cost of a suggestion stops growing with the study.</summary>
internal static class Thinning
{
    /// <summary>All of them if they fit; otherwise the better-ranked half of the room, and then the most remote, one by one.</summary>
    /// <param name="samples">Best first.</param>
    /// <param name="room">The most to keep.</param>
    /// <param name="spacing">A sample this close to a kept one is dropped, so that a polished optimum counts as one point.</param>
    public static Sample[] BestAndSpread(Sample[] samples, int room, double spacing = 0)
    {
        if (samples.Length <= room && spacing == 0)
        {
            return samples;
        }

        var points = new PointSet([.. samples.Select(sample => sample.Unit)], samples[0].Unit.Length);
        double[] clearance = new double[samples.Length], distances = new double[samples.Length], gaps = new double[samples.Length];
        Array.Fill(clearance, double.MaxValue);
        var kept = new List<Sample>();
        for (int next = 0; kept.Count < room && next < samples.Length;)
        {
            bool byRank = kept.Count < room / 2 || samples.Length <= room;
            int chosen = byRank ? next++ : TensorPrimitives.IndexOfMax<double>(clearance);
            if (clearance[chosen] < spacing * spacing)
            {
                next = byRank ? next : samples.Length;
                continue;
            }

            kept.Add(samples[chosen]);
            Array.Clear(distances);
            for (int j = 0; j < points.Dimension; j++)
            {
                TensorPrimitives.Subtract(points.Data.AsSpan(j * points.Stride, points.Count), points[chosen][j], gaps);
                TensorPrimitives.MultiplyAdd<double>(gaps, gaps, distances, distances);
            }

            TensorPrimitives.Min<double>(clearance, distances, clearance);
            clearance[chosen] = -1;
        }

        return [.. kept];
    }

    /// <summary>Feasible samples first, each kind by cost.</summary>
    public static Sample[] Ranked(IEnumerable<Sample> samples) =>
        [.. samples.OrderBy(sample => !sample.Trial.IsFeasible).ThenBy(sample => sample.Cost)];
}
