using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Sequential;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Wisopt;

/// <summary>
/// Leaves a study to another strategy until it is noisy and has a large budget, and from then on to WISOPT, which takes
/// the earlier runs as given. The history shows whether that has happened, so a changed budget cannot undo it.
/// </summary>
internal sealed class Handover(StudyContext context, Strategy small, int crossover) : Strategy(context)
{
    private readonly SequentialStrategy large = new(context, ledger => new TwoPhaseSearch(ledger)) { TakesOver = true };
    private int inspected;
    private bool hasHandedOver;

    private Strategy InCharge
    {
        get
        {
            for (; !hasHandedOver && inspected < History.Count; inspected++)
            {
                hasHandedOver = Playback.IsRestart(History.Trials[inspected]);
            }

            return hasHandedOver ? large : small;
        }
    }

    public override Proposal Propose(RandomSource random) =>
        (Context.MayReplicate && Context.Options.Budget >= crossover ? large : InCharge).Propose(random);

    public override Recommendation? Recommend() => InCharge.Recommend();

    public override Prediction? Predict(double[] unit) => InCharge.Predict(unit);

    public override IEnumerable<string> Diagnose() => InCharge.Diagnose();
}
