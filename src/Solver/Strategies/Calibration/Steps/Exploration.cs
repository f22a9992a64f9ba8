using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Strategies.Calibration.Analysis;
using SimCoupledBO.Solver.Strategies.Calibration.Modelling;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Calibration.Steps;

/// <summary>
/// One decision in the search for a better basin. A probe seldom beats a polished minimum by itself, so the basin of each
/// is followed for as long as it closes in on the best.
/// </summary>
internal sealed class Exploration(StudyContext context, StepLog log, OutputModels models, Memo memo, Trial best)
{
    private const int MostChoicesTried = 24;
    private readonly double bestChiSquare = models.Weighting.ChiSquare(best);

    private History History => context.History;

    /// <summary>Null where no better fit is expected anywhere.</summary>
    public Step? Next(Verdict verdict, RandomSource random)
    {
        Trial[] fruitless = [.. log.SinceGain(Math.Max(1, 0.1 * Math.Min(bestChiSquare, 1e300))).Concat(History.Pending).Where(trial => log[trial].Explores)];
        return bestChiSquare < CalibrationStrategy.Tolerance && best.IsFeasible ? null : FollowRival() ?? OtherChoice(fruitless) ?? Probe(verdict, fruitless, random);
    }

    private Step? FollowRival()
    {
        long RootOf(Trial trial) => log[trial].Kind == StepKind.Probe ? trial.Id : log[trial].Rival;
        IEnumerable<IGrouping<long, Trial>> descents = History.Trials.Where(trial => log[trial].Explores).TakeLast(500).GroupBy(RootOf)
            .OrderByDescending(descent => descent.Last().Id).Take(History.Pending.Count + 1);
        return descents.Where(descent => descent.All(trial => trial.State != TrialState.Pending)).Take(2)
            .Select(descent => Follow(descent.Key, descent.Where(trial => trial.State == TrialState.Completed).MinBy(trial => (!trial.IsFeasible, trial.Cost))))
            .FirstOrDefault(step => step is not null);
    }

    private Step? Follow(long root, Trial? rival)
    {
        if (rival is null || rival == best || !best.IsFeasible || log.Misses(rival).Length >= 1)
        {
            return null;
        }

        var region = new TrustRegion(models.Near(rival, MemoKey.OutputsNearRival));
        if (region.Within(log.Radius(rival), FailureEdge.Near(context, rival), 0.1) is not { } step)
        {
            return null;
        }

        double near = 0.35 * context.Space.SquaredDistance(step.Unit, rival.Unit);
        bool isKnown = History.Completed.Any(run => run.IsFeasible && run.Cost < rival.Cost && context.Space.SquaredDistance(run.Unit, step.Unit) < near);
        double gain = step.Note.Promise * region.ChiSquare;
        return !isKnown && gain > Math.Max(0.55 * (region.ChiSquare - bestChiSquare), 0.2 * region.ChiSquare)
            ? step with { Note = step.Note with { Rival = root } }
            : null;
    }

    /// <summary>No slope leads to another choice of a categorical parameter, so each is tried beside the best run.</summary>
    private Step? OtherChoice(Trial[] fruitless)
    {
        IEnumerable<double[]> Swaps(Axis axis, int j) => Enumerable.Range(0, axis.IsCategorical ? (int)axis.Levels : 0)
            .Select(level => best.Unit.Select((u, k) => k == j ? axis.UnitOf(level) : u).ToArray());
        bool IsTried(double[] unit) => fruitless.Append(best).Any(trial => unit.Index().All(entry => !context.Space.Categorical[entry.Index] || trial.Unit[entry.Index] == entry.Item));
        return fruitless.Count(trial => log[trial].Kind == StepKind.Probe) < MostChoicesTried
            && context.Space.Axes.SelectMany(Swaps).FirstOrDefault(unit => !IsTried(unit) && !History.Repeats(unit)) is { } swapped
            ? new Step(swapped, new StepNote(StepKind.Probe))
            : null;
    }

    private Step? Probe(Verdict verdict, Trial[] fruitless, RandomSource random)
    {
        int d = context.Space.Dimension, probes = fruitless.Count(trial => log[trial].Kind == StepKind.Probe);
        bool isSatisfied = best.IsFeasible && (verdict == Verdict.Good || (verdict == Verdict.Doubtful && fruitless.Length >= (2 * d) + 6));
        if (isSatisfied && fruitless.Length >= (2 * d) + 8)
        {
            return null;
        }

        // A model that is sure and wrong is found out only by a run that it had no say in.
        if (!isSatisfied && probes % (int)4 == (int)4 - 1 && SpaceFiller.Propose(context, random) is { Status: AskStatus.Ready } remote)
        {
            return new Step(remote.Unit, new StepNote(StepKind.Probe));
        }

        OutputModel model = models.Everywhere(best);
        IAcquisition? chance = History.Failed.Count > 0 || History.ConstraintCount > 0 ? new Feasibility(context, memo).LogChance : null;
        var search = new AcquisitionSearch(context.Space, context.Team, model.LengthScales)
        {
            Samples = (int)512,
            Anchors = [best.Unit, .. model.Data.Runs.OrderBy(run => run.Cost).Take(7).Select(run => run.Unit)],
            Lower = [.. best.Unit.Select(_ => probes % 3 == 2 ? 0 : 0.08)],
            Upper = [.. best.Unit.Select(_ => probes % 3 == 2 ? 1 : 1 - 0.08)],
            IsAllowed = unit => !History.Repeats(unit),
        };
        double goal = 0.35 * Math.Sqrt(bestChiSquare);
        double[]? Search(double curiosity) => search.Maximize(
            chance is null ? new Plausibility(model, goal, curiosity) : new AcquisitionSum(new Plausibility(model, goal, curiosity), chance), random)?.Unit;
        double[]? unit = Search(isSatisfied ? 0 : probes % 2 == 0 ? 1 : 0.6);
        if (unit is null)
        {
            return null;
        }

        Forecast forecast = model.At(unit);
        double error = model.DoubtAt(forecast).Variance * model.Amplitude;
        bool isWorthwhile = isSatisfied
            ? forecast.ChiSquare + error < bestChiSquare - CalibrationStrategy.Tolerance && Math.Sqrt(context.Space.SquaredDistance(unit, best.Unit)) > 0.05 && chance is null
            : !best.IsFeasible || probes % 2 == 1 || !IsRuledOut(model, forecast, error, goal, probes);
        return isWorthwhile ? new Step(unit, new StepNote(StepKind.Probe)) : null;
    }

    /// <summary>Whether even the most plausible point is far from a better fit, by a model that has earned trust.</summary>
    private bool IsRuledOut(OutputModel model, Forecast forecast, double error, double goal, int probes)
    {
        int d = context.Space.Dimension;
        double spread = model.Data.Sizes.Max() * model.Data.Scales[0] * model.Data.Scales[0];
        bool isTrusted = (probes >= d + 8 && error < 0.003 * spread) || probes >= (20 * d) + 40;
        return isTrusted && Math.Sqrt(forecast.ChiSquare) - goal > 3 * Math.Sqrt(error);
    }
}
