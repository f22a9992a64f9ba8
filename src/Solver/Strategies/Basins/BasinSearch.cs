using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Studies.Options;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// The default method for one objective. Global steps by expected improvement find a basin, and a local model descends
/// it. Once little is left to gain there, global steps and descents from other dips take turns, and the last runs polish
/// the best basin. In loud noise every step is global. docs/default-method.md has the reasons and the measurements.
/// </summary>
internal sealed class BasinSearch(StudyContext context) : Strategy(context)
{
    // A space this small is searched whole at every global step.
    private const int SmallSpace = 2000;

    // Shares of the budget that the design, and all the runs before the first descent, may take.
    private const double DesignShare = 0.18;
    private const double OpeningShare = 0.23;

    // A basin is settled once the gain in view is this share of the landscape's depth.
    private const double SettledShare = 1e-8;

    // A rival basin is given up once the gain in view is this share of what it lacks to be the best.
    private const double HopelessShare = 0.05;

    // How many length scales away a descent, and a run that could start one, may still belong to a basin already left.
    private const double MergingReach = 0.8;
    private const double DrainingReach = 2;
    private const double SmallestRadius = 1e-9;

    private readonly InitialDesign design = new(
        context,
        (int)Math.Min((2 * context.Space.Dimension) + 2, Math.Max(4, DesignShare * context.Options.Budget)),
        startsAtCentre: true);

    private readonly List<StepRecord?> records = [];

    private SearchSpace Space => Context.Space;

    /// <summary>The runs kept back to polish the best basin.</summary>
    private int Reserve => (2 * Space.Dimension) + 2;

    private bool IsEndgame => Context.Remaining <= Reserve;

    private bool MayDescend => Context.Definition.Candidates.Count == 0
        && Space.Size > SmallSpace && Space.Categorical.Contains(false)
        && History.Count >= Math.Min(5 * (Space.Dimension + 1), OpeningShare * Context.Options.Budget);

    public override Proposal Propose(RandomSource random)
    {
        if (design.NextUntilLearnable(random) is { } planned)
        {
            return planned;
        }

        var memo = new Memo(History.LastMemo);
        var landscape = new Landscape(Context, memo);
        var itinerary = new Itinerary(memo[MemoKey.Search], History);
        (double[] Unit, StepRecord Record)? local = MayDescend && landscape.IsClear && History.Best is { } best
            ? NextLocalStep(landscape, itinerary, best, random)
            : null;

        // With noise a basin is never finished, so every other global step may go back to sharpen the best.
        bool sharpens = Context.IsNoisy && (!landscape.IsClear || IsEndgame || History.Count % 2 == 1);
        bool movesOn = itinerary.Left.Count > 0 && !sharpens;
        Proposal proposal = local is var (unit, _) ? Proposal.At(unit) : landscape.GlobalStep(movesOn, random);
        memo[MemoKey.Step] = local?.Record.ToArray() ?? [];
        memo[MemoKey.Search] = itinerary.ToArray();
        return proposal with { Memo = memo.ToArray() };
    }

    public override Recommendation? Recommend() => Context.IsNoisy && Beliefs.CanLearn(History)
        ? PosteriorRecommendation.Of(Context, new Landscape(Context, new Memo(History.LastMemo)).Beliefs)
        : null;

    /// <summary>Null where a global step is due.</summary>
    private (double[] Unit, StepRecord Record)? NextLocalStep(
        Landscape landscape, Itinerary itinerary, Trial best, RandomSource random)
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
            (double[] Unit, StepRecord Record)? step = Descend(descent, landscape, random);

            // One model's pessimism is not enough to end a descent: the hope of the step before must have been small too.
            double hope = step is var (_, record) ? Math.Max(record.Hope, 0.1 * descent.LatestHope) : 0;
            double resolution = Math.Max(4e-16 * Math.Abs(descent.Centre.Cost), 1e-20 * landscape.Depth);
            bool isSpent = hope <= Math.Max(resolution, landscape.Noise);
            if (step is not null && !isSpent && IsWorthwhile(descent, hope, landscape, itinerary, best))
            {
                return step;
            }

            if (descent.IsWaiting)
            {
                return null;
            }

            bool isBest = descent.Centre == best;
            itinerary.Finished = isSpent && isBest ? best : itinerary.Finished;
            itinerary.Leave(descent.Centre, globalSteps: (Space.Dimension + 4) / (isBest ? 1 : 2));
        }

        return null;
    }

    private (double[] Unit, StepRecord Record)? Descend(Descent descent, Landscape landscape, RandomSource random)
    {
        IEnumerable<Trial> usable = History.Completed.Where(run => !landscape.Broken.Contains(run));
        var near = new Vicinity(Space, descent.Centre, landscape.Shape, usable);
        double radius = descent.Radius(near.Dimension, landscape.TypicalLength);
        if (radius < SmallestRadius
            || new LocalSearch(Context, near, radius, landscape.Broken).Propose(descent.Rung, random) is not { } step)
        {
            return null;
        }

        double length = near.Distance(step.Unit);
        return (step.Unit, new StepRecord(descent.Start.Id, descent.Centre.Id, radius, length, step.Gain, step.Hope, step.Rung));
    }

    private bool IsWorthwhile(Descent descent, double hope, Landscape landscape, Itinerary itinerary, Trial best)
    {
        bool isSettled = hope < SettledShare * landscape.Depth;
        if (descent.Centre == best)
        {
            bool hasTarget = Context.Options.Get(CoreOptions.Target) is not null;
            // The last digits can wait for the end, unless they cost little of the budget or may meet a target.
            return !isSettled || IsEndgame || Context.Remaining > 15 * Reserve || hasTarget;
        }

        // A model that has yet to see the slope is no judge, so what the latest steps have gained counts too.
        double promise = Math.Max(hope, descent.GainOver((int)((0.4 * Space.Dimension) + 1.5)));
        return !isSettled && promise > HopelessShare * (descent.Centre.Cost - best.Cost)
            && (descent.StepCount == 0 || !itinerary.Left.Exists(low => landscape.Drains(descent.Centre, low, MergingReach)));
    }

    /// <summary>The best run that belongs to no descent and does not drain into a basin that has been left.</summary>
    private Trial? UnvisitedDip(Landscape landscape, Itinerary itinerary)
    {
        const int MostTried = 40;
        HashSet<Trial> visited = [.. itinerary.Left.Select(StartOf)];
        return landscape.Beliefs.Ranking.Select(entry => entry.Sample.Trial)
            .Where(run => run.IsFeasible && !landscape.Broken.Contains(run) && !visited.Contains(StartOf(run))).Take(MostTried)
            .Where(run => !itinerary.Left.Exists(low => landscape.Drains(run, low, DrainingReach)))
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
