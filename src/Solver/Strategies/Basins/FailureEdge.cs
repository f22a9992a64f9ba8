using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// The edge of a failing region near the origin, taken as the plane of widest margin between the runs that worked and
/// those that failed. Stepping part of the way across the margin bisects for the edge.
/// </summary>
internal static class FailureEdge
{
    /// <summary>A function that is at most 0 on the safe side, or null where the nearest runs admit no plane.</summary>
    /// <param name="runs">Nearest first, without the origin, which worked.</param>
    public static SmoothFunction? Find((double[] Point, bool Failed)[] runs)
    {
        int nearestFailure = Array.FindIndex(runs, run => run.Failed);
        if (nearestFailure < 0)
        {
            return null;
        }

        // A curved edge is a plane only nearby, so far runs are dropped until one fits.
        int d = runs[0].Point.Length;
        for (int count = runs.Length; runs.Take(count).Count(run => run.Failed) >= 2 && count > 1 * d; count -= 1 + (count / 8))
        {
            double scale = TensorPrimitives.Norm<double>(runs[nearestFailure].Point);
            if (Separate(runs[..count], scale) is { } plane)
            {
                double shift = 0.6;
                return (s, gradient) =>
                {
                    TensorPrimitives.Divide(plane.AsSpan(0, d), scale, gradient);
                    return TensorPrimitives.Dot(gradient, s) + plane[d] + shift;
                };
            }
        }

        return null;
    }

    /// <summary>w and b such that w·x/scale + b is at most −1 where runs worked and at least 1 where they failed.</summary>
    private static double[]? Separate((double[] Point, bool Failed)[] runs, double scale)
    {
        int d = runs[0].Point.Length;
        var program = new QuadraticProgram(d + 1);
        foreach ((double[] point, bool failed) in runs.Append((new double[d], false)))
        {
            double sign = failed ? -1 : 1;
            program.AddRow([.. point.Select(x => sign * x / scale), sign], -1);
        }

        var hessian = new DenseMatrix(d + 1, d + 1);
        for (int j = 0; j <= d; j++)
        {
            hessian[j, j] = j < d ? 1 : 1e-4;
        }

        return program.Solve(hessian, new double[d + 1]);
    }
}
