using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>
/// Fits a surrogate, starting from the memo of the one before. Hyperparameters move little with one more run among many,
/// so they are searched again only as the runs grow by a share, and each search tries one neighbouring warp.
/// </summary>
internal sealed record SurrogateFitter(ProcessModel Model, FitSettings Settings)
{
    private const double GrowthBetweenSearches = 0.04;
    private const int WarmEvaluations = 12;

    // A first search on this many points finds the warp and rough length scales for a fraction of the cost.
    private const int PilotPoints = 100;

    /// <summary>A given map. Without one the costs are standardized, and warped if <see cref="LearnsWarp"/>.</summary>
    public OutputMap? Map { get; init; }

    public bool LearnsWarp { get; init; }

    /// <summary>Whether the costs scatter from run to run, which limits how sharp a warp may be.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>A fitter for the objective as the options describe it.</summary>
    /// <param name="context">The study.</param>
    /// <param name="mayWarp">Whether the option <c>transform</c> at auto stands for a learned warp, or for none.</param>
    /// <param name="preferred">The kernel that the option <c>kernel</c> at auto stands for.</param>
    public static SurrogateFitter ForObjective(StudyContext context, bool mayWarp = true, KernelShape? preferred = null)
    {
        string transform = context.Options.Get(ModelOptions.Transform);
        double sign = context.ToValue(1);
        bool isPositive = context.History.Completed.All(trial => trial.Value > 0);
        if (!isPositive && transform is "log" or "sqrt")
        {
            context.Warn(
                $"The transform '{transform}' needs a positive objective, so it was dropped when a run gave one that is not.");
        }

        bool wantsPower = transform is "log" or "sqrt" || (transform == "auto" && context.Misfit?.IsNonNegative == true);
        bool isPower = isPositive && wantsPower;
        var settings = new FitSettings { NoiseRatio = context.LearnsNoise ? LogPrior.UnknownNoise : null };
        return new SurrogateFitter(ModelOptions.ProcessOf(context, preferred), settings)
        {
            Map = isPower
                ? new PowerTransform(transform != "sqrt", sign, context.History.Completed.Select(trial => trial.Cost))
                : null,
            LearnsWarp = !isPower && mayWarp && transform != "none",
            IsNoisy = context.IsNoisy,
        };
    }

    /// <summary>The samples as a process sees them. Noise is carried through the map by its slope.</summary>
    public static TrainingSet Mapped(PointSet points, Sample[] samples, OutputMap map)
    {
        double[] slopes = [.. samples.Select(sample => map.Slope(sample.Cost))];
        double typical = slopes.Order().ElementAt(slopes.Length / 2);
        return new TrainingSet(points, [.. samples.Select(sample => map.Forward(sample.Cost))])
        {
            KnownVariances = [.. samples.Select((sample, i) =>
                sample.KnownVariance > 0 ? Math.Min(sample.KnownVariance * slopes[i] * slopes[i], 1e12) : 0)],
            NoiseShares = [.. samples.Select((sample, i) => sample.NoiseShare * Math.Pow(slopes[i] / typical, 2))],
        };
    }

    /// <param name="samples">At least one.</param>
    /// <param name="memo">That of the previous surrogate of the same quantity, or empty.</param>
    /// <param name="runs">How many runs the samples were chosen from.</param>
    public Surrogate Fit(Sample[] samples, double[] memo, int runs)
    {
        var points = new PointSet([.. samples.Select(sample => sample.Unit)], Model.Dimension);
        bool isWarm = memo.Length == Model.Dimension + 5 && memo.All(double.IsFinite) && runs < 2 * memo[0];
        (double searchedAt, double searches) = isWarm ? (memo[0], memo[1]) : (0, 0);
        Choice choice;
        if (!isWarm)
        {
            choice = FromScratch(points, samples);
        }
        else if (runs < searchedAt * (1 + GrowthBetweenSearches))
        {
            return Build(Try(points, samples, (int)memo[2], memo[3..], evaluations: 1), samples, searchedAt, searches);
        }
        else
        {
            choice = Try(points, samples, (int)memo[2], memo[3..], WarmEvaluations);
            choice = Better(choice, TryAlternative(points, samples, choice, (int)searches));
        }

        return Build(choice, samples, runs, searches + 1);
    }

