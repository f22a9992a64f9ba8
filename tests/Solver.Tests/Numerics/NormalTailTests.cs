using MathNet.Numerics.Integration;
using SimCoupledBO.Solver.Acquisition;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Tests.Numerics;

public class NormalTailTests
{
    public static TheoryData<double> Arguments => [-3000, -200, -38, -9, -4.001, -3.999, -1, 0, 0.7, 3, 8];

    [Theory]
    [MemberData(nameof(Arguments))]
    public void MomentsMatchQuadrature(double z)
    {
        // E ((z − Z)⁺)ᵏ = φ(z) ∫ tᵏ exp(z t − t²/2) dt, in which nothing underflows.
        double end = z < -1 ? 60 / -z : Math.Abs(z) + 12;
        double LogMoment(int k) =>
            NormalTail.LogDensity(z)
                + Math.Log(GaussLegendreRule.Integrate(t => Math.Pow(t, k) * Math.Exp((z * t) - (t * t / 2)), 0, end, 256));
        double tolerance = 1e-10 + (1e-15 * z * z);

        Assert.Equal(LogMoment(0), NormalTail.LogCdf(z).Value, tolerance);
        Assert.Equal(LogMoment(1), NormalTail.LogImprovement(z).Value, tolerance);
        double logVariance = LogMoment(2) + Math.Log(1 - Math.Exp((2 * LogMoment(1)) - LogMoment(2)));
        Assert.Equal(logVariance, NormalTail.LogImprovementVariance(z).Value, tolerance);
    }

    [Theory]
    [MemberData(nameof(Arguments))]
    public void CriteriaHaveTheirDerivatives(double z)
    {
        ICriterion[] criteria = [new LogExpectedImprovement(1), new LogScaledImprovement(1), new LogProbabilityBelow(1)];
        foreach (ICriterion criterion in criteria)
        {
            Gradients.Check(
                (x, gradient) =>
                {
                    (double value, gradient[0], gradient[1]) = criterion.Evaluate(x[0], x[1]);
                    return value;
                },
                [1 - (2 * z), 2]);
        }
    }

    [Fact]
    public void ACertainImprovementHasTheVarianceOfTheBelief() =>
        Assert.Equal(0, NormalTail.LogImprovementVariance(1e9).Value, 1e-15);
}
