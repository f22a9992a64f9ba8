using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// The edge of a failing region near the origin, taken as the plane of widest margin between the runs that worked and
/// those that failed. Stepping part of the way across the margin closes in on the edge.
/// </summary>
internal static class FailureEdge
{
    // The margin runs from −1 to 1. Stepping to its middle would bisect fastest, but more than half the runs would fail.
    private const double Foothold = -0.8;

    /// <summary>A function that is at most 0 on the safe side; null unless a plane cuts off two failures or more.</summary>
    /// <param name="runs">Nearest first, without the origin, which worked.</param>
    public static SmoothFunction? Find((double[] Point, bool Failed)[] runs)
    {
        // A curved edge is a plane only nearby, so far runs are dropped until one fits.
        int d = runs[0].Point.Length;
        for (; runs.Count(run => run.Failed) >= 2 && runs.Length > d; runs = runs[..^(1 + (runs.Length / 8))])
        {
            double scale = TensorPrimitives.Norm<double>(runs.First(run => run.Failed).Point);
            (double[], bool)[] scaled = [.. runs.Select(run => (Array.ConvertAll(run.Point, x => x / scale), run.Failed))];
            if (WidestMargin.Between([.. scaled, (new double[d], false)], offsetWeight: 1e-4) is { } plane)
            {
                return (s, gradient) =>
                {
                    TensorPrimitives.Divide(plane.AsSpan(0, d), scale, gradient);
                    return TensorPrimitives.Dot(gradient, s) + plane[d] - Foothold;
                };
            }
        }

        return null;
    }
}
