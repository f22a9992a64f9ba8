using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Solver.Strategies.SurrogateManagement;

/// <summary>
/// The mesh of a mesh adaptive direct search. It shrinks faster than the poll, whose directions so become dense.
/// </summary>
internal sealed class Mesh(SearchSpace space, double[] origin, int level)
{
    private const int MostChoicesPolled = 16;

    public double PollSize { get; } = Math.ScaleB(0.25, -level);

    private double Spacing { get; } = Math.ScaleB(0.25, -2 * level);

    /// <summary>The nearest admissible point of the mesh, where the faces of the cube count as part of it; or null.</summary>
    public double[]? Round(double[] unit)
    {
        double[] rounded = [.. unit.Select((x, j) =>
            space.Axes[j].IsDiscrete || x is <= 0 or >= 1 ? x : origin[j] + (Spacing * Math.Round((x - origin[j]) / Spacing)))];
        return space.TryRepair(rounded) ? rounded : null;
    }

    /// <summary>
    /// Steps both ways along the columns of a random reflection, and to the next levels of discrete parameters.
    /// </summary>
    public IEnumerable<double[]> Poll(RandomSource random)
    {
        int[] real = [.. Enumerable.Range(0, space.Dimension).Where(j => !space.Axes[j].IsDiscrete)];
        double[] normal = [.. real.Select(_ => random.NextNormal())];
        double squaredLength = normal.Sum(x => x * x);
        return Enumerable.Range(0, real.Length)
            .Select(i => normal.Select((x, k) => (i == k ? 1 : 0) - (2 * x * normal[i] / squaredLength)).ToArray())
            .SelectMany(column => new[] { Step(real, column, 1), Step(real, column, -1) })
            .Concat(OtherLevels())
            .Where(unit => unit.All(x => x is >= 0 and <= 1) && space.TryRepair(unit));
    }

    private double[] Step(int[] real, double[] column, int sign)
    {
        double[] moved = [.. origin];
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(column));
        foreach ((int k, int j) in real.Index())
        {
            moved[j] += sign * Spacing * Math.Round(PollSize / Spacing * column[k] / largest);
        }

        return moved;
    }

    private IEnumerable<double[]> OtherLevels()
    {
        foreach ((int j, Axis axis) in space.Axes.Index().Where(entry => entry.Item.IsDiscrete))
        {
            long own = axis.LevelOf(origin[j]), stride = Math.Max(1, (long)(PollSize * axis.Levels));
            IEnumerable<long> steps = axis.IsCategorical
                ? Enumerable.Range(1, MostChoicesPolled).Select(step => (own + step) % axis.Levels)
                : [own - stride, own + stride];
            foreach (long other in steps.Distinct().Where(other => other >= 0 && other < axis.Levels))
            {
                yield return [.. origin[..j], axis.UnitOf(other), .. origin[(j + 1)..]];
            }
        }
    }
}
