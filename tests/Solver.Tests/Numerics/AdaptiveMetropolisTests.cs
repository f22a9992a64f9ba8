using MathNet.Numerics.Statistics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Tests.Surrogates.Quadrature;

namespace SimCoupledBO.Solver.Tests.Numerics;

public class AdaptiveMetropolisTests
{
    [Fact]
    public void LearnsANarrowCorrelatedNormal()
    {
        static double LogDensity(double[] x)
        {
            double u = (x[0] - 3) / 20, v = (x[1] + 1) / 0.1;
            return -((u * u) - (2 * 0.95 * u * v) + (v * v)) / (2 * (1 - (0.95 * 0.95)));
        }

        Particle[] chain = new AdaptiveMetropolis(LogDensity, 2, Processes.Algebra)
            .Run([0, 0], 3000, 20_000, 5, new RandomSource(1));
        double[] first = [.. chain.Select(state => state.Position[0])], second = [.. chain.Select(state => state.Position[1])];
        Assert.Equal(3, first.Mean(), 0.7);
        Assert.Equal(-1, second.Mean(), 0.004);
        Assert.Equal(20, first.StandardDeviation(), 0.5);
        Assert.Equal(0.1, second.StandardDeviation(), 0.0025);
        Assert.Equal(0.95, Correlation.Pearson(first, second), 0.004);
    }

    /// <summary>
    /// Untuned steps are too long for this density, so most moves are second tries, whose acceptance rule is under test.
    /// </summary>
    [Fact]
    public void DelayedRejectionKeepsASkewedBoundedDensity()
    {
        var sampler = new AdaptiveMetropolis(
            x => x[0] > 0 ? Math.Log(x[0]) - (10 * x[0]) : double.NegativeInfinity, 1, Processes.Algebra);
        double[] gamma = [.. sampler.Run([0.2], 0, 300_000, 2, new RandomSource(2)).Select(state => state.Position[0])];
        Assert.Equal(0.2, gamma.Mean(), 0.0015);
        Assert.Equal(0.02, gamma.Variance(), 0.0004);
        Assert.Equal(Math.Sqrt(2), gamma.Skewness(), 0.06);
    }
}
