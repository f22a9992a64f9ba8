using System.Numerics.Tensors;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>Chooses the samples for a model, so that the cost of a suggestion stops growing with the study.</summary>
internal static class Thinning
{
    /// <summary>All of them if they fit; otherwise the better-ranked half of the room, and then the most remote, one by one.</summary>
    /// <param name="samples">Best first.</param>
    /// <param name="room">The most to keep.</param>
    public static Sample[] BestAndSpread(Sample[] samples, int room)
    {
        if (samples.Length <= room)
        {
            return samples;
        }

        var points = new PointSet([.. samples.Select(sample => sample.Unit)], samples[0].Unit.Length);
        double[] clearance = new double[samples.Length], distances = new double[samples.Length], gaps = new double[samples.Length];
        Array.Fill(clearance, double.MaxValue);
        var kept = new Sample[room];
        for (int k = 0; k < room; k++)
        {
            int chosen = k < room / 2 ? k : TensorPrimitives.IndexOfMax<double>(clearance);
            kept[k] = samples[chosen];
            Array.Clear(distances);
            for (int j = 0; j < points.Dimension; j++)
            {
                TensorPrimitives.Subtract(points.Data.AsSpan(j * points.Stride, points.Count), points[chosen][j], gaps);
                TensorPrimitives.MultiplyAdd<double>(gaps, gaps, distances, distances);
            }

            TensorPrimitives.Min<double>(clearance, distances, clearance);
            clearance[chosen] = -1;
        }

        return kept;
    }

    /// <summary>Feasible samples first, each kind by cost.</summary>
    public static Sample[] Ranked(IEnumerable<Sample> samples) =>
        [.. samples.OrderBy(sample => !sample.Trial.IsFeasible).ThenBy(sample => sample.Cost)];
}
