using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Spaces;

/// <summary>Designs in the unit cube with one point in each slice of every coordinate (McKay et al., 1979).</summary>
internal static class LatinHypercube
{
    public static double[][] Sample(int count, int dimension, RandomSource random)
    {
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[dimension])];
        int[] slices = [.. Enumerable.Range(0, count)];
        for (int j = 0; j < dimension; j++)
        {
            random.Shuffle<int>(slices);
            for (int i = 0; i < count; i++)
            {
                points[i][j] = (slices[i] + random.NextDouble()) / count;
            }
        }

        return points;
    }

    /// <summary>Of several designs, the one whose closest pair is farthest apart. Large ones are even enough as drawn.</summary>
    public static double[][] Spread(int count, int dimension, RandomSource random) => count > 200
        ? Sample(count, dimension, random)
        : Enumerable.Range(0, count > 40 ? 3 : 12).Select(_ => Sample(count, dimension, random)).MaxBy(ClosestPair)!;

    private static double ClosestPair(double[][] points)
    {
        double closest = double.PositiveInfinity;
        for (int i = 0; i < points.Length && points[i].Length > 0; i++)
        {
            for (int k = 0; k < i; k++)
            {
                closest = Math.Min(closest, TensorPrimitives.Distance<double>(points[i], points[k]));
            }
        }

        return closest;
    }
}
