using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>
/// The chance that a run is of use: that it does not fail, and meets each constraint. Failure is learned by regression on
/// labels of ±1 (Noè and Husmeier, 2018, algorithm 2), and the chances are taken as independent (Gelbart et al., 2014).
/// </summary>
internal sealed class Feasibility
{
    private readonly Surrogate? failure;
    private readonly Surrogate[] constraints;

    /// <summary>Fits the models that the history calls for, and leaves their state in the memo.</summary>
    public Feasibility(StudyContext context, Memo memo)
    {
        History history = context.History;
        ProcessModel model = ModelOptions.ProcessOf(context) with { Trend = Trend.Constant };
        int room = context.Options.Get(ModelOptions.ModelPoints);
        Surrogate Fit(MemoKey key, SurrogateFitter fitter, Sample[] samples)
        {
            Surrogate surrogate = fitter.Fit(Thinning.BestAndSpread(samples, room), memo[key], samples.Length);
            memo[key] = surrogate.Memo;
            return surrogate;
        }

        if (history.Failed.Count > 0 && history.Completed.Count > 0 && context.Options.Get(ModelOptions.LearnFailures))
        {
            // Labels jump at the edge of a failing region, and some failures are random: the noise absorbs both.
            var labels = new FitSettings
            {
                NoiseRatio = new LogPrior(1e-2, 2, 1e-4, 10),
                LengthScale = LogPrior.LengthScale(model.Dimension) with { LogDeviation = 0.7, Least = 0.03 },
            };
            IEnumerable<Sample> outcomes = history.Completed.Select(trial => new Sample(trial, -1))
                .Concat(history.Failed.Select(trial => new Sample(trial, 1)));
            var classifier = new SurrogateFitter(model with { Shape = KernelShape.Matern52 }, labels);
            failure = Fit(MemoKey.Failure, classifier, [.. outcomes.OrderByDescending(sample => sample.Trial.Id)]);
        }

        Sample[] ranked = history.ConstraintCount > 0
            ? Thinning.Ranked(history.Completed.Select(trial => new Sample(trial, trial.Cost)))
            : [];
        LogPrior? noise = context.IsNoisy ? LogPrior.UnknownNoise with { Centre = 1e-4 } : null;
        var smooth = new SurrogateFitter(model, new FitSettings { NoiseRatio = noise }) { LearnsWarp = true };
        Sample[] OfConstraint(int k) =>
            [.. ranked.Select(sample => sample with { Cost = history.ConstraintsOf(sample.Trial)[k] })];
        constraints = [.. Enumerable.Range(0, ranked.Length > 0 ? history.ConstraintCount!.Value : 0).Select(k =>
            Fit(MemoKey.Constraint + k, smooth, OfConstraint(k)))];
    }

    /// <summary>Whether there is anything to avoid.</summary>
    public bool IsActive => failure is not null || constraints.Length > 0;

    /// <summary>
    /// The log of the chance, to be added to an acquisition that is itself a logarithm. Zero when nothing is active.
    /// </summary>
    public IAcquisition LogChance =>
        new AcquisitionSum([.. constraints.Append(failure).OfType<Surrogate>()
            .Select(surrogate => new PosteriorAcquisition(surrogate.Process, Below(surrogate)))]);

    /// <summary>The same for not failing alone: a run that breaks a constraint still tells the objective.</summary>
    public IAcquisition LogSuccess => Caution(1);

    /// <summary>Each constraint's process, and the value of it up to which the constraint is met.</summary>
    public IEnumerable<(GaussianProcess Process, double Limit)> Constraints =>
        constraints.Select(surrogate => (surrogate.Process, LimitOf(surrogate)));

    /// <summary>
    /// A multiple of <see cref="LogSuccess"/>, for where the promise beyond an edge is large and never redeemed.
    /// </summary>
    public IAcquisition Caution(double weight) => failure is null
        ? new AcquisitionSum()
        : new PosteriorAcquisition(failure.Process, new LogProbabilityBelow(LimitOf(failure), weight));

    /// <summary>The probability that the simulator does not fail at a point; null while it has never failed.</summary>
    public double? SuccessProbability(ReadOnlySpan<double> unit)
    {
        if (failure is null)
        {
            return null;
        }

        (double mean, double variance) = failure.Process.Predict(unit);
        double deviation = Math.Sqrt(variance + failure.Process.Hyperparameters.NoiseVariance);
        return NormalTail.Cdf((failure.Map.Forward(0) - mean) / deviation);
    }

    // A constraint that is exactly 0 is met, which matters for one that is clipped there.
    private static double LimitOf(Surrogate surrogate) => surrogate.Map.Forward(0) + 1e-6;

    private static LogProbabilityBelow Below(Surrogate surrogate) => new(LimitOf(surrogate));
}
