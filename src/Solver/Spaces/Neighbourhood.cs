using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Spaces;

/// <summary>Random admissible points, anywhere or near a given one. Those that cannot be repaired are left out.</summary>
internal sealed class Neighbourhood(SearchSpace space, double[] lengthScales)
{
    private const double LongestReach = 0.5;
    private const double ShortestReach = 5e-5;

    public IEnumerable<double[]> Anywhere(int count, RandomSource random) =>
        LatinHypercube.Sample(count, space.Dimension, random).Where(unit => space.TryRepair(unit));

    /// <summary>
    /// At distances that are even in the logarithm, over four decades of the length scales. So however well the best point
    /// is known, some of these lie about as far from it as the next result may move it.
    /// </summary>
    public IEnumerable<double[]> Around(double[] centre, int count, RandomSource random)
    {
        for (int k = 0; k < count; k++)
        {
            double reach = LongestReach * Math.Pow(ShortestReach / LongestReach, (k + random.NextDouble()) / count);
            double[] unit = [.. centre];
            foreach ((int j, Axis axis) in space.Axes.Index())
            {
                if (!axis.IsCategorical)
                {
                    unit[j] += reach * Math.Min(lengthScales[j], 1) * random.NextNormal();
                }

                if (axis.IsDiscrete && random.NextDouble() * space.Dimension < 0.5)
                {
                    long beside = Math.Clamp(axis.LevelOf(unit[j]) + (2 * random.Next(2)) - 1, 0, axis.Levels - 1);
                    unit[j] = axis.IsCategorical ? random.NextDouble() : axis.UnitOf(beside);
                }
            }

            if (space.TryRepair(unit))
            {
                yield return unit;
            }
        }
    }
}
