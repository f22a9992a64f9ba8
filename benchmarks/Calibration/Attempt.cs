using SimCoupledBO.Benchmarks.Calibration.Problems;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Calibration;

/// <summary>How one calibration went.</summary>
/// <param name="Reached">The runs to come within 0.1 of the least χ²; infinite if it never did.</param>
/// <param name="Finished">The runs until the study stopped.</param>
/// <param name="ErrorOfErrors">The largest relative error of a standard error; NaN where there is nothing to compare.</param>
internal sealed record Attempt(double Reached, int Finished, double ErrorOfErrors)
{
    /// <summary>Odd seeds are told the noise level, and even ones must estimate it.</summary>
    public static Attempt Run(Problem problem, int seed, int workers = 1)
    {
        bool tellsSigmas = seed % 2 == 1;
        using var study = new Study(problem.Define(seed, tellsSigmas));
        Drive(study, problem, workers);
        double reached = study.Trials.FirstOrDefault(trial =>
            trial.State == TrialState.Completed && problem.IsReachedAt([.. trial.Point], [.. trial.Outputs]))?.Id
                ?? double.PositiveInfinity;
        if (problem.StandardErrors.Length == 0 || double.IsInfinity(reached))
        {
            return new Attempt(reached, study.Evaluations, double.NaN);
        }

        double scale = tellsSigmas ? 1 : Math.Sqrt(problem.LeastChiSquare / (problem.Data.Length - problem.Parameters.Length));
        return new Attempt(
            reached, study.Evaluations, study.Calibration().StandardErrors.Zip(
                problem.StandardErrors, (ours, right) => Math.Abs((ours / (scale * right)) - 1)).Max());
    }

    /// <summary>Keeps this many trials pending, and tells the oldest.</summary>
    public static void Drive(Study study, Problem problem, int workers = 1)
    {
        while (study.Ask() is not null || study.Pending.Count > 0)
        {
            if (study.Pending is [var oldest, ..] pending && (pending.Count >= workers || study.StopReason != StopReason.None))
            {
                study.Tell(oldest.Id, problem.Simulate([.. oldest.Point]));
            }
        }
    }

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));
}
