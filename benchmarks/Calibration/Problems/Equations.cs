namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>Small simulators.</summary>
internal static class Equations
{
    /// <summary>Every state after each interval, by the classical Runge-Kutta method.</summary>
    public static double[] Integrate(double[] state, int intervals, double interval, Func<double[], double[]> rates)
    {
        const int Substeps = 4;
        double h = interval / Substeps;
        static double[] Add(double[] y, double factor, double[] k)
        {
            double[] sum = new double[y.Length];
            for (int i = 0; i < y.Length; i++)
            {
                sum[i] = y[i] + (factor * k[i]);
            }

            return sum;
        }

        var outputs = new List<double>();
        for (int step = 1; step <= intervals * Substeps; step++)
        {
            double[] k1 = rates(state), k2 = rates(Add(state, h / 2, k1)), k3 = rates(Add(state, h / 2, k2)),
                k4 = rates(Add(state, h, k3));
            state = Add(Add(Add(Add(state, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4);
            outputs.AddRange(step % Substeps == 0 ? state : []);
        }

        return [.. outputs];
    }

    /// <summary>A puff that drifts and diffuses, seen by a grid of 16 sensors at three times.</summary>
    public static double[] Plume(double[] p) =>
    [
        .. from t in (double[])[0.5, 1, 2]
           from sensor in Enumerable.Range(0, 16)
           let dx = (sensor % 4 / 3.0) - p[0] - (p[3] * t)
           let dy = (sensor / 4 / 3.0) - p[1]
           select p[4] / (4 * Math.PI * p[2] * t) * Math.Exp(-((dx * dx) + (dy * dy)) / (4 * p[2] * t)),
    ];

    /// <summary>
    /// A rod of layers with these conductivities, heated at one end and cooled at the other: its temperatures at eight times.
    /// </summary>
    public static double[] Heat(double[] conductivities)
    {
        double[] links = [.. conductivities.SelectMany(k => (double[])[k, k])], temperatures = new double[links.Length - 1];
        var outputs = new List<double>();
        for (int step = 0; step < 8; step++)
        {
            double inertia = 1 / Math.Pow(2, step);
            temperatures =
                SolveChain(links, inertia, [.. temperatures.Select((old, i) => (inertia * old) + (i == 0 ? links[0] : 0))]);
            outputs.AddRange(temperatures);
        }

        return [.. outputs];
    }

    /// <summary>A chain of springs on an elastic bed: its displacements under four loads.</summary>
    public static double[] Springs(double[] stiffnesses) => [.. Enumerable.Range(0, 4).SelectMany(load =>
        SolveChain(stiffnesses, 0.05,
            [.. Enumerable.Range(0, stiffnesses.Length - 1).Select(i => Math.Cos((0.1 + (0.3 * load)) * i))]))];

    /// <summary>Solves for the inner nodes of a chain of links whose ends are held at zero, by tridiagonal elimination.</summary>
    private static double[] SolveChain(double[] links, double bed, double[] loads)
    {
        double[] pivots = [.. loads.Select((_, i) => links[i] + links[i + 1] + bed)];
        for (int i = 1; i < loads.Length; i++)
        {
            pivots[i] -= links[i] * links[i] / pivots[i - 1];
            loads[i] += links[i] * loads[i - 1] / pivots[i - 1];
        }

        for (int i = loads.Length - 1; i >= 0; i--)
        {
            loads[i] = (loads[i] + (i + 1 < loads.Length ? links[i + 1] * loads[i + 1] : 0)) / pivots[i];
        }

        return loads;
    }
}
