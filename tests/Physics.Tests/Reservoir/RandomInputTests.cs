using MathNet.Numerics.Statistics;
using SimCoupledBO.Physics.Reservoir;

namespace SimCoupledBO.Physics.Tests.Reservoir;

public class RandomInputTests
{
    private static readonly ModelInputs Defaults = ForwardModels.Get("reservoir").CreateInputs();

    [Fact]
    public void TheFieldHasTheStatedCovariance()
    {
        Waterflood flood = ReservoirSettings.Read(Defaults, []);
        double[][] fields = [.. Enumerable.Range(0, 30)
            .Select(seed => ReservoirSettings.Realize(flood, Defaults.With("seed", seed))
            .Permeability.Zip(flood.Permeability, (k, c) => Math.Log(k / c)).ToArray())];
        Assert.Equal(0, fields.Average(field => field.Average()), 0.1);
        foreach ((int i, int j) in new[] { (0, 0), (1, 0), (0, 1), (1, 2), (0, 6), (59, 0) })
        {
            int[] cells = [.. Enumerable.Range(0, 60 * (220 - j)).Where(cell => (cell % 60) + i < 60)];
            double covariance = fields.Average(g => cells.Average(cell => g[cell] * g[cell + i + (60 * j)]));
            Assert.Equal(10 * Math.Exp(-double.Hypot(6.096 * i, 3.048 * j) / 10), covariance, i == 59 ? 0.7 : 0.15);
        }

        Assert.Equal(0.14976, GaussianField.For(Grid.Spe10, 10, 10).SmallestEigenvalue, 1e-5);
    }

    [Fact]
    public void ALongCorrelationIsStillSampledExactly()
    {
        var field = GaussianField.For(new Grid(4, 3, 10, 10, 1), 40, 20);
        double[][] samples = [.. Enumerable.Range(0, 3000).Select(seed => field.Sample(new((ulong)seed, Draw.Field)))];
        Assert.True(field.SmallestEigenvalue >= 0);
        Assert.Equal(Math.Exp(-1.25), samples.Average(g => g[0] * g[11]), 0.06);
        Assert.Equal(Math.Exp(-0.75), samples.Average(g => g[0] * g[3]), 0.06);
    }

    [Fact]
    public void TheLookAlikeResemblesSpe10()
    {
        double[] log = [.. LookAlike.On(Grid.Spe10).Select(k => Math.Log(k))];
        double Roughness(int stride) => log.Zip(log.Skip(stride)).Where((_, cell) => stride > 1 || cell % 60 < 59)
            .Average(pair => Math.Pow(pair.First - pair.Second, 2)) / 2;
        Assert.Equal(2.38, log.Mean(), 1.5);
        Assert.InRange(log.Variance(), 3, 8);
        Assert.Equal(5.4873 * (1 - Math.Exp(-6.096 / 148)), Roughness(1), 0.02);
        Assert.Equal(5.4873 * (1 - Math.Exp(-3.048 / 43)), Roughness(60), 0.03);
    }

    [Fact]
    public void ThePriceHasTheStatedLaw()
    {
        Economics economics = ReservoirSettings.ReadEconomics(Defaults);
        double[] last = [.. Enumerable.Range(0, 2000).Select(seed => economics.Prices(2000, new((ulong)seed, Draw.Price))[^1])];
        Assert.Equal(572.70, last.Mean(), 2.0);
        Assert.Equal(1e-3 * Math.Sqrt(2000), last.Select(price => Math.Log(price)).StandardDeviation(), 2.5e-3);
    }

    [Fact]
    public void TheDiscountFactorsHaveTheKnownSum()
    {
        double[] ones = [.. Enumerable.Repeat(1.0, 2000)];
        Economics economics = ReservoirSettings.ReadEconomics(Defaults);
        Assert.Equal(1557.7327, 1e6 * economics.CumulativeValue(ones, new double[2000], ones)[^1], 1e-4);
    }
}
