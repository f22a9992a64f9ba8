using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Tests.Studies;

public sealed class SettlingEstimateTests
{
    [Theory]
    [InlineData(8, 5)]
    [InlineData(50, 70)]
    [InlineData(100_001, 30_000)]
    public void AnExactExponentialGivesItsLimit(int count, double time)
    {
        var estimate = SettlingEstimate.Of([.. Enumerable.Range(0, count).Select(k => 1e6 - (3 * Math.Exp(-k / time)))]);
        Assert.Equal(1e6, estimate.Value, 1e-3);
        Assert.InRange(estimate.Variance, 0, 1e-6);
        Assert.Equal(time, estimate.TimeConstant, 1e-3 * time);
    }

    [Theory]
    [InlineData(0, 10, 0, 0.02)]
    [InlineData(1, 25, 0, 0.06)]
    [InlineData(1, 15, 0.6, 0.12)]
    public void TheVarianceCoversTheError(double drift, double time, double correlation, double typicalError)
    {
        SettlingEstimate[] estimates = [.. Enumerable.Range(1, 40).Select(seed =>
        {
            var random = new RandomSource(seed);
            double error = 0;
            return SettlingEstimate.Of([.. Enumerable.Range(0, 60).Select(k =>
                (drift * Math.Exp(-k / time)) + (error = (correlation * error) + (0.05 * random.NextNormal())))]);
        })];
        Assert.InRange(estimates.Count(estimate => estimate.Value * estimate.Value < 4 * estimate.Variance), 35, 40);
        Assert.InRange(estimates.Select(estimate => Math.Abs(estimate.Value)).Order().ElementAt(20), 0, typicalError);
        Assert.InRange(estimates.Select(estimate => Math.Sqrt(estimate.Variance)).Order().ElementAt(20), 0, 2 * typicalError);
    }

    [Fact]
    public void AConstantHasSettledAndAStraightLineHasNot()
    {
        var flat = SettlingEstimate.Of([.. Enumerable.Repeat(2.5, 9)]);
        Assert.Equal((2.5, 0), (flat.Value, flat.Variance));
        var line = SettlingEstimate.Of([.. Enumerable.Range(0, 30).Select(k => (double)k)]);
        Assert.True(line.TimeConstant > 30 && line.Value > 60 && line.Variance > 900, $"{line}");
    }

    [Fact]
    public void BadSeriesAreRefused()
    {
        Assert.Contains("at least 8", Assert.Throws<StudyException>(() => SettlingEstimate.Of([1, 2, 3])).Message);
        Assert.Contains(
            "Value 3", Assert.Throws<StudyException>(() => SettlingEstimate.Of([1, 2, double.NaN, 4, 5, 6, 7, 8])).Message);
    }
}
