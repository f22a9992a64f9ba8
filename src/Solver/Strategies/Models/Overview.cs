using SimCoupledBO.Solver.Strategies.Basins;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>
/// The runs as the models behind queries see them. Beside a penalty such as 1e30 all real costs look alike, and beside the
/// nearly equal costs of a polished optimum all others look like penalties.
/// </summary>
internal static class Overview
{
    /// <summary>As far above the real costs as those spread, or +∞ where no run returned a penalty.</summary>
    public static double Ceiling(StudyContext context)
    {
        Sample[] runs = Thinning.Ranked(context.History.Completed.Select(trial => new Sample(trial, trial.Cost)));
        double[] costs = [.. Apart(context, runs).Select(sample => sample.Cost).Order()];
        double foot = Cliff.Foot(costs);
        return foot + (foot - costs.FirstOrDefault());
    }

    /// <summary>The objective's samples, best first, with penalties cut down to the ceiling.</summary>
    public static Sample[] Levelled(StudyContext context) => Thinning.Ranked(Sample.OfObjective(context, Ceiling(context)));

    /// <summary>Where a third of the samples or more crowd around others, one stands for each crowd.</summary>
    /// <param name="context">The study.</param>
    /// <param name="samples">Best first.</param>
    public static Sample[] Uncrowded(StudyContext context, Sample[] samples)
    {
        Sample[] apart = Apart(context, samples);
        return 3 * apart.Length <= 2 * samples.Length && apart.Length > context.Space.Dimension + 2 ? apart : samples;
    }

    /// <summary>Neighbours are no crowd where they average out noise, or are levels of a discrete space.</summary>
    private static Sample[] Apart(StudyContext context, Sample[] samples) =>
        context.IsNoisy || double.IsFinite(context.Space.Size) ? samples : Thinning.BestAndSpread(
            samples, context.Options.Get(ModelOptions.ModelPoints), 0.01 * Math.Sqrt(context.Space.Dimension));
}
