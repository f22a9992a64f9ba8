using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>The whole space as a Gaussian process sees it, with each polished cluster thinned to a point and penalties cut down.</summary>
internal sealed class Landscape
{
    private readonly StudyContext context;

    /// <summary>Fits the models from the state in the memo, and leaves their new state there.</summary>
    public Landscape(StudyContext context, Memo memo)
    {
        this.context = context;
        double spacing = context.IsNoisy || context.Space.Size < double.PositiveInfinity ? 0 : 0.01 * Math.Sqrt(context.Space.Dimension);
        Sample[] ranked = Thinning.Ranked(Sample.OfObjective(context));
        Sample[] samples = Thinning.BestAndSpread(ranked, context.Options.Get(ModelOptions.ModelPoints), spacing);
        samples = samples.Length > 2 ? samples : Thinning.BestAndSpread(ranked, context.Options.Get(ModelOptions.ModelPoints));
        double[] costs = [.. samples.Select(sample => sample.Cost).Order()];
        double foot = Cliff.Foot(costs), ceiling = foot + (foot - costs[0]);
        Broken = new HashSet<Trial>([.. context.History.Failed, .. context.History.Completed.Where(trial => trial.Cost > foot)]);
        Depth = Math.Min(costs[(int)(0.5 * costs.Length)], foot) - costs[0];
        samples = [.. samples.Select(sample => sample.Cost > foot ? sample with { Cost = ceiling } : sample)];
        Beliefs = new Beliefs(context, memo, KernelContest.Fit(context, memo, samples));
        double[] scales = Beliefs.Objective.LengthScales;
        TypicalLength = scales.Order().ElementAt((scales.Length - 1) / 2);
        Shape = Array.ConvertAll(scales, scale => Math.Pow(Math.Clamp(scale / TypicalLength, 0.03, 10), 0.7));
    }

    public Beliefs Beliefs { get; }

    /// <summary>The runs that failed or returned a penalty.</summary>
    public IReadOnlySet<Trial> Broken { get; }

    /// <summary>How far the least cost lies below a typical one: the scale on which a gain is small.</summary>
    public double Depth { get; }

    public double TypicalLength { get; }

    /// <summary>Each length scale over the typical one, tempered, since a basin need not be shaped like the whole.</summary>
    public double[] Shape { get; }

    /// <summary>The run of greatest expected improvement beyond a margin, in the process's units.</summary>
    public Proposal GlobalStep(double margin, RandomSource random)
    {
        GaussianProcess process = Beliefs.Discounting(context.History.Failed.Concat(context.History.Pending));
        double noise = context.IsNoisy ? 1 * Beliefs.NoiseDeviation : 0;
        AcquisitionSearch search = Beliefs.Search with { Samples = (int)512, Climbs = (int)4, Sweeps = process.Model.Shape == KernelShape.Additive };

        // The promise beyond an edge is large and never redeemed, so the chance of not failing counts several times over.
        IAcquisition[] caution = [.. Enumerable.Repeat(Beliefs.Feasibility.LogSuccess, context.History.Failed.Count > 0 ? (int)4 : 0)];
        return Beliefs.Propose(best => new AcquisitionSum([new PosteriorAcquisition(process, new LogAugmentedImprovement(best - margin, noise)), .. caution]), random, search);
    }

    /// <summary>Whether the surrogate falls all the way from one run to a lower one, within so many length scales.</summary>
    public bool Drains(Trial from, Trial to, double within)
    {
        const int Checks = 8;
        GaussianProcess process = Beliefs.Objective.Process;
        double[] gaps = new ScaledFrame(from.Unit, process.Hyperparameters.LengthScales).ToLocal(to.Unit);
        if (to.Cost > from.Cost || !context.Space.HaveSameChoices(from.Unit, to.Unit) || gaps.Sum(gap => gap * gap) > within * within)
        {
            return false;
        }

        double lowest = process.Mean(from.Unit);
        for (int k = 1; k < Checks; k++)
        {
            // The checks crowd towards the higher run, where a ridge would be.
            double share = (double)(k * k) / (Checks * Checks);
            double height = process.Mean([.. from.Unit.Zip(to.Unit, (a, b) => a + (share * (b - a)))]);
            if (height > lowest + 0.01)
            {
                return false;
            }

            lowest = Math.Min(lowest, height);
        }

        return true;
    }
}
