using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Studies;

/// <summary>
/// Where a simulation's output that is still drifting will settle, so that a run can be cut short and told as a noisy
/// result (Frazier, 2014). The drift is taken to die away exponentially, under noise that may be correlated in time.
/// </summary>
public sealed record SettlingEstimate
{
    private const int FewestValues = 8;

    private SettlingEstimate(double value, double variance, double timeConstant) =>
        (Value, Variance, TimeConstant) = (value, variance, timeConstant);

    /// <summary>The expected limit of the output.</summary>
    public double Value { get; }

    /// <summary>The variance of <see cref="Value"/>, to be told with it.</summary>
    public double Variance { get; }

    /// <summary>The steps in which the drift shrinks by a factor e. A shorter series says little about its limit.</summary>
    public double TimeConstant { get; }

    /// <summary>Estimates the limit of a series.</summary>
    /// <param name="series">The output at equal steps of time or iteration, oldest first.</param>
    /// <exception cref="StudyException">There are fewer than 8 values, or one is not finite or beyond ±1e150.</exception>
    public static SettlingEstimate Of(ReadOnlySpan<double> series)
    {
        if (series.Length < FewestValues)
        {
            throw StudyException.Invalid(
                $"A settling value needs at least {FewestValues} values, not {series.Length}: record the output more often.");
        }

        for (int i = 0; i < series.Length; i++)
        {
            if (!(Math.Abs(series[i]) <= 1e150))
            {
                throw StudyException.Invalid(
                    $"Value {i + 1} of the series is {series[i]}, so the run does not settle: tell it as failed.");
            }
        }

        (double value, double variance, double timeConstant) = ExponentialApproach.Posterior(series);
        return new SettlingEstimate(value, Math.Min(variance, double.MaxValue), timeConstant);
    }
}
