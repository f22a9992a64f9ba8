using SimCoupledBO.Runner.Reports.Plots;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Runner.Tests.Reports.Plots;

public sealed class ScaleTests
{
    [Theory]
    [InlineData(-0.11, 0.31, false, "−0.1 0 0.1 0.2 0.3")]
    [InlineData(133_000, 533_000, false, "200000 300000 400000 500000")]
    [InlineData(1e-21, 1e-17, true, "1e−21 1e−20 1e−19 1e−18 1e−17")]
    [InlineData(2, 60, true, "2 5 10 20 50")]
    [InlineData(-1.7e308, 1.7e308, false, "−1e308 0 1e308")]
    public void TicksAreRound(double lower, double upper, bool isLog, string labels) =>
        Assert.Equal(labels, string.Join(' ', new Scale("", lower, upper, isLog).Ticks(5).Select(tick => tick.Label)));

    [Fact]
    public void AnyValuesGetAnAxisThatTellsItsTicksApart()
    {
        var random = new RandomSource(1);
        for (int i = 0; i < 1000; i++)
        {
            double a = (random.NextDouble() - 0.3) * Math.Pow(10, random.Next(628) - 320);
            double b = i % 2 == 0 ? a + (a * Math.Pow(10, -random.Next(20))) : Math.Pow(10, random.Next(628) - 320);
            var scale = Scale.Around("", [a, b], logFrom: 100);
            (double Value, string Label)[] ticks = scale.Ticks(6);
            Assert.True(scale.Covers(a) && scale.Covers(b) && ticks.Length is >= 1 and <= 6, $"{a} and {b}");
            Assert.All(ticks, tick => Assert.InRange(scale.ToUnit(tick.Value), 0, 1));
            Assert.Distinct(ticks.Select(tick => tick.Label));
        }
    }
}
