using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Wisopt;

/// <summary>A stochastic simulator over a cube, and its expected value.</summary>
internal sealed record Problem(
    string Name, int Dimension, double Lower, double Upper, Func<IReadOnlyList<double>, RandomSource, double> Simulate,
    Func<IReadOnlyList<double>, double> Truth)
{
    public static Problem GoldsteinPrice(double variance) => Additive("Goldstein-Price", 2, -2, 2, variance, p =>
    {
        (double x, double y) = (p[0], p[1]);
        return (1 + (Square(x + y + 1) * (19 - (14 * x) + (3 * x * x) - (14 * y) + (6 * x * y) + (3 * y * y))))
            * (30 + (Square((2 * x) - (3 * y)) * (18 - (32 * x) + (12 * x * x) + (48 * y) - (36 * x * y) + (27 * y * y))));
    });

    public static Problem Rosenbrock(double variance, int dimension = 2) =>
        Additive("Rosenbrock", dimension, -5, 5, variance, x =>
        Enumerable.Range(1, dimension - 1).Sum(i => (100 * Square(x[i] - Square(x[i - 1]))) + Square(1 - x[i - 1])));

    /// <summary>Less its minimum, which it takes at three points.</summary>
    public static Problem Branin(double variance) => Additive("Branin", 2, 0, 1, variance, u =>
    {
        (double x, double y) = ((15 * u[0]) - 5, 15 * u[1]);
        return Square(y - (5.1 * Square(x / (2 * Math.PI))) + (5 * x / Math.PI) - 6)
            + (10 * (1 - (1 / (8 * Math.PI))) * (Math.Cos(x) + 1));
    });

    /// <summary>Less its minimum. Each coordinate has a second, shallower valley.</summary>
    public static Problem StyblinskiTang(double variance, int dimension) =>
        Additive("Styblinski-Tang", dimension, -5, 5, variance, x =>
        x.Sum(v => ((Square(v * v) - (16 * v * v) + (5 * v)) / 2) + 39.16616570377142));

    /// <summary>Rosenbrock's function with a random factor on x₁. Its expectation is least at (0.41620, 0.17495).</summary>
    public static Problem SamplePath { get; } = new(
        "Sample path", 2, -5, 5,
        (x, random) => (1 + (0.1 * random.NextNormal())) * x[0] is var u ? (100 * Square(x[1] - (u * u))) + Square(u - 1) : 0,
        x => (100 * (Square(x[1]) - (2.02 * Square(x[0]) * x[1]) + (1.0603 * Square(x[0] * x[0]))))
            + (1.01 * Square(x[0])) - (2 * x[0]) + 1);

    /// <summary>The truth is a mean of 4000 further days, with a standard error of 0.03.</summary>
    public static Problem Ambulance { get; } =
        new("Ambulance", 4, 0, 20, AmbulanceService.Day, x => AmbulanceService.Mean(x, 4000));

    public StudyDefinition Define(string method, int budget, int seed, params (string Name, string Value)[] options)
    {
        var definition = new StudyDefinition { Options = { Method = method, Budget = budget, Seed = seed } };
        for (int j = 1; j <= Dimension; j++)
        {
            definition.Parameters.Add(Parameter.Real($"x{j}", Lower, Upper));
        }

        Array.ForEach(options, option => definition.Options.Set(option.Name, option.Value));
        return definition;
    }

    public double[] Run(Trial trial) => [Simulate(trial.Point, new RandomSource(trial.Seed))];

    public (Recommendation Best, int Runs) Solve(StudyDefinition definition)
    {
        using var study = new Study(definition);
        return (study.Run(Run), study.Evaluations);
    }

    private static Problem Additive(
        string name, int n, double lower, double upper, double variance, Func<IReadOnlyList<double>, double> f) =>
        new(name, n, lower, upper, (x, random) => f(x) + (Math.Sqrt(variance) * random.NextNormal()), f);

    private static double Square(double value) => value * value;
}
