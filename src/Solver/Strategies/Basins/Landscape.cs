using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// The whole space as a Gaussian process sees it, with each polished cluster thinned to a point and penalties cut down.
/// </summary>
internal sealed class Landscape
{
    // Runs closer than this share of the cube's diagonal are one point to the global model.
    private const double Spacing = 0.003;

    // In the process's units: the gain that does not count after a descent, and the rise that makes a ridge.
    private const double Margin = 0.02;
    private const double Ridge = 0.01;
    private const double NegligibleGain = 1e-6;

    // Noise up to this share of the relief leaves single runs worth following.
    private const double ClearShare = 0.04;
    private readonly StudyContext context;
    private readonly double spacing;

    /// <summary>Fits the models from the state in the memo, and leaves their new state there.</summary>
    public Landscape(StudyContext context, Memo memo)
    {
        this.context = context;
        bool mayCluster = !context.IsNoisy && double.IsInfinity(context.Space.Size);
        spacing = !mayCluster ? 0 : Spacing * Math.Sqrt(context.Space.Dimension);
        Sample[] ranked = Thinning.Ranked(Sample.OfObjective(context));
        Sample[] samples = Thinning.BestAndSpread(ranked, context.Options.Get(ModelOptions.ModelPoints), spacing);
        samples = samples.Length > 2 ? samples : Thinning.BestAndSpread(ranked, context.Options.Get(ModelOptions.ModelPoints));
        double[] costs = [.. samples.Select(sample => sample.Cost).Order()];
        double foot = Cliff.Foot(costs), ceiling = foot + (foot - costs[0]);
        Broken = new HashSet<Trial>([.. context.History.Failed, .. context.History.Completed.Where(trial => trial.Cost > foot)]);
        Depth = Math.Min(costs[costs.Length / 2], foot) - costs[0];
        samples = [.. samples.Select(sample => sample.Cost > foot ? sample with { Cost = ceiling } : sample)];
        Beliefs = new Beliefs(context, memo, KernelContest.Fit(context, memo, samples));
        Noise = context.IsNoisy ? Beliefs.NoiseDeviation / Beliefs.Objective.Map.Slope(Beliefs.Ranking[0].Sample.Cost) : 0;
        IsClear = Noise <= ClearShare * (Math.Min(costs[costs.Length * 9 / 10], foot) - costs[0]);
        double[] scales = Beliefs.Objective.LengthScales;
        TypicalLength = scales.Order().ElementAt((scales.Length - 1) / 2);
        Shape = Array.ConvertAll(scales, scale => Math.Pow(Math.Clamp(scale / TypicalLength, 0.03, 10), 0.6));
    }

    public Beliefs Beliefs { get; }

    /// <summary>The runs that failed or returned a penalty.</summary>
    public IReadOnlySet<Trial> Broken { get; }

    /// <summary>How far the least cost lies below a typical one: the scale on which a gain is small.</summary>
    public double Depth { get; }

    /// <summary>The deviation of one run beside the best, in units of cost.</summary>
    public double Noise { get; }

    /// <summary>Whether the noise is so small beside the relief that single runs can lead a descent.</summary>
    public bool IsClear { get; }

    public double TypicalLength { get; }

    /// <summary>Each length scale over the typical one, tempered, since a basin need not be shaped like the whole.</summary>
    public double[] Shape { get; }

    /// <summary>
    /// The run of greatest expected improvement. Once a basin has been descended, gains within it do not count.
    /// </summary>
    public Proposal GlobalStep(bool hasDescended, RandomSource random)
    {
        GaussianProcess process = Beliefs.Discounting(context.History.Failed.Concat(context.History.Pending));
        double noise = context.IsNoisy ? Beliefs.NoiseDeviation : 0, margin = hasDescended ? Margin : 0;
        PosteriorAcquisition Improvement(double best) =>
            new(process, new NoiseDiscount(new LogExpectedImprovement(best - margin), noise));
        IAcquisition Worth(double best) => new AcquisitionSum(
            Improvement(best),
            new InteriorPreference(weight: hasDescended ? 1.5 : 0.3, context.Space.Categorical),
            Beliefs.Feasibility.Caution(weight: 10));
        AcquisitionSearch usual = Beliefs.Search;
        Proposal proposal = Beliefs.Propose(Worth, random, usual with
        {
            Sweeps = process.Model.Shape.IsAdditive,
            IsAllowed = unit => usual.IsAllowed(unit) && IsInSight(unit, process),
        });

        // A model that is sure of having nothing to gain can only be wrong, and filling space is how that comes out.
        bool isSure = spacing > 0 && proposal.Status == AskStatus.Ready && Beliefs.Incumbent is { } incumbent
            && Improvement(incumbent).Score(proposal.Unit, default) < Math.Log(NegligibleGain);
        return isSure ? SpaceFiller.Propose(context, random) : proposal;
    }

    /// <summary>Whether the surrogate falls all the way from one run to a lower one, within so many length scales.</summary>
    public bool Drains(Trial from, Trial to, double within)
    {
        const int Checks = 8;
        GaussianProcess process = Beliefs.Objective.Process;
        double[] gaps = new ScaledFrame(from.Unit, process.Hyperparameters.LengthScales).ToLocal(to.Unit);
        bool isNear = !(gaps.Sum(gap => gap * gap) > within * within);
        if (to.Cost > from.Cost || !context.Space.HaveSameChoices(from.Unit, to.Unit) || !isNear)
        {
            return false;
        }

        double lowest = process.Mean(from.Unit);
        for (int k = 1; k < Checks; k++)
        {
            // The checks crowd towards the higher run, where a ridge would be.
            double share = (double)(k * k) / (Checks * Checks);
            double height = process.Mean([.. from.Unit.Zip(to.Unit, (a, b) => a + (share * (b - a)))]);
            if (height > lowest + Ridge)
            {
                return false;
            }

            lowest = Math.Min(lowest, height);
        }

        return true;
    }

    /// <summary>Thinning would hide a run this close to another, and the model would ask for it again and again.</summary>
    private bool IsInSight(double[] unit, GaussianProcess process) => spacing == 0 || context.Definition.Candidates.Count > 0
        || process.Points.Rows.All(run => context.Space.SquaredDistance(run, unit) > spacing * spacing);
}
