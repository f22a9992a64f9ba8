namespace SimCoupledBO.Solver.Numerics;

/// <summary>Coordinates about an origin in the unit cube, with a scale for each axis.</summary>
internal sealed class ScaledFrame(double[] origin, double[] scales)
{
    public double[] Origin => origin;

    public double[] Scales => scales;

    public double[] ToLocal(ReadOnlySpan<double> unit)
    {
        var local = new double[unit.Length];
        for (int j = 0; j < local.Length; j++)
        {
            local[j] = (unit[j] - origin[j]) / scales[j];
        }

        return local;
    }

    public double[] ToUnit(ReadOnlySpan<double> local)
    {
        var unit = new double[local.Length];
        ToUnit(local, unit);
        return unit;
    }

    /// <summary>A multiple of a function of the cube, as a function of local coordinates, for use on one thread.</summary>
    public SmoothFunction Wrap(SmoothFunction function, double factor = 1)
    {
        var unit = new double[origin.Length];
        return (local, gradient) =>
        {
            ToUnit(local, unit);
            double value = function(unit, gradient);
            for (int j = 0; j < gradient.Length; j++)
            {
                gradient[j] *= factor * scales[j];
            }

            return factor * value;
        };
    }

    private void ToUnit(ReadOnlySpan<double> local, Span<double> unit)
    {
        for (int j = 0; j < unit.Length; j++)
        {
            // A step to a face of the cube must land on it exactly, so that a bound is run as the user wrote it.
            double moved = origin[j] + (local[j] * scales[j]);
            unit[j] = moved < 1e-15 ? 0 : moved > 1 - 1e-15 ? 1 : moved;
        }
    }
}
