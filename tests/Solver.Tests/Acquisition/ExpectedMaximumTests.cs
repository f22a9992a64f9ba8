using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Tests.Acquisition;

public class ExpectedMaximumTests
{
    [Theory]
    [InlineData(2, false)]
    [InlineData(40, false)]
    [InlineData(40, true)]
    public void AgreesWithQuadrature(int count, bool withTies)
    {
        var random = new RandomSource(count);
        double Draw(int _) => withTies ? Math.Round(2 * random.NextNormal()) : random.NextNormal();
        for (int repeat = 0; repeat < 5; repeat++)
        {
            double[] a = [.. Enumerable.Range(0, count).Select(Draw)], b = [.. Enumerable.Range(0, count).Select(Draw)];
            double sum = 0;
            for (double z = -8; z < 8; z += 1.0 / 512)
            {
                sum += NormalTail.Density(z) / 512 * a.Zip(b, (intercept, slope) => intercept + (slope * z)).Max();
            }

            Assert.Equal(sum - a.Max(), Math.Exp(ExpectedMaximum.Log(a, b)), 2e-6);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-3)]
    public void GradientsMatchDifferences(double slopeSize)
    {
        var random = new RandomSource(1);
        double[] both = [.. Enumerable.Range(0, 24).Select(_ => random.NextNormal())];
        Gradients.Check(
            (x, gradient) =>
            {
                double value = ExpectedMaximum.Log(
                    x[..12], [.. x[12..].ToArray().Select(b => slopeSize * b)], gradient[12..], gradient[..12]);
                System.Numerics.Tensors.TensorPrimitives.Multiply(gradient[12..], slopeSize, gradient[12..]);
                return value;
            },
            both);
    }

    [Fact]
    public void FarTailFollowsTheAsymptote()
    {
        const double Corner = 1e6;
        var bySlope = new double[2];
        double value = ExpectedMaximum.Log([0, -Corner], [0, 1], bySlope);
        Assert.Equal(NormalTail.LogDensity(Corner) - (2 * Math.Log(Corner)), value, 1e-3);
        Assert.Equal(1, bySlope[1] / (Corner * Corner), 1e-9);
    }

    [Fact]
    public void LinesThatNeverCrossAreWorthNothing()
    {
        double[] bySlope = [1, 1, 1];
        Assert.Equal(double.NegativeInfinity, ExpectedMaximum.Log([3], [2]));
        Assert.Equal(double.NegativeInfinity, ExpectedMaximum.Log([1, 3, 3], [2, 2, 2], bySlope));
        Assert.Equal(double.NegativeInfinity, ExpectedMaximum.Log([0, -1e300], [0, 1e-300]));
        Assert.Equal([0, 0, 0], bySlope);
        Assert.True(double.IsNaN(ExpectedMaximum.Log([0, 1], [double.NaN, 1])));
    }

    [Fact]
    public void AllocatesNothing()
    {
        var random = new RandomSource(2);
        double[] a = random.NextPoint(300), b = random.NextPoint(300), bySlope = new double[300];
        ExpectedMaximum.Log(a, b, bySlope);
        Assert.Equal(0, Allocation.Steady(() => ExpectedMaximum.Log(a, b, bySlope)));
    }
}
