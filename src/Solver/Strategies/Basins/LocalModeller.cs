using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;
using SimCoupledBO.Solver.Surrogates.Taylor;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// Fits rival local models and keeps the one that predicts the nearest runs best: on many runs, which suits a smooth
/// function; on few, which suits a rough one; and in the frame of the curvature, which suits a slanted valley.
/// </summary>
internal sealed class LocalModeller(StudyContext context, Vicinity near, double radius)
{
    // Rounds of learning the variances: from a guess, and from those of a neighbouring warp.
    private const int FreshRounds = 20;
    private const int WarmRounds = 6;

    private int Dimension => near.Dimension;

    /// <summary>The runs by which rivals are judged.</summary>
    private int Judges => Math.Min(near.Runs.Length, (int)(1.5 * Dimension) + 2);

    /// <summary>Null where the cost does not vary. The rung to start from next time comes with the model.</summary>
    public (LocalModel Model, int Rung)? OfCost(int rung)
    {
        // Halved, so that no difference overflows.
        double[] rises = [.. near.Runs.Select(run => (run.Cost / 2) - (near.Centre.Cost / 2))];
        int few = (int)((3.5 * Dimension) + 5);
        var rivals = new LocalModel?[2];
        context.Team.For(
            rises.Length > 1.2 * few ? 2 : 1,
            (k, _) => rivals[k] = Fit(k == 0 ? rises : rises[..few], null, k == 0 ? rung : 0, seeksWarp: true));
        if (rivals is not [{ } wide, var narrow])
        {
            return null;
        }

        LocalModel best = Better(wide, narrow, margin: 0);
        for (int pass = 0; pass < 2 && Dimension > 1 && best.Rounding(0.5 * radius) is { } map; pass++)
        {
            // The frame was fitted to the same runs that judge it, so it has to win by a margin.
            LocalModel? turned = Fit(rises[..best.Warp.Values.Length], map, best.Warp.Rung, seeksWarp: false);
            LocalModel winner = Better(best, turned, pass == 0 ? 0.5 * Dimension : 0);
            if (ReferenceEquals(winner, best))
            {
                break;
            }

            best = winner;
        }

        return (best, wide.Warp.Rung);
    }

    /// <summary>Null where the constraint does not vary. It is not warped, since its zero may lie far from the centre.</summary>
    public LocalModel? OfConstraint(int index)
    {
        double here = context.History.ConstraintsOf(near.Centre)[index];
        double[] rises = [.. near.Runs.Select(run => (context.History.ConstraintsOf(run)[index] / 2) - (here / 2))];
        return Fit(rises, null, 0, seeksWarp: false);
    }

    private LocalModel Better(LocalModel holder, LocalModel? rival, double margin) =>
        rival?.HeldOutScore(Judges) > holder.HeldOutScore(Judges) + margin ? rival : holder;

    /// <summary>A model of the nearest runs, as many as there are rises.</summary>
    private LocalModel? Fit(double[] rises, DenseMatrix? frame, int rung, bool seeksWarp)
    {
        double scale = Math.Abs(TensorPrimitives.MaxMagnitude<double>(rises));
        if (!(scale > 0))
        {
            return null;
        }

        DenseMatrix map = frame ?? DenseMatrix.Identity(Dimension);
        double[][] points = [.. near.Offsets.Take(rises.Length).Select(offset => LocalModel.Apply(map, offset, context.Algebra))];
        double reach = points.Max(point => TensorPrimitives.Norm<double>(point));
        Array.ForEach([.. points, map.Data], values => TensorPrimitives.Divide(values, reach, values));
        using var fit = new TaylorFit(new PointSet(points, Dimension), radius / reach, context.Algebra);
        (LocalWarp warp, double[] variances) = ChooseWarp(fit, Array.ConvertAll(rises, rise => rise / scale), rung, seeksWarp);
        return new LocalModel(fit.Condition(warp.Values, variances), map, warp, 2 * scale, context.Algebra);
    }

    /// <summary>By marginal likelihood, among the given rung, its neighbours and none.</summary>
    private static (LocalWarp Warp, double[] Variances) ChooseWarp(TaylorFit fit, double[] rises, int rung, bool seeks)
    {
        double Score(LocalWarp warp, double[] variances, int rounds) =>
            fit.Improve(warp.Values, variances, rounds) + warp.LogJacobian(rises.Length) - (0.5 * Math.Abs(warp.Rung));

        var first = new LocalWarp(rises, rung);
        double[] start = fit.Guess(first.Values);
        (LocalWarp Warp, double[] Variances, double Score) best = (first, start, Score(first, start, FreshRounds));
        int[] others = seeks ? [first.Rung - 1, first.Rung + 1, 0] : [];
        foreach (int other in others.Distinct().Where(other => other != first.Rung && Math.Abs(other) <= LocalWarp.HighestRung))
        {
            var warp = new LocalWarp(rises, other);
            double stretch = Math.Exp(2 * (warp.LogJacobian(rises.Length) - first.LogJacobian(rises.Length)) / rises.Length);
            double[] variances = Array.ConvertAll(start, variance => variance * stretch);
            double score = Score(warp, variances, WarmRounds);
            best = score > best.Score ? (warp, variances, score) : best;
        }

        return (best.Warp, best.Variances);
    }
}
