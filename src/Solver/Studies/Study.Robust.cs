using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Strategies.Robust;

namespace SimCoupledBO.Solver.Studies;

/// <summary>
/// How the objective of one design varies from build to build and with the environment, by the surrogate's mean.
/// </summary>
/// <param name="Mean">The mean outcome, whatever the aversion to risk.</param>
/// <param name="StandardDeviation">The scatter of the outcomes, which no further run reduces.</param>
/// <param name="Lower">The 2.5 % quantile of the outcomes.</param>
/// <param name="Upper">The 97.5 % quantile of the outcomes.</param>
/// <param name="Reliability">The probability that the constraints are met and the simulation does not fail.</param>
public readonly record struct DesignScatter(
    double Mean, double StandardDeviation, double Lower, double Upper, double Reliability);

// Queries of a study with uncertain inputs.
public sealed partial class Study
{
    /// <summary>
    /// How a design's outcome scatters over the uncertain inputs. The values given for the environment are ignored.
    /// </summary>
    /// <exception cref="StudyException">The study has no uncertain inputs, or fewer than two runs have completed.</exception>
    public DesignScatter Scatter(params ReadOnlySpan<double> design)
    {
        double[] nominal = UnitOf(design);
        return Query(() =>
        {
            if (!context.Definition.IsRobust || strategy is not DesignStrategy method)
            {
                throw new StudyException(
                    StudyError.InvalidState,
                    "Outcomes scatter only where a parameter has an implementation error or an environment.");
            }

            RequireRuns(2);
            RobustBeliefs beliefs = method.CurrentBeliefs();
            Surrogate model = beliefs.Objective;
            double[] values = [.. method.Designs.Scenarios(2000).Select(scenario =>
                context.ToValue(model.Map.Inverse(model.Process.Mean(method.Designs.Realize(nominal, scenario)))))];
            double mean = values.Sum(value => value / values.Length);
            double deviation = values.Aggregate(0.0, (norm, value) => double.Hypot(norm, value - mean))
                / Math.Sqrt(values.Length);
            return new DesignScatter(
                mean, deviation, OptimumPosterior.Quantile(values, 0.025), OptimumPosterior.Quantile(values, 0.975),
                beliefs.Reliability.Of(nominal));
        });
    }
}
