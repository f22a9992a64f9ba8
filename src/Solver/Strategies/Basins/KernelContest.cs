using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>Chooses the global kernel by marginal likelihood, unless the user has.</summary>
internal static class KernelContest
{
    // With this many runs the winner is plain, and fitting the losers again would be most of the work.
    private const int LargestContest = 150;

    /// <summary>
    /// Each with the lead in log likelihood that it needs, since a stronger assumption does more harm when wrong.
    /// </summary>
    private static readonly (KernelShape Shape, MemoKey Key, double Handicap)[] Entrants =
    [
        (KernelShape.Matern52, MemoKey.Objective, 0),
        (KernelShape.SquaredExponential, MemoKey.SmoothObjective, 1),
        (KernelShape.Additive, MemoKey.AdditiveObjective, 2),
    ];

    public static Surrogate Fit(StudyContext context, Memo memo, Sample[] samples)
    {
        int d = context.Space.Dimension, runs = context.History.Completed.Count;
        var usual = SurrogateFitter.ForObjective(context);

        // Ripples finer than the runs resolve are better smoothed over, so even an exact function may have a little noise.
        SurrogateFitter fitter = usual with
        {
            Settings = new FitSettings
            {
                NoiseRatio = usual.Settings.NoiseRatio ?? new LogPrior(1e-4, 3, 1e-9, 1),
                LengthScale = LogPrior.LengthScale(d) with { LogDeviation = 1, Centre = 0.18 * Math.Sqrt(d) },
                Pooling = 0.3,
            },
        };
        if (context.Options.Get(ModelOptions.Kernel) != "auto")
        {
            Surrogate chosen = fitter.Fit(samples, memo[MemoKey.Objective], runs);
            memo[MemoKey.Objective] = chosen.Memo;
            return chosen;
        }

        // In one dimension the additive kernel is the Matérn one.
        int holder = memo[MemoKey.KernelChoice] is [>= 0 and < 3] choice ? (int)choice[0] : 0;
        int[] field = samples.Length > LargestContest ? [holder] : [.. Enumerable.Range(0, d > 1 ? 3 : 2)];
        var fits = new Surrogate[Entrants.Length];
        context.Team.For(field.Length, (k, _) =>
        {
            (KernelShape shape, MemoKey key) = (Entrants[field[k]].Shape, Entrants[field[k]].Key);
            fits[field[k]] = (fitter with { Model = fitter.Model with { Shape = shape } }).Fit(samples, memo[key], runs);
        });
        Array.ForEach(field, k => memo[Entrants[k].Key] = fits[k].Memo);
        int winner = field.MinBy(k => fits[k].Score + Entrants[k].Handicap);
        memo[MemoKey.KernelChoice] = [winner];
        return fits[winner];
    }
}
