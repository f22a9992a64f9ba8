using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Studies.Options;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.FullBayes;

/// <summary>
/// Extended expected improvement (Pandita et al., 2016, algorithm 1): the improvement over the least posterior mean of the
/// runs, averaged over samples of the hyperparameters instead of resting on one estimate of them.
/// </summary>
internal sealed class FullBayesStrategy(StudyContext context) : Strategy(context)
{
    private readonly InitialDesign design = new(context, (2 * context.Space.Dimension) + 6);
    private (long Version, Beliefs Beliefs, ProcessMixture Mixture)? fitted;

    /// <summary>
    /// Noise that is normal in the objective is not so in a warp of it, and the optimum sought is that of its mean.
    /// </summary>
    public static SurrogateFitter Fitter(StudyContext context) => SmoothFit.For(context, mayWarp: !context.IsNoisy);

    /// <summary>
    /// The logarithm of equation 24. Each particle takes a pending run to have returned its mean, but no improvement.
    /// </summary>
    public static IAcquisition ExtendedImprovement(GaussianProcess[] particles, double[][] feasible, double[][] pending) =>
        new ParticleAverage([.. particles.Select(process =>
        {
            double filtered = feasible.Min(unit => process.Mean(unit));
            double noise = Math.Max(process.Hyperparameters.NoiseVariance, 1e-6 * process.Amplitude);
            return new PosteriorAcquisition(
                process.Append([.. pending.Select(unit => (unit, Math.Max(process.Mean(unit), filtered), noise))]),
                new LogExpectedImprovement(filtered));
        })]);

    public override Proposal Propose(RandomSource random)
    {
        if (design.NextUntilLearnable(random) is { } planned)
        {
            return planned;
        }

        var memo = new Memo(History.LastMemo);
        (Beliefs beliefs, GaussianProcess[] particles) = Believe(memo, random);
        double[][] feasible =
            [.. beliefs.Objective.Samples.Where(sample => sample.Trial.IsFeasible).Select(sample => sample.Unit)];
        double[][] pending =
            [.. History.Pending.TakeLast(Context.Options.Get(ModelOptions.ModelPoints)).Select(trial => trial.Unit)];
        Proposal proposal = beliefs.Propose(_ => ExtendedImprovement(particles, feasible, pending), random);
        double tolerance = Context.Options.Get(FullBayesOptions.Tolerance);
        if (tolerance > 0 && proposal.Status == AskStatus.Ready && beliefs.Incumbent is not null)
        {
            // Pending runs hide what is to be gained beside them, so the rule looks at the results alone.
            IAcquisition improvement = ExtendedImprovement(particles, feasible, []);
            double[] best = pending.Length == 0 ? proposal.Unit : beliefs.Propose(_ => improvement, random).Unit;
            if (best.Length > 0 && Gain(beliefs, improvement, best) < tolerance)
            {
                return Proposal.Done(
                    StopReason.Converged, $"No run is expected to gain {Option.Text(tolerance)} (min_improvement).");
            }
        }

        return proposal with { Memo = memo.ToArray() };
    }

    public override Recommendation? Recommend() => Context.IsNoisy && Context.Space.Dimension > 0 && Beliefs.CanLearn(History)
        ? PosteriorRecommendation.Of(Context, Current().Beliefs, Current().Mixture)
        : null;

    public override Prediction? Predict(double[] unit)
    {
        (double mean, double variance) = Current().Mixture.Predict(unit);
        return Context.ToValue(Current().Beliefs.Objective.CostBelief(mean, Math.Sqrt(variance)));
    }

    /// <summary>The expected improvement of a run, in the objective's units.</summary>
    private static double Gain(Beliefs beliefs, IAcquisition improvement, double[] unit)
    {
        double gain = Math.Exp(improvement.Score(unit, default) + beliefs.Feasibility.LogChance.Score(unit, default));
        return gain / beliefs.Objective.Map.Slope(beliefs.Ranking[0].Sample.Cost);
    }

    /// <summary>From a chain of its own, so that answers depend on the results alone.</summary>
    private (Beliefs Beliefs, ProcessMixture Mixture) Current()
    {
        if (fitted?.Version != History.Version)
        {
            (Beliefs beliefs, GaussianProcess[] particles) = Believe(new Memo(), Context.Random(RandomPurpose.Analysis));
            fitted = (History.Version, beliefs, new ProcessMixture(particles));
        }

        return (fitted.Value.Beliefs, fitted.Value.Mixture);
    }

    private (Beliefs Beliefs, GaussianProcess[] Particles) Believe(Memo memo, RandomSource random)
    {
        SurrogateFitter fitter = Fitter(Context);
        var beliefs = new Beliefs(Context, memo, fitter);
        HyperparameterPosterior posterior = SmoothFit.PosteriorOf(beliefs.Objective, fitter);
        var sampler = new ParticleSampler(posterior, Context.Options.Get(FullBayesOptions.Particles))
        {
            BurnIn = Context.Options.Get(FullBayesOptions.BurnIn),
            Thinning = Context.Options.Get(FullBayesOptions.Thinning),
        };
        bool carries = (sampler.BurnIn ?? sampler.Thinning) is null;
        Particle[] particles = (carries ? sampler.Carry(memo[MemoKey.Particles], random) : null)
            ?? sampler.Fresh(beliefs.Objective.Process.Hyperparameters, random);
        memo[MemoKey.Particles] = carries ? ParticleSampler.Pack(particles) : [];
        return (beliefs, posterior.Processes(particles));
    }
}
