using MathNet.Numerics.Statistics;
using SimCoupledBO.Physics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Strategies.Robust;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>The experiments of Xie et al. (2012), as costs to minimize.</summary>
internal static class XieExperiments
{
    private static readonly Problem Rosenbrock = new(
        _ => [Parameter.Real("x", -2, 2), Parameter.Real("w", 0, 2) with { Environment = Distribution.Normal(1, 1.0 / 3) }],
        p => (100 * Square(p[1] - Square(p[0]))) + Square(1 - p[0]),
        x => Square(1 - x[0]) + (100 * (Square(1 - Square(x[0])) + (1.0 / 9))),
        100.0 / 9);

    private static readonly Problem Product = new(
        random =>
        [
            Angle("theta1", Shift(random), 1.0 / 3),
            Angle("theta2", 1 + Shift(random), 1.0 / 6),
            Parameter.Real("v", -1, 1) with { Environment = Distribution.Normal(0, 1.0 / 3) },
            Parameter.Real("r", 0, 4) with { Environment = Distribution.Normal(2, 2.0 / 3) },
        ],
        p => (Square(p[0]) + Square(p[0] - p[2])) * (Square(p[1]) + Square(p[1] - p[3])),
        x => ((2 * Square(x[0])) + (1.0 / 3)) * ((2 * Square(x[1] - 1)) + 2.5),
        5.0 / 6);

    public static Experiment[] All =>
    [
        new("2d", "opportunity cost on the two-dimensional problem (figure 4)", seeds => TwoDimensions(seeds ?? 20)),
        new("4d", "opportunity cost on the four-dimensional problem (figure 5)", seeds => FourDimensions(seeds ?? 20)),
        new("graft", "leave-one-out validation on 137 runs of the graft (figure 2)", _ => Validate()),
        new("speed", "one suggestion at 100 runs of 4 inputs", _ => Speed()),
    ];

    private static double Square(double x) => x * x;

    /// <summary>Moves a box so that the optimum is neither its centre nor on any grid.</summary>
    private static double Shift(RandomSource random) => ((2 * random.Next(2)) - 1) * (0.2 + (0.8 * random.NextDouble()));

    private static Parameter Angle(string name, double centre, double error) =>
        Parameter.Real(name, centre - 2 - (3 * error), centre + 2 + (3 * error)) with
        {
            ImplementationError = Distribution.Normal(0, error),
            DesignLower = centre - 2,
            DesignUpper = centre + 2,
        };

    private static bool TwoDimensions(int seeds)
    {
        int[] runs = [15, 20, 35, 50];
        Experiment.Header(["Mean (median) after", .. runs.Select(count => $"{count} runs"), "Within 2 sd"]);
        double[] robust = Compare(Rosenbrock, "robust", runs, seeds), uniform = Compare(Rosenbrock, "uniform", runs, seeds);
        return Experiment.Target("Lower than uniform sampling after 35 runs", robust[2] < uniform[2]);
    }

    private static bool FourDimensions(int seeds)
    {
        Experiment.Header("Mean (median) after", "25 runs", "50 runs", "100 runs", "500 runs", "Within 2 sd");
        double robust = Compare(Product, "robust", [25, 50, 100, 0], seeds)[2];
        double uniform = Compare(Product, "uniform", [25, 50, 100, 0], seeds)[2];
        double smf = Compare(Product, "smf", [0, 50, 100, 500], seeds)[3];
        return Experiment.Target("After 100 runs, lower than smf after 500", robust < smf)
            & Experiment.Target("After 100 runs, lower than uniform sampling after 100", robust < uniform);
    }

    /// <summary>Prints a row, and returns the mean opportunity cost after each number of runs. A 0 leaves its cell empty.</summary>
    private static double[] Compare(Problem problem, string method, int[] runs, int seeds)
    {
        Recommendation?[][] answers = [.. Enumerable.Range(1, seeds).Select(seed => Answers(problem, method, runs, seed).ToArray())];
        double[][] costs = [.. runs.Select((_, k) =>
            answers.Select(ofSeed => ofSeed[k]).OfType<Recommendation>().Select(best => problem.Expected(best.Point) - problem.Least).ToArray())];
        int honest = answers.Select(ofSeed => ofSeed.Last(best => best is not null)!)
            .Count(best => Math.Abs(best.Value - problem.Expected(best.Point)) <= 2 * best.StandardDeviation);
        Experiment.Row(
        [
            method,
            .. costs.Select(cost => cost.Length == 0 ? "" : $"{cost.Mean():0.0e0} ({cost.Median():0.0e0})"),
            method == "smf" ? "" : $"{honest} of {seeds}",
        ]);
        return [.. costs.Select(cost => cost.Mean())];
    }

