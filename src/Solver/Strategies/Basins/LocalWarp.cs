namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>
/// log(1 + κ·rise)/κ, on a ladder of κ like that of the global warps. Each is the identity near the centre, so the last
/// digits converge alike under all of them, while the far values are bent towards a shape that a polynomial can follow.
/// </summary>
internal sealed class LocalWarp
{
    public const int HighestRung = 5;
    private readonly double bend;

    /// <summary>The rises are at most 1 in size. The logarithm's pole stays beyond all of them.</summary>
    public LocalWarp(double[] rises, int rung)
    {
        double top = Math.Max(rises.Max(), 1e-9), bottom = Math.Min(rises.Min(), 0);
        Rung = Math.Clamp(rung, -HighestRung, HighestRung);
        bend = Rung == 0 ? 0
            : Rung > 0 ? 1 / ((top * Math.Pow(4, 1 - Rung)) - (2 * bottom))
            : -1 / (top * (1 + Math.Pow(4, 1 + Rung)));
        Values = Array.ConvertAll(rises, rise => Math.Abs(bend * rise) < 1e-5
            ? rise * (1 - (bend * rise * (0.5 - (bend * rise / 3))))
            : Math.Log(1 + (bend * rise)) / bend);
    }

    public int Rung { get; }

    public double[] Values { get; }

    /// <summary>The sum of the log slopes at the first runs.</summary>
    public double LogJacobian(int runs) => -bend * Values.Take(runs).Sum();
}
