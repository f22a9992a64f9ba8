using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Tests;

internal static class Gradients
{
    /// <summary>Compares an analytic gradient with central differences.</summary>
    public static void Check(SmoothFunction function, double[] x, double tolerance = 1e-5, double step = 1e-5)
    {
        double[] analytic = new double[x.Length], ignored = new double[x.Length];
        function(x, analytic);
        for (int j = 0; j < x.Length; j++)
        {
            double[] above = [.. x], below = [.. x];
            above[j] += step;
            below[j] -= step;
            double numeric = (function(above, ignored) - function(below, ignored)) / (2 * step);
            Assert.Equal(numeric, analytic[j], tolerance * (1 + Math.Abs(numeric)));
        }
    }
}
