using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Robust;

/// <summary>A method that recommends a design rather than a run, and predicts a design's expected value.</summary>
internal abstract class DesignStrategy : Strategy
{
    private (long Version, RobustBeliefs Beliefs)? fitted;

    protected DesignStrategy(StudyContext context)
        : base(context)
    {
        Designs = new DesignSpace(context);
        if (context.Definition.IsRobust && context.Options.Get(ModelOptions.Kernel) is not ("auto" or "squared-exponential"))
        {
            throw StudyException.Invalid(
                $"Uncertain inputs can be integrated only with the squared-exponential kernel: remove the option 'kernel'.");
        }

        if (context.Definition.IsRobust && context.Options.Get(ModelOptions.Transform) is "log" or "sqrt")
        {
            throw StudyException.Invalid(
                $"The option 'transform' would change the expectation: remove it, or transform the simulator's output.");
        }
    }

    public DesignSpace Designs { get; }

    /// <summary>Fitted afresh, and not from the memo, so that answers depend on the results alone.</summary>
    public RobustBeliefs CurrentBeliefs()
    {
        if (fitted?.Version != History.Version)
        {
            fitted = (History.Version, new RobustBeliefs(Context, Designs, new Memo()));
        }

        return fitted.Value.Beliefs;
    }

    public override Prediction? Predict(double[] unit) =>
        Context.Definition.IsRobust ? Context.ToValue(CurrentBeliefs().PredictCost(unit)) : null;

    /// <summary>The design that Bayesian quadrature of the runs favours.</summary>
    protected Recommendation RecommendByQuadrature()
    {
        if (!Beliefs.CanLearn(History))
        {
            return Designs.FromBestRun();
        }

        RobustBeliefs beliefs = CurrentBeliefs();
        double[] design = beliefs.Recommended(Context.Random(RandomPurpose.Analysis));
        Prediction value = Context.ToValue(beliefs.PredictCost(Designs.Nominal(design)));
        return new Recommendation(Designs.Space.FromUnit(design), value.Mean) { StandardDeviation = value.StandardDeviation };
    }
}
