using SimCoupledBO.Solver.Studies.Options;

namespace SimCoupledBO.Solver.Strategies.Improvement;

/// <summary>The options of the methods <c>lcb</c> and <c>mes</c>.</summary>
internal static class AcquisitionOptions
{
    public static readonly Option<double> Kappa = Option.Number(
        "lcb_kappa", 2, 0, 100, "For lcb: how many standard deviations of optimism; higher explores more.");

    public static readonly Option<int> Minima = Option.Integer(
        "mes_samples", 16, 1, 10_000, "For mes: the number of stratified samples of the best value.");

    public static IEnumerable<OptionDefinition> All => [Kappa, Minima];
}
