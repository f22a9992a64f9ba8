using CsCheck;
using MathNet.Numerics.Integration;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Tests.Spaces;

public class ParameterTests
{
    [Fact]
    public void FaultyBoundsAreRefusedByName()
    {
        (Func<Parameter> Make, string Cause)[] faults =
        [
            (() => Parameter.Real("c", 5, 4), "swap"),
            (() => Parameter.LogReal("c", 0, 1), "positive"),
            (() => Parameter.Real("c", 0, double.PositiveInfinity), "finite"),
            (() => Parameter.Real("c", double.NaN, 1), "finite"),
            (() => Parameter.Real("c", -1e308, 1e308), "finite"),
            (() => Parameter.Real("c", 1, Math.BitIncrement(Math.BitIncrement(1.0))), "rounding"),
            (() => Parameter.Integer("c", 0, long.MaxValue), "integer"),
            (() => Parameter.Stepped("c", 0, 1, 0), "step"),
            (() => Parameter.Categorical("c"), "choice"),
            (() => Parameter.Categorical("c", "a", "a"), "twice"),
        ];

        Assert.All(faults, fault =>
            Assert.Matches($"'c'.*{fault.Cause}", Drive.Refused(StudyError.InvalidArgument, () => fault.Make())));
    }

    [Theory]
    [InlineData(0, 0.7, 0.1, new[] { 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 })]
    [InlineData(-0.3, 0.15, 0.1, new[] { -0.3, -0.2, -0.1, 0, 0.1 })]
    [InlineData(1e-40, 3e-40, 1e-40, new[] { 1e-40, 2e-40, 3e-40 })]
    [InlineData(1e200, 1.2e200, 1e199, new[] { 1e200, 1.1e200, 1.2e200 })]
    public void StepsAreDecimal(double lower, double upper, double step, double[] levels)
    {
        using Study study = Drive.Define(50, Parameter.Stepped("t", lower, upper, step)).Minimize(x => x[0]);

        Assert.Equal(levels, study.Points().Select(x => x[0]).Order());
        Assert.Equal(StopReason.SpaceExhausted, study.StopReason);
    }

    [Fact]
    public void EveryCoordinateGivesAnAdmissibleValueAndTheEndsGiveTheBounds()
    {
        Parameter[] parameters =
        [
            Parameter.Real("a", -0.1, 0.2), Parameter.LogReal("b", 1, 10), Parameter.Real("c", 1e9, 1e9 + 1),
            Parameter.LogReal("d", 1e-21, 1e-17),
            Parameter.LogReal("e", 1e-300, 1e300), Parameter.Integer("f", -3, 1L << 40), Parameter.LogInteger("g", 1, 1000),
            Parameter.Stepped("h", 0, 0.7, 0.1), Parameter.Categorical("i", "x", "y", "z"),
        ];
        var space = new SearchSpace(parameters);

        Assert.Equal(parameters.Select(parameter => parameter.Lower), space.FromUnit(new double[9]));
        Assert.Equal(parameters.Select(parameter => parameter.Upper), space.FromUnit([.. parameters.Select(_ => 1.0)]));
        Gen.Double[-0.1, 1.1].Array[9].Sample(
            unit =>
            {
                double[] point = space.FromUnit(unit);
                Assert.Equal(point, space.Admit(point, "It"));
                space.Snap(unit);
                Assert.All(space.ToUnit(point).Zip(unit), pair => Assert.Equal(pair.Second, pair.First, 1e-6));
            },
            seed: "0000000000000",
            threads: 1);
    }

    [Fact]
    public void MeansMatchTheIntegralOfTheQuantiles()
    {
        Distribution[] laws =
        [
            Distribution.Normal(2, 3), Distribution.TruncatedNormal(0.3, 0.5, 0, 2), Distribution.Uniform(1, 4),
            Distribution.LogNormal(2, 0.3),
        ];

        Assert.All(laws, law => Assert.Equal(GaussLegendreRule.Integrate(law.Quantile, 0, 1, 1024), law.Mean, 1e-5));
    }

    [Fact]
    public void ImpossibleLinearConstraintsAreRefusedBeforeAnyRun()
    {
        StudyDefinition definition = Drive.Define(5, Drive.Cube(2));
        var sum = new Dictionary<string, double> { ["x0"] = 1, ["x1"] = 1 };
        definition.LinearConstraints.Add(new LinearConstraint(sum, 2.5, double.PositiveInfinity));

        Assert.Contains("linear constraints", Drive.Refused(StudyError.InvalidArgument, () => _ = new Study(definition)));
    }
}
