using SimCoupledBO.Solver.Strategies.Basins;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>Beside a penalty such as 1e30 all real costs look alike, so the models behind queries cut it down.</summary>
internal static class Penalties
{
    /// <summary>The greatest cost that is no penalty, or +∞ where no run returned one.</summary>
    public static double Threshold(History history) => Cliff.Foot([.. history.Completed.Select(trial => trial.Cost).Order()]);

    /// <summary>The objective's samples, best first, with each penalty as far above the real costs as those spread.</summary>
    public static Sample[] Levelled(StudyContext context)
    {
        double foot = Threshold(context.History), ceiling = foot + (foot - context.History.Completed.Min(trial => trial.Cost));
        return Thinning.Ranked(Sample.OfObjective(context, ceiling));
    }
}
