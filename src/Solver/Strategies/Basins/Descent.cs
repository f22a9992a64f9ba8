using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>A run and the local steps that set out from it. Its trust region follows from the latest outcome.</summary>
internal sealed class Descent
{
    private readonly History history;
    private readonly (Trial Trial, StepRecord Record)? latest;

    public Descent(History history, Trial start, Func<Trial, StepRecord?> recordOf)
    {
        this.history = history;
        Trial[] steps = [.. history.Trials.Skip((int)start.Id).Where(trial => recordOf(trial)?.Start == start.Id)];
        Centre = steps.Prepend(start).Where(trial => trial.IsFeasible).MinBy(trial => trial.Cost)!;
        IsWaiting = steps.Any(trial => trial.State == TrialState.Pending);
        StepCount = steps.Length;
        if (steps.LastOrDefault(trial => trial.State is TrialState.Completed or TrialState.Failed) is { } last)
        {
            latest = (last, recordOf(last)!);
        }
    }

    /// <summary>Its lowest feasible run.</summary>
    public Trial Centre { get; }

    public int StepCount { get; }

    public bool IsWaiting { get; }

    public int Rung => latest?.Record.Rung ?? 0;

    public double LatestHope => latest?.Record.Hope ?? double.PositiveInfinity;

    /// <summary>Null before any outcome.</summary>
    public double? Radius(int dimension)
    {
        if (latest is not var (trial, step))
        {
            return null;
        }

        if (!trial.IsFeasible)
        {
            // The model of the constraint or the edge has learned, and the step may not have been too long at all.
            return 0.85 * step.Radius;
        }

        // With more parameters, more of the misses are the price of learning the slope, and no sign of too long a step.
        double gain = history.Require(step.Centre).Cost - trial.Cost;
        double radius = !(gain > 0) ? Math.Pow(0.6, Math.Min(1, 3 / dimension)) * Math.Min(step.Radius, 3 * step.Length)
            : gain > 0.3 * step.Gain ? Math.Max(2 * step.Length, 0.7 * step.Radius)
            : Math.Max(step.Length, 0.5 * step.Radius);
        return Math.Min(radius, 0.5 * Math.Sqrt(dimension));
    }
}