    /// <summary>Uniform runs are added to a robust study, so that the same quadrature turns them into a design.</summary>
    private static IEnumerable<Recommendation?> Answers(Problem problem, string method, int[] runs, int seed)
    {
        var random = new RandomSource(seed);
        using Study study = Create(problem.Parameters(random), method == "smf" ? "smf" : "robust", seed);
        SearchSpace space = study.Context.Space;
        foreach (int count in runs)
        {
            while (method == "uniform" && study.TrialCount < count)
            {
                double[] point = space.FromUnit(random.NextPoint(space.Dimension));
                study.AddResult(point, [problem.Simulate(point)]);
            }

            while (study.TrialCount < count && study.Ask() is { } trial)
            {
                study.Tell(trial.Id, problem.Simulate(trial.Point));
            }

            yield return count > 0 ? study.Best() : null;
        }
    }

    private static Study Create(Parameter[] parameters, string method, int seed, int? initialPoints = null)
    {
        var definition = new StudyDefinition { Options = { Method = method, Seed = seed, Budget = 500 } };
        Array.ForEach(parameters, definition.Parameters.Add);
        definition.Options.Set("initial_points", initialPoints?.ToString(provider: null) ?? "auto");
        return new Study(definition);
    }

    private static bool Validate()
    {
        const int Runs = 137;
        Parameter[] parameters =
        [
            Parameter.Real("theta1", 20, 90) with { ImplementationError = Distribution.Normal(0, 3) },
            Parameter.Real("theta2", 20, 90) with { ImplementationError = Distribution.Normal(0, 3) },
            Parameter.Real("r", 0.035, 0.065) with { Environment = Distribution.Normal(0.05, 0.005) },
            Parameter.Real("v", 8, 16) with { Environment = Distribution.Normal(12, 1.2) },
        ];
        ForwardModel graft = ForwardModels.Get("graft");
        using Study study = Create(parameters, "robust", 1, Runs);
        while (study.TrialCount < Runs && study.Ask() is { } trial)
        {
            ModelInputs inputs = parameters.Zip(trial.Point).Aggregate(graft.CreateInputs(), (all, own) => all.With(own.First.Name, own.Second));
            study.Tell(trial.Id, graft.Run(inputs).Outputs["low_wss_area"]);
        }

        var process = ((DesignStrategy)study.Strategy).CurrentBeliefs().Runs.Objective.Process;
        (double[] means, double[] variances) = process.LeaveOneOut();
        double[] errors = [.. means.Zip(process.Values, (mean, value) => mean - value)];
        int inside = errors.Zip(variances).Count(run => Math.Abs(run.First) <= Prediction.Quantile * Math.Sqrt(run.Second));
        Console.WriteLine($"{inside} of {Runs} runs lie within their 95 % intervals.");
        Console.WriteLine($"The root mean square error is {100 * errors.RootMeanSquare():0.0} % of the output's standard deviation.");
        return Experiment.Target("At least 90 % within their intervals", inside >= 0.9 * Runs);
    }

    private static bool Speed()
    {
        using Study study = Create(Product.Parameters(new RandomSource(1)), "robust", 1);
        double[] seconds = Experiment.SuggestionTimes(study, 110, trial => Product.Simulate(trial.Point))[100..];
        Console.WriteLine($"Suggestions 101 to 110: mean {seconds.Mean():0.000} s, longest {seconds.Max():0.000} s.");
        return Experiment.Target("At most 0.3 s", seconds.Max() <= 0.3);
    }

    /// <summary>A test problem, with its expected cost in closed form and the least value of that.</summary>
    private sealed record Problem(
        Func<RandomSource, Parameter[]> Parameters,
        Func<IReadOnlyList<double>, double> Simulate,
        Func<IReadOnlyList<double>, double> Expected,
        double Least);
}
