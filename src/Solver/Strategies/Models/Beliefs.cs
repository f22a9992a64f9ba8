using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Models;

/// <summary>
/// What a Gaussian-process method believes at one moment: the objective's surrogate and the chance of a usable run.
/// </summary>
internal sealed class Beliefs
{
    private const int AnchorCount = 8;
    private readonly StudyContext context;

    /// <summary>
    /// Fits the models, from the state in the memo, and leaves their new state there. A run must have completed.
    /// </summary>
    /// <param name="context">The study.</param>
    /// <param name="memo">Read and written.</param>
    /// <param name="fitter">Null takes the one that the options describe.</param>
    /// <param name="samples">Best first; null takes every completed run.</param>
    public Beliefs(StudyContext context, Memo memo, SurrogateFitter? fitter = null, Sample[]? samples = null)
        : this(context, memo, FitObjective(context, memo, fitter, samples))
    {
    }

    /// <summary>The same about a surrogate of the objective that is already fitted.</summary>
    public Beliefs(StudyContext context, Memo memo, Surrogate objective)
    {
        (this.context, Objective) = (context, objective);
        Feasibility = new Feasibility(context, memo);
        GaussianProcess process = Objective.Process;
        double ValueOf(Sample sample, int i) => context.IsNoisy ? process.Mean(sample.Unit) : process.Values[i];
        Ranking = [.. objective.Samples.Select((sample, i) => (Sample: sample, Value: ValueOf(sample, i)))
            .OrderBy(entry => !entry.Sample.Trial.IsFeasible).ThenBy(entry => entry.Value)];
    }

    public Surrogate Objective { get; }

    public Feasibility Feasibility { get; }

    /// <summary>
    /// The samples, feasible ones first and then by value in the process's units; with noise, by posterior mean.
    /// </summary>
    public (Sample Sample, double Value)[] Ranking { get; }

    /// <summary>The value to improve on, or null while nothing is feasible.</summary>
    public double? Incumbent => Ranking[0].Sample.Trial.IsFeasible ? Ranking[0].Value : null;

    /// <summary>The noise of one more run beside the best, in the process's units.</summary>
    public double NoiseDeviation =>
        Math.Sqrt(Objective.NoiseVariances().ElementAt(Array.IndexOf(Objective.Samples, Ranking[0].Sample)));

    /// <summary>A search over the whole space for a point that may be run.</summary>
    public AcquisitionSearch Search => new(context.Space, context.Team, Objective.LengthScales)
    {
        Anchors = [.. Ranking.Take(AnchorCount).Select(entry => entry.Sample.Trial.Unit)],
        Candidates = [.. context.Definition.Candidates.Select(point => context.Space.ToUnit(point))],
        IsAllowed = unit => context.History.Find(context.Space.AsRecorded(unit)) is not { } earlier
            || (context.MayReplicate && earlier.State == TrialState.Completed),
    };

    /// <summary>Whether the objective has varied, without which there is nothing to fit.</summary>
    public static bool CanLearn(History history) => history.Completed is [var first, _, ..]
        && history.Completed.Any(trial => !trial.Results.AsSpan().SequenceEqual(first.Results));

    /// <summary>
    /// The process as if each pending run had returned its predicted value, but no better than the incumbent
    /// (after Ginsbourger et al., 2010). That leaves nothing to gain beside it. Failed points can be discounted likewise.
    /// </summary>
    public GaussianProcess Discounting(IEnumerable<Trial> trials)
    {
        GaussianProcess process = Objective.Process;
        double floor = Incumbent ?? double.NegativeInfinity;
        double noise = Math.Max(process.Hyperparameters.NoiseVariance, 1e-6 * process.Amplitude);
        return process.Append([.. trials.TakeLast(context.Options.Get(ModelOptions.ModelPoints))
            .Select(trial => (trial.Unit, Math.Max(process.Mean(trial.Unit), floor), noise))]);
    }

    /// <summary>
    /// The run that maximizes a logarithmic acquisition times the chance of a usable run; that chance alone while nothing is
    /// feasible.
    /// </summary>
    public Proposal Propose(Func<double, IAcquisition> acquisitionFor, RandomSource random, AcquisitionSearch? search = null)
    {
        IAcquisition acquisition = Incumbent is not { } incumbent ? new AcquisitionSum(Feasibility.LogChance, Novelty())
            : Feasibility.IsActive ? new AcquisitionSum(acquisitionFor(incumbent), Feasibility.LogChance)
            : acquisitionFor(incumbent);
        return Steadied(search ?? Search).Maximize(acquisition, random) is var (unit, _)
            ? Proposal.At(unit)
            : SpaceFiller.Propose(context, random);
    }

    private static Surrogate FitObjective(StudyContext context, Memo memo, SurrogateFitter? fitter, Sample[]? samples)
    {
        samples ??= Thinning.Ranked(Sample.OfObjective(context));
        Sample[] kept = Thinning.BestAndSpread(samples, context.Options.Get(ModelOptions.ModelPoints));
        fitter ??= SurrogateFitter.ForObjective(context);
        Surrogate objective = fitter.Fit(kept, memo[MemoKey.Objective], context.History.Completed.Count);
        memo[MemoKey.Objective] = objective.Memo;
        return objective;
    }

    /// <summary>
    /// Where all the promise lies beyond an edge, any chance of success outweighs the nil promise before it, and nearly every
    /// run fails. So the run after a failure must be one that is likely to work.
    /// </summary>
    private AcquisitionSearch Steadied(AcquisitionSearch search)
    {
        if (context.History.Trials.LastOrDefault(trial => trial.State != TrialState.Pending)?.State != TrialState.Failed
            || search.Anchors.Max(unit => Feasibility.SuccessProbability(unit)) is not { } safest)
        {
            return search;
        }

        // Where failures are random and common, no point is likelier than the good runs' own.
        double least = Math.Min(0.7, 0.9 * safest);
        return search with { IsAllowed = unit => Feasibility.SuccessProbability(unit) >= least && search.IsAllowed(unit) };
    }

    /// <summary>Keeps the hunt for a first feasible point from crowding the runs made or pending.</summary>
    private PosteriorAcquisition Novelty() => new(Discounting(context.History.Pending), new LogDeviation());

    private sealed class LogDeviation : ICriterion
    {
        public (double Value, double ByMean, double ByDeviation) Evaluate(double mean, double deviation) =>
            (Math.Log(deviation), 0, 1 / deviation);
    }
}
