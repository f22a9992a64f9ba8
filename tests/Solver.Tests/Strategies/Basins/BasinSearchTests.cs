using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;
using static SimCoupledBO.Solver.Tests.Drive;

namespace SimCoupledBO.Solver.Tests.Strategies.Basins;

public class BasinSearchTests
{
    [Theory]
    [InlineData(1, 20, 1e-12)]
    [InlineData(3, 50, 1e-10)]
    [InlineData(10, 110, 1e-4)]
    [InlineData(30, 150, 3e-2)]
    public void ASmoothBasinIsPolished(int dimension, int budget, double regret)
    {
        using Study study = Define(budget, Cube(dimension))
            .Minimize(x => x.Select((v, j) => Math.Cosh(2 * (v - 0.37 + (0.4 * (x[(j + 1) % x.Length] - 0.37)))) - 1).Average());

        Assert.InRange(study.Best().Value, 0, regret);
        study.AssertNoModelTrouble();
    }

    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(1e-3, 1e-2)]
    public void AFinishedBasinIsLeftForADeeperOne(double noise, double regret)
    {
        static double Well(double[] x, double centre, double width) => Math.Exp(-x.Sum(v => Math.Pow((v - centre) / width, 2)));
        static double Wells(double[] x) => -Math.Max(Well(x, 0.3, 0.3), 1.2 * Well(x, 0.8, 0.2));
        int found = Enumerable.Range(1, 8).Count(seed =>
        {
            StudyDefinition definition = Define(90, Cube(3)).With("seed", seed);
            definition.Guesses.Add([0.3, 0.3, 0.3]);
            using var study = new Study(definition.With("noise", noise));
            Recommendation best =
                study.Run(trial => [Wells([.. trial.Point]) + (noise * new RandomSource(trial.Seed).NextNormal())]);
            return Wells([.. best.Point]) < -1.2 + regret;
        });

        Assert.InRange(found, 6, 8);
    }

    [Fact]
    public void AnActiveConstraintIsApproachedFromInside()
    {
        using var study = new Study(Define(40, Cube(2)));
        Recommendation best = study.Run(trial => [trial.Point[0] + trial.Point[1], Bowl([.. trial.Point]) - 0.04]);

        Assert.InRange(best.Value - (0.9 - (0.2 * Math.Sqrt(2))), -1e-15, 1e-6);
    }

    [Fact]
    public void MixedParametersReachTheirOptimum()
    {
        Parameter[] mixed = [Parameter.Real("a", 0, 1), Parameter.Integer("i", 1, 12), Parameter.Categorical("c", "p", "q", "r")];
        using Study study = Define(60, mixed)
            .Minimize(x => new[] { 0.4, 0.2, 0 }[(int)x[2]]
                + Math.Pow(x[0] - (0.05 * x[1]) - (0.1 * x[2]), 2) + (0.03 * Math.Pow(x[1] - 9, 2)));

        Assert.Equal([9, 2], study.Best().Point.Skip(1));
        Assert.Equal(0.65, study.Best().Point[0], 1e-5);
    }

    [Fact]
    public void WithNoiseTheRecommendationIsNotTheLuckiestRun()
    {
        (double Regret, double Bias, double Luck)[] results = [.. Enumerable.Range(1, 6).Select(seed =>
        {
            using var study = new Study(Define(50, Cube(2)).With("noise", "unknown").With("seed", seed));
            Recommendation best =
                study.Run(trial => [Bowl([.. trial.Point]) + (0.03 * new RandomSource(trial.Seed).NextNormal())]);
            return (Bowl([.. best.Point]), best.Value - Bowl([.. best.Point]), study.BestRun!.Value);
        })];

        Assert.InRange(results.Average(result => result.Regret), 0, 0.005);
        Assert.InRange(results.Average(result => result.Bias), -0.015, 0.015);
        Assert.InRange(results.Average(result => result.Luck), -1, -0.03);
    }
}
