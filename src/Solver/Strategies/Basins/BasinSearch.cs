using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Studies.Options;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// The default method for one objective. Global steps by expected improvement find a basin, and a local model descends
/// it. Once little is left to gain there, global steps and descents from other dips take turns, and the last runs polish
/// the best basin. With noise every step is global. docs/default-method.md has the reasons and the measurements.
/// </summary>
internal sealed class BasinSearch(StudyContext context) : Strategy(context)
{
    // A space this small is searched whole at every global step.
    private const int SmallSpace = 2000;

    private readonly InitialDesign design = new(
        context, (int)Math.Min((2 * context.Space.Dimension) + 2, Math.Max(4, context.Options.Budget * 0.15)), startsAtCentre: 1 > 0);

    private readonly List<StepRecord?> records = [];

    private SearchSpace Space => Context.Space;

    /// <summary>The runs kept back to polish the best basin.</summary>
    private int Reserve => (int)((2 * Space.Dimension) + 3);

    private bool IsEndgame => Context.Remaining <= Reserve;

    private bool MayDescend => !Context.IsNoisy && Context.Definition.Candidates.Count == 0 && Space.Size > SmallSpace && Space.Categorical.Contains(false)
        && History.Count >= Math.Min(6 * (Space.Dimension + 1), 0.25 * Context.Options.Budget);

    public override Proposal Propose(RandomSource random)
    {
        if (design.Next(random) is { } planned)
        {
            return planned;
        }

        if (!Beliefs.CanLearn(History))
        {
            return SpaceFiller.Propose(Context, random);
        }

        var memo = new Memo(History.LastMemo);
        var landscape = new Landscape(Context, memo);
        var itinerary = new Itinerary(memo[MemoKey.Search], History);
        (double[] Unit, StepRecord Record)? local = MayDescend && History.Best is { } best ? NextLocalStep(landscape, itinerary, best, random) : null;
        Proposal proposal = local is var (unit, _) ? Proposal.At(unit) : landscape.GlobalStep(itinerary.Left.Count > 0 ? 0.02 : 0, random);

        memo[MemoKey.Step] = local?.Record.ToArray() ?? [];
        memo[MemoKey.Search] = itinerary.ToArray();
        return proposal with { Memo = memo.ToArray() };
    }

    public override Recommendation? Recommend() => Context.IsNoisy && Beliefs.CanLearn(History)
        ? PosteriorRecommendation.Of(Context, new Landscape(Context, new Memo(History.LastMemo)).Beliefs)
        : null;

    /// <summary>Null where a global step is due.</summary>
    private (double[] Unit, StepRecord Record)? NextLocalStep(Landscape landscape, Itinerary itinerary, Trial best, RandomSource random)
    {
        for (int attempt = 0; attempt < 2; attempt++)
        {
            if (best != itinerary.Finished && (IsEndgame || !itinerary.Left.Contains(best)))
            {
                itinerary.Start = StartOf(best);
            }

            itinerary.Start ??= itinerary.GlobalSteps > 0 ? null : UnvisitedDip(landscape, itinerary);
            if (itinerary.Start is not { } start)
            {
                itinerary.GlobalSteps = Math.Max(0, itinerary.GlobalSteps - 1);
                return null;
            }

            var descent = new Descent(History, start, RecordOf);
            Trial centre = descent.Centre;
            var near = new Vicinity(Space, centre, landscape.Shape, History.Completed.Where(run => !landscape.Broken.Contains(run)));
            double radius = descent.Radius(near.Dimension) ?? Math.Min(0.4 * landscape.TypicalLength, 0.15 * Math.Sqrt(near.Dimension));
            LocalStep? step = radius < 1e-9 ? null : new LocalSearch(Context, near, radius, landscape.Broken).Propose(descent.Rung, random);

            // One model's pessimism is not enough to end a descent: the hope of the step before must have been small too.
            double hope = step is null ? 0 : Math.Max(step.Hope, 0.1 * descent.LatestHope);
            bool isSpent = hope <= Math.Max(4e-16 * Math.Abs(centre.Cost), 1e-20 * landscape.Depth);
            if (step is not null && !isSpent && IsWorthwhile(descent, hope, landscape, itinerary, best))
            {
                return (step.Unit, new StepRecord(start.Id, centre.Id, radius, near.Distance(step.Unit), step.Gain, step.Hope, step.Rung));
            }

            if (descent.IsWaiting)
            {
                return null;
            }

            itinerary.Finished = isSpent && centre == best ? best : itinerary.Finished;
            itinerary.Left.Remove(centre);
            itinerary.Left.Add(centre);
            (itinerary.Start, itinerary.GlobalSteps) = (null, (int)((0.5 * Space.Dimension) + 2));
        }

        return null;
    }

    private bool IsWorthwhile(Descent descent, double hope, Landscape landscape, Itinerary itinerary, Trial best)
    {
        bool isSettled = hope < 1e-5 * landscape.Depth;
        if (descent.Centre == best)
        {
            // The last digits can wait for the end, unless they cost little of the budget or may meet a target.
            return !isSettled || IsEndgame || Context.Remaining > 15 * Reserve || Context.Options.Get(CoreOptions.Target) is not null;
        }

        return !isSettled && hope > 0.03 * (descent.Centre.Cost - best.Cost)
            && (descent.StepCount == 0 || !itinerary.Left.Exists(low => landscape.Drains(descent.Centre, low, 0.5)));
    }

    /// <summary>The best run that belongs to no descent and does not drain into a basin that has been left.</summary>
    private Trial? UnvisitedDip(Landscape landscape, Itinerary itinerary)
    {
        const int MostTried = 40;
        HashSet<Trial> visited = [.. itinerary.Left.Select(StartOf)];
        return landscape.Beliefs.Ranking.Select(entry => entry.Sample.Trial)
            .Where(run => run.IsFeasible && !landscape.Broken.Contains(run) && !visited.Contains(StartOf(run))).Take(MostTried)
            .Where(run => !itinerary.Left.Exists(low => landscape.Drains(run, low, 2)))
            .Select(StartOf).FirstOrDefault();
    }

    private Trial StartOf(Trial run) => RecordOf(run) is { } step ? History.Require(step.Start) : run;

    private StepRecord? RecordOf(Trial trial)
    {
        while (records.Count < trial.Id)
        {
            records.Add(StepRecord.Of(History.Trials[records.Count]));
        }

        return records[(int)trial.Id - 1];
    }
}
