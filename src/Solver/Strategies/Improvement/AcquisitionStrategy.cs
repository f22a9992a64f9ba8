using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Improvement;

/// <summary>
/// Bayesian optimization with hidden constraints (Noè and Husmeier, 2018, algorithm 2): after a Latin hypercube, each run
/// maximizes a criterion of the incumbent's value times the chance of a usable run.
/// </summary>
internal sealed class AcquisitionStrategy(StudyContext context, Func<double, ICriterion> criterionFor) : Strategy(context)
{
    private readonly InitialDesign design = new(context, (2 * context.Space.Dimension) + 4);

    public override Proposal Propose(RandomSource random)
    {
        if (design.Next(random) is { } planned)
        {
            return planned;
        }

        if (!Beliefs.CanLearn(History))
        {
            return SpaceFiller.Propose(Context, random);
        }

        var memo = new Memo(History.LastMemo);
        var beliefs = new Beliefs(Context, memo);
        Proposal proposal = beliefs.Propose(
            incumbent => new PosteriorAcquisition(beliefs.Discounting(History.Pending), criterionFor(incumbent)), random);
        return proposal with { Memo = memo.ToArray() };
    }
}
