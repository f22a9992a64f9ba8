using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>One value for a model to learn: a run, or the mean of the replicates at one point.</summary>
/// <param name="Trial">The first run at the point.</param>
/// <param name="Cost">The value to minimize.</param>
/// <param name="KnownVariance">The known noise variance of <paramref name="Cost"/>.</param>
/// <param name="NoiseShare">The multiple of the unknown noise variance that it carries besides.</param>
internal readonly record struct Sample(Trial Trial, double Cost, double KnownVariance = 0, double NoiseShare = 1)
{
    public double[] Unit => Trial.Unit;

    /// <summary>The objective of every completed run. Replicates are averaged once the runs outnumber what a model takes.</summary>
    public static Sample[] OfObjective(StudyContext context)
    {
        Sample[] runs = [.. context.History.Completed.Select(trial =>
            new Sample(trial, trial.Cost, context.KnownVariance(trial), trial.Variance is null ? 1 : 0))];
        return !context.IsNoisy || runs.Length <= context.Options.Get(ModelOptions.ModelPoints)
            ? runs
            : [.. runs.GroupBy(run => context.History.Find(run.Unit)).Select(group => Average([.. group]))];
    }

    private static Sample Average(Sample[] runs) => new(
        runs[0].Trial,
        runs.Sum(run => run.Cost / runs.Length),
        runs.Average(run => run.KnownVariance) / runs.Length,
        runs.Average(run => run.NoiseShare) / runs.Length);
}
