using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>A run and the local steps that set out from it. Its trust region follows from the latest outcome.</summary>
internal sealed class Descent
{
    // What becomes of the radius after a run that failed or was infeasible, after a miss, and after a hit.
    private const double AfterBreakdown = 0.7;
    private const double AfterMiss = 0.65;
    private const double AfterHit = 0.6;

    // A step that gains this share of what was expected allows one so many times as long.
    private const double GoodShare = 0.3;
    private const double Growth = 2.3;
    private readonly History history;
    private readonly Trial[] runs;
    private readonly (Trial Trial, StepRecord Record)? latest;

    public Descent(History history, Trial start, Func<Trial, StepRecord?> recordOf)
    {
        this.history = history;
        Trial[] steps = [.. history.Trials.Skip((int)start.Id).Where(trial => recordOf(trial)?.Start == start.Id)];
        runs = [start, .. steps];
        Centre = LowestOf(runs);
        IsWaiting = steps.Any(trial => trial.State == TrialState.Pending);
        StepCount = steps.Length;
        if (steps.LastOrDefault(trial => trial.State is TrialState.Completed or TrialState.Failed) is { } last)
        {
            latest = (last, recordOf(last)!);
        }
    }

    public Trial Start => runs[0];

    /// <summary>Its lowest feasible run.</summary>
    public Trial Centre { get; }

    public int StepCount { get; }

    public bool IsWaiting { get; }

    public int Rung => latest?.Record.Rung ?? 0;

    public double LatestHope => latest?.Record.Hope ?? double.PositiveInfinity;

    /// <summary>What the latest so many steps have gained; infinite while there have been fewer.</summary>
    public double GainOver(int steps) =>
        steps > StepCount ? double.PositiveInfinity : LowestOf(runs[..^steps]).Cost - Centre.Cost;

    /// <summary>Before any outcome, a part of the landscape's typical length scale.</summary>
    public double Radius(int dimension, double typicalLength)
    {
        if (latest is not var (trial, step))
        {
            return Math.Min(0.4 * typicalLength, 0.15 * Math.Sqrt(dimension));
        }

        if (!trial.IsFeasible)
        {
            // The model of the constraint or the edge has learned, and the step may not have been too long at all.
            return AfterBreakdown * step.Radius;
        }

        // With more parameters, more of the misses are the price of learning the slope, and no sign of too long a step.
        double gain = history.Require(step.Centre).Cost - trial.Cost;
        double radius = !(gain > 0) ? Math.Pow(AfterMiss, Math.Min(1, 3.0 / dimension)) * Math.Min(step.Radius, 5 * step.Length)
            : gain > GoodShare * step.Gain ? Math.Max(Growth * step.Length, AfterHit * step.Radius)
            : Math.Max(step.Length, 0.5 * step.Radius);
        return Math.Min(radius, 0.5 * Math.Sqrt(dimension));
    }

    private static Trial LowestOf(Trial[] trials) => trials.Where(trial => trial.IsFeasible).MinBy(trial => trial.Cost)!;
}