    private static Choice Better(Choice a, Choice? b) => b?.Score < a.Score ? b : a;

    private Surrogate Build(Choice choice, Sample[] samples, double searchedAt, double searches) =>
        new(new GaussianProcess(Model, choice.Data, choice.Fit.Hyperparameters), choice.Map, samples)
        {
            Memo = [searchedAt, searches, choice.Rung, .. choice.Fit.Theta],
            Score = choice.Score,
        };

    private Choice FromScratch(PointSet points, Sample[] samples)
    {
        if (samples.Length > 1.5 * PilotPoints)
        {
            Sample[] few = [.. Enumerable.Range(0, PilotPoints).Select(k => samples[k * samples.Length / PilotPoints])];
            Choice pilot = FromScratch(new PointSet([.. few.Select(sample => sample.Unit)], Model.Dimension), few);
            return Try(points, samples, pilot.Rung, pilot.Fit.Theta, Settings.MaxEvaluations);
        }

        Choice best = Try(points, samples, 0, null, Settings.MaxEvaluations);
        foreach (int stride in LearnsWarp ? (ReadOnlySpan<int>)[2, -2] : [])
        {
            for (int rung = stride; Math.Abs(rung) <= Warp.HighestRung && best.Rung == rung - stride; rung += stride)
            {
                best = Better(best, Try(points, samples, rung, best.Fit.Theta, WarmEvaluations));
            }
        }

        return best;
    }

    /// <summary>
    /// In turn: the next warp up, the next down, and now and then a fresh start, in case the search is in a poor mode.
    /// </summary>
    private Choice? TryAlternative(PointSet points, Sample[] samples, Choice current, int turn)
    {
        if (turn % 5 == 4)
        {
            return samples.Length <= PilotPoints ? Try(points, samples, current.Rung, null, 2 * WarmEvaluations) : null;
        }

        int rung = current.Rung + (turn % 5 % 2 == 0 ? 1 : -1);
        return LearnsWarp && rung is >= Warp.LowestRung and <= Warp.HighestRung
            ? Try(points, samples, rung, current.Fit.Theta, WarmEvaluations / 3)
            : null;
    }

    private Choice Try(PointSet points, Sample[] samples, int rung, double[]? start, int evaluations)
    {
        rung = LearnsWarp ? Math.Clamp(rung, Warp.LowestRung, Warp.HighestRung) : 0;
        OutputMap map = Map ?? new Warp([.. samples.Select(sample => sample.Cost)], rung);
        TrainingSet data = Mapped(points, samples, map);
        var fit = HyperparameterFit.Find(Model, data, Settings with { MaxEvaluations = evaluations }, start);

        // The Jacobian makes warps comparable. The penalty offsets the lift that a warp gives to the one extreme value.
        double logJacobian = map is Warp warp ? samples.Sum(sample => warp.LogJacobian(sample.Cost)) : 0;
        double score = fit.Score + (0.25 * rung * rung) - logJacobian;
        return new Choice(rung, map, data, fit, score + (IsNoisy && rung != 0 ? BendPenalty(samples, map, rung, fit) : 0));
    }

    /// <summary>
    /// Carrying noise through a warp by its slope holds only where the warp is about straight over that noise. A sharper one
    /// would win by explaining the luckiest runs away, and leave a process far too sure of itself.
    /// </summary>
    private static double BendPenalty(Sample[] samples, OutputMap map, int rung, HyperparameterFit fit)
    {
        const double AllowedLogBend = 0.2;
        Sample[] sorted = [.. samples.OrderBy(sample => Math.Sign(rung) * sample.Cost)];
        Sample end = sorted[0];
        double typicalSlope = map.Slope(sorted[sorted.Length / 2].Cost);
        double learned = Math.Sqrt(end.NoiseShare * fit.Hyperparameters.NoiseVariance) / typicalSlope;
        double noise = double.Hypot(Math.Sqrt(end.KnownVariance), learned);
        double logBend = Math.Log(map.Slope(end.Cost) / map.Slope(end.Cost + (Math.Sign(rung) * noise)));
        return logBend > AllowedLogBend ? 2 * samples.Length * (logBend - AllowedLogBend) : 0;
    }

    private sealed record Choice(int Rung, OutputMap Map, TrainingSet Data, HyperparameterFit Fit, double Score);
}
