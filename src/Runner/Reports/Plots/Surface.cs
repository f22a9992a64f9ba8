using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Runner.Reports.Plots;

/// <summary>Samples a costly function of one or two parameters.</summary>
internal static class Surface
{
    private const int Nodes = 23, Pixels = 360;

    /// <summary>Coordinates along a parameter, in ascending order: every level, where it has few enough.</summary>
    public static double[] Along(Axis axis, int count) => axis.IsDiscrete && axis.Levels <= count
        ? [.. Enumerable.Range(0, (int)axis.Levels).Select(level => axis.UnitOf(level))]
        : [.. Enumerable.Range(0, count).Select(i => axis.Snap(i / (count - 1.0))).Distinct()];

    /// <summary>Evaluates a coarse grid of coordinates, and interpolates between its nodes.</summary>
    public static Raster Over(Axis across, Axis up, Func<double, double, double> function)
    {
        double[] xs = Along(across, across.IsCategorical ? 200 : Nodes), ys = Along(up, up.IsCategorical ? 200 : Nodes);
        double[][] grid = [.. ys.Select(y => xs.Select(x => function(x, y)).ToArray())];
        (int Node, double Share)[] columns = Between(across, xs), rows = Between(up, ys);
        double[][] stretched =
            [.. grid.Select(line => columns.Select(at => double.Lerp(line[at.Node], line[at.Node + 1], at.Share)).ToArray())];
        return new Raster(Pixels, Pixels,
        [
            .. rows.SelectMany(at => stretched[at.Node].Zip(stretched[at.Node + 1], (a, b) => double.Lerp(a, b, at.Share))),
        ]);
    }

    private static (int Node, double Share)[] Between(Axis axis, double[] nodes) =>
    [
        .. Enumerable.Range(0, Pixels).Select(pixel => axis.Snap((pixel + 0.5) / Pixels)).Select(unit =>
        {
            int node = Math.Clamp(Array.FindLastIndex(nodes, at => at <= unit), 0, nodes.Length - 2);
            return (node, (unit - nodes[node]) / (nodes[node + 1] - nodes[node]));
        }),
    ];
}
