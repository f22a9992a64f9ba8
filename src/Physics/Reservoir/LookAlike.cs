namespace SimCoupledBO.Physics.Reservoir;

/// <summary>A fixed log-normal permeability with the mean, variance and correlation lengths of SPE10's top layer.</summary>
internal static class LookAlike
{
    private const double LogMean = 2.3842, LogVariance = 5.4873, LengthX = 148, LengthY = 43;

    private static readonly Lazy<double[]> Layer = new(() =>
    [
        .. GaussianField.For(Grid.Spe10, LengthX, LengthY).Sample(new NormalSource(0, Draw.LookAlike))
            .Select(z => Math.Exp(LogMean + (Math.Sqrt(LogVariance) * z))),
    ]);

    /// <summary>In mD. Every grid sees the same rock at its cell centres, mirrored where it reaches beyond the layer.</summary>
    public static double[] On(Grid grid)
    {
        static double Fold(double x, double size) => size - Math.Abs((x % (2 * size)) - size);
        Grid layer = Grid.Spe10;
        return grid == layer
            ? Layer.Value
            : [.. Enumerable.Range(0, grid.Cells).Select(grid.Centre)
                .Select(at => Layer.Value[layer.CellAt(Fold(at.X, layer.Width), Fold(at.Y, layer.Length))])];
    }
}
