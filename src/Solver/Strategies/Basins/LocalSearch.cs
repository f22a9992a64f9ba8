using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>A step that a local model proposes.</summary>
/// <param name="Unit">The point.</param>
/// <param name="Gain">The improvement that it expects there, in units of cost.</param>
/// <param name="Hope">The same, one deviation higher.</param>
/// <param name="Rung">The warp for the next step to start from.</param>
internal sealed record LocalStep(double[] Unit, double Gain, double Hope, int Rung);

/// <summary>Finds the step to the least optimistic bound of a local model, subject to everything known to constrain it.</summary>
internal sealed class LocalSearch(StudyContext context, Vicinity near, double radius, IReadOnlySet<Trial> broken)
{
    // In standard deviations: the optimism of a step, of one beside pending runs, and the clearance from a constraint.
    private const double Optimism = 1;
    private const double OptimismInCompany = 1.5;
    private const double Clearance = 0.7;

    // An edge is trusted for this many trials after a failure near it.
    private const int EdgeMemory = 6;
    private readonly LocalModeller modeller = new(context, near, radius);

    private History History => context.History;

    private SearchSpace Space => context.Space;

    /// <summary>Null where the model finds nothing new to run.</summary>
    public LocalStep? Propose(int rung, RandomSource random)
    {
        if (near.Runs.Length == 0 || modeller.OfCost(rung) is not var (fitted, nextRung))
        {
            return null;
        }

        double[][] pending = [.. near.ByDistance(History.Pending).Take(50)
            .Where(entry => entry.Distance < 3 * radius)
            .Select(entry => near.ToLocal(entry.Trial.Unit))];
        LocalModel model = fitted.Discounting(pending);
        var problem = new TrustRegionProblem(model, radius, [.. OutputConstraints(), .. LinearConstraints(), .. Edge()], random);

        // What the last run teaches comes too late to be of use.
        double optimism = pending.Length > 0 ? OptimismInCompany : context.Remaining <= 1 ? 0 : Optimism;
        foreach (double[] step in Steps(problem, optimism))
        {
            double[] unit = near.ToUnit(step);
            double clearance = 0.05 * TensorPrimitives.Norm<double>(step);
            bool isApart = pending.All(other => TensorPrimitives.Distance<double>(other, step) > clearance);
            if (isApart && step.All(double.IsFinite) && Space.TryRepair(unit) && !History.Repeats(unit))
            {
                return new LocalStep(unit, -model.Scale * model.Bound(0, step), -model.Scale * model.Bound(-1, step), nextRung);
            }
        }

        return null;
    }

    /// <summary>
    /// The best steps first. Discrete parameters are rounded or moved by a level, and the others solved for again.
    /// </summary>
    private IEnumerable<double[]> Steps(TrustRegionProblem problem, double optimism)
    {
        double[] lower = near.ToLocal(new double[Space.Dimension]), upper = near.ToLocal([.. Space.Axes.Select(_ => 1.0)]);
        var relaxed = new double[near.Dimension];
        problem.Solve(optimism, lower, upper, relaxed);
        int[] discrete = [.. Enumerable.Range(0, near.Dimension).Where(k => Space.Axes[near.Axes[k]].IsDiscrete)];
        if (discrete.Length == 0)
        {
            return [relaxed];
        }

        (double[] Step, double Value) Settle(double[] unit)
        {
            double[] step = near.ToLocal(unit);
            Array.ForEach(discrete, k => lower[k] = upper[k] = step[k]);
            return (step, problem.Solve(optimism, lower, upper, step));
        }

        double[] rounded = near.ToUnit(relaxed);
        Space.Snap(rounded);
        IEnumerable<double[]> moved = discrete.Take(10)
            .SelectMany(k => new[] { Moved(rounded, near.Axes[k], -1), Moved(rounded, near.Axes[k], 1) });
        return moved.Prepend(rounded).Select(Settle)
            .Where(entry => entry.Value < 0 && problem.Admits(entry.Step))
            .OrderBy(entry => entry.Value)
            .Select(entry => entry.Step);
    }

    private double[] Moved(double[] unit, int coordinate, int levels)
    {
        Axis axis = Space.Axes[coordinate];
        double[] moved = [.. unit];
        moved[coordinate] = axis.UnitOf(Math.Clamp(axis.LevelOf(unit[coordinate]) + levels, 0, axis.Levels - 1));
        return moved;
    }

    /// <summary>
    /// Each keeps clear of its limit by most of a deviation, so steps land inside and close in as the model sharpens.
    /// </summary>
    private IEnumerable<SmoothFunction> OutputConstraints()
    {
        for (int k = 0; k < History.ConstraintCount; k++)
        {
            if (modeller.OfConstraint(k) is { } model)
            {
                double here = (History.ConstraintsOf(near.Centre)[k] / model.Scale) + 1e-13;
                yield return (s, gradient) => here + model.Bound(Clearance, s, gradient);
            }
        }
    }

    // Rounding alone must not make the two sides of an equality contradict each other.
    private IEnumerable<SmoothFunction> LinearConstraints() =>
        Space.Polytope.Rows.Select(row => near.Wrap((unit, gradient) => row(unit, gradient) - 1e-15));

    /// <summary>Failures may be random, so an edge is trusted only while failures keep confirming it.</summary>
    private IEnumerable<SmoothFunction> Edge()
    {
        (Trial Trial, double Distance)[] runs = [.. near.ByDistance(near.Runs.Concat(broken)).Take(10 * (near.Dimension + 1))];
        int recent = History.Count - History.Pending.Count - EdgeMemory;
        bool isConfirmed = runs.Any(run => broken.Contains(run.Trial) && run.Trial.Id > recent);
        return isConfirmed
            && FailureEdge.Find([.. runs.Select(run => (near.ToLocal(run.Trial.Unit), broken.Contains(run.Trial)))]) is { } edge
            ? [edge]
            : [];
    }
}
