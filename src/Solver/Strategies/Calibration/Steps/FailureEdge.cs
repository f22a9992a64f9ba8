using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Calibration.Steps;

/// <summary>
/// The plane of widest margin between the failed and the completed runs near a point. Stepping up to it narrows the gap.
/// </summary>
internal static class FailureEdge
{
    /// <summary>The plane is moved this share of the margin towards the completed runs, since a failure teaches less.</summary>
    private const double Wariness = 0.4;

    /// <summary>
    /// A function that is positive on the failing side; null where the failures are few or scattered among good runs.
    /// </summary>
    public static SmoothFunction? Near(StudyContext context, Trial anchor)
    {
        History history = context.History;
        if (history.Failed.Count < 2 || !context.Options.Get(ModelOptions.LearnFailures))
        {
            return null;
        }

        int d = anchor.Unit.Length;
        Trial[] near = [.. history.Completed.Concat(history.Failed)
            .OrderBy(trial => context.Space.SquaredDistance(trial.Unit, anchor.Unit)).Take((8 * d) + 16)];
        for (; near.Count(trial => trial.State == TrialState.Failed) >= 2
            && near.Length > d + 2; near = near[..(near.Length * 3 / 4)])
        {
            if (Separate(anchor.Unit, near) is { } plane)
            {
                return (unit, gradient) =>
                {
                    plane.AsSpan(0, d).CopyTo(gradient);
                    return TensorPrimitives.Dot(gradient, unit) + plane[d];
                };
            }
        }

        return null;
    }

    /// <summary>The unit normal, then the offset.</summary>
    private static double[]? Separate(double[] origin, Trial[] near)
    {
        int d = origin.Length;
        double reach = near.Max(trial => TensorPrimitives.Distance<double>(trial.Unit, origin));
        double[] Offset(Trial trial) => [.. trial.Unit.Zip(origin, (to, from) => (to - from) / reach)];
        (double[], bool)[] scaled = [.. near.Select(trial => (Offset(trial), trial.State == TrialState.Failed))];
        if (!(reach > 0) || WidestMargin.Between(scaled, offsetWeight: 1e-2) is not { } plane)
        {
            return null;
        }

        plane[d] = ((plane[d] + Wariness) * reach) - TensorPrimitives.Dot<double>(plane.AsSpan(0, d), origin);
        TensorPrimitives.Divide(plane, TensorPrimitives.Norm<double>(plane.AsSpan(0, d)), plane);
        return plane.All(double.IsFinite) ? plane : null;
    }
}
