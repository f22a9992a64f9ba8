using MathNet.Numerics.Statistics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Surrogates;
using SimCoupledBO.Solver.Tests.Surrogates.Quadrature;

namespace SimCoupledBO.Solver.Tests.Surrogates;

public class RandomFunctionTests
{
    private static readonly GaussianProcess Process = Processes.On(
        new([Parameter.Real("a", 0, 1), Parameter.Real("b", 0, 1)]), 8);
    private static readonly PointSet Points = new(LatinHypercube.Sample(60, 2, new RandomSource(1)), 2);

    [Fact]
    public void PathsPassThroughTheirDrawsWithTheRightGradient()
    {
        FunctionDraws draws = new ProcessFunction(Process).Draw(Points, 3, new RandomSource(2));
        SmoothFunction path = draws.PathOf!(2);
        Assert.All(Enumerable.Range(0, Points.Count), i => Assert.Equal(draws.Values[i, 2], path(Points[i], default), 1e-5));
        Gradients.Check(path, [0.3, 0.7], 1e-4, 1e-4);
    }

    [Fact]
    public void PathsHaveThePosteriorsSpreadBetweenThePoints()
    {
        FunctionDraws draws = new ProcessFunction(Process).Draw(Points, 4000, new RandomSource(3));
        double[] between = [0.37, 0.81], values = [.. Enumerable.Range(0, 4000).Select(k => draws.PathOf!(k)(between, default))];
        (double mean, double variance) = Process.Predict(between);
        Assert.Equal(mean, values.Mean(), 0.05 * Math.Sqrt(variance));
        Assert.Equal(variance, values.Variance(), 0.07 * variance);
    }
}
