using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using static System.Math;
using static SimCoupledBO.Solver.Spaces.Parameter;

namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>Fits of many kinds. Each seed draws its own truth from the inner 90 % of every range, and its own noise.</summary>
internal static class Synthetic
{
    public static Family[] SingleBasin =>
    [
        Of("decay, 1", [Real("k", 0.01, 10)], 0.01, p => Curve(20, 0, 2, t => Exp(-p[0] * t))),
        Of("Arrhenius, 2", [LogReal("A", 1e8, 1e12), Real("E", 6e4, 9e4)], 0.01,
            p => Curve(30, 300, 500, t => 1 - Exp(-p[0] * Exp(-p[1] / (8.314 * t))))),
        Of("epidemic ODE, 3", [Real("beta", 0.3, 1.5), Real("gamma", 0.05, 0.25), LogReal("I0", 1e-4, 1e-2)], 0.005,
            p => Equations.Integrate([1 - p[2], p[2]], 40, 1, y => [-p[0] * y[0] * y[1], y[1] * ((p[0] * y[0]) - p[1])])),
        Of("drug ODE, 4", [LogReal("ka", 1, 5), LogReal("ke", 0.05, 0.5), LogReal("k12", 0.1, 1), LogReal("k21", 0.05, 0.5)],
            0.003,
            p => Equations.Integrate([1, 0, 0], 30, 0.4,
                y => [-p[0] * y[0], (p[0] * y[0]) - ((p[1] + p[2]) * y[1]) + (p[3] * y[2]), (p[2] * y[1]) - (p[3] * y[2])])),
        Of("Hill curve, 4", [Real("top", 50, 200), Real("base", -20, 20), Real("half", 0.5, 8), Real("n", 0.7, 4)], 1,
            p => Curve(12, 0.2, 15, c => p[1] + (p[0] / (1 + Pow(p[2] / c, p[3]))))),
        Of("rounded cooling, 3", [Real("T0", 300, 400), Real("Ta", 270, 299), Real("k", 0.05, 1)], 0.3,
            p => Curve(50, 0, 20, t => p[1] + ((p[0] - p[1]) * Exp(-p[2] * t))), roughen: (_, _, value) => Round(value, 2)),
        Of("remeshed fin, 3", [Real("base", 1, 5), Real("decay", 1, 6), Real("ambient", 0, 1)], 0.02,
            p => Curve(200, 0, 1, x => p[2] + (p[0] * Cosh(p[1] * (1 - x)) / Cosh(p[1]))), roughen: (p, i, value) =>
                value + (4e-4 * Sin(Floor(40 * p[1]) * (1 + (0.01 * i))))),
        Of("plume PDE, 5", [Real("x", 0.2, 0.8), Real("y", 0.2, 0.8), LogReal("D", 0.01, 0.1), Real("u", -0.3, 0.3),
            Real("mass", 0.5, 3)], 0.02, Equations.Plume),
        Of("product only, 3", [Real("a", 0.5, 4), Real("b", 0.5, 4), Real("k", 0.1, 2)], 0.02,
            p => Curve(30, 0, 4, t => p[0] * p[1] * Exp(-p[2] * t)), withErrors: false),
        Of("enzyme ODE, 6", Repeat(6, name => LogReal(name, 0.05, 3)), 0.005, p => Equations.Integrate([2, 0, 0], 20, 0.3, y =>
            (Bind: (p[0] * y[0] * (1 - y[1])) - (p[1] * y[1]), Turn: (p[2] * y[1]) - (p[3] * y[2] * (1 - y[1]))) is var rate
                ? [-rate.Bind - (0.1 * p[4] * y[0]), rate.Bind - rate.Turn, rate.Turn - (p[5] * y[2])] : []), withErrors: false),
        Of("wide box, 3", [Real("size", 1, 1000), Real("rate", 0.001, 3), Real("power", 0.3, 3)], 0.5,
            p => Curve(40, 0.1, 10, t => p[0] * (1 - Exp(-Pow(p[1] * t, p[2]))))),
        Of("yield point, 3", [Real("E", 5e10, 3e11), Real("yield", 1e8, 6e8), Real("H", 1e9, 2e10)], 3e6,
            p => Curve(60, 0, 0.02, strain => Min(p[0] * strain, p[1] + (p[2] * (strain - (p[1] / p[0])))))),
        Of("heat PDE, 10", Repeat(10, name => LogReal(name, 0.2, 5)), 0.002, Equations.Heat, budget: 200),
        Of("springs, 30", Repeat(30, name => Real(name, 0.5, 2)), 0.01, Equations.Springs, budget: 400),
        Exact("Rosenbrock, 2", Repeat(2, name => Real(name, -2, 2)), p => [10 * (p[1] - (p[0] * p[0])), p[0]]),
        Exact("Broyden, 12", Repeat(12, name => Real(name, -1.5, 0)),
            p => [.. p.Select((x, j) => ((3 - (2 * x)) * x) - p.ElementAtOrDefault(j - 1) - (2 * p.ElementAtOrDefault(j + 1)))]),
    ];

    public static Family[] ManyBasins =>
    [
        Of("frequency, 1", [Real("w", 1, 20)], 0.1, p => Curve(100, 0, 6, t => Sin(p[0] * t))),
        Of("sine, 3", [Real("A", 0.5, 3), Real("w", 0.5, 8), Real("phase", -PI, PI)], 0.1,
            p => Curve(100, 0, 10, t => p[0] * Sin((p[1] * t) + p[2]))),
        Of("ringing, 4", [Real("A", 0.2, 3), Real("w", 2, 20), Real("decay", 0.1, 1.5), Real("offset", -1, 1)], 0.03,
            p => Curve(120, 0, 5, t => p[3] + (p[0] * Exp(-p[2] * t) * Cos(p[1] * t)))),
        Of("two tones, 4", [Real("A", 0.5, 2), Real("w1", 1, 5), Real("B", 0.5, 2), Real("w2", 5, 10)], 0.05,
            p => Curve(150, 0, 8, t => (p[0] * Sin(p[1] * t)) + (p[2] * Sin(p[3] * t))), budget: 200),
        Of("predators ODE, 4", [Real("a", 0.5, 2), Real("b", 0.5, 2), Real("c", 0.5, 3), Real("d", 0.5, 2)], 0.05,
            p => Equations.Integrate([2, 0.5], 50, 0.3, y => [y[0] * (p[0] - (p[1] * y[1])), y[1] * ((p[3] * y[0]) - p[2])]),
                budget: 200),
        Of("neuron ODE, 3", [Real("a", -0.5, 0.8), Real("b", 0, 0.8), Real("c", 1, 5)], 0.05,
            p => Equations.Integrate([-1, 1], 80, 0.25,
                y => [p[2] * (y[0] - (y[0] * y[0] * y[0] / 3) + y[1]), -(y[0] - p[0] + (p[1] * y[1])) / p[2]])),
        Of("narrow line, 3", [Real("h", 0, 5), Real("x", 0, 10), Real("w", 0.05, 0.5)], 0.03,
            p => Curve(300, 0, 10, x => p[0] * Exp(-0.5 * Pow((x - p[1]) / p[2], 2)))),
        Of("thin film, 2", [Real("depth", 200, 2000), Real("index", 1.3, 2.4)], 0.003,
            p => Curve(80, 400, 800, wavelength => Pow((p[1] - 1) / (p[1] + 1) * Sin(2 * PI * p[0] * p[1] / wavelength), 2) * 4)),
        Of("pendulum ODE, 3", [Real("g/l", 1, 30), Real("drag", 0.02, 0.5), Real("angle", 0.3, 2.5)], 0.03,
            p => [.. Equations.Integrate([p[2], 0], 80, 0.12, y => [y[1], -(p[0] * Sin(y[0])) - (p[1] * y[1])])
                .Where((_, i) => i % 2 == 0)]),
        Of("three peaks, 9",
            [.. Enumerable.Range(0, 3).SelectMany(
                k => (Parameter[])[Real($"h{k}", 0.3, 3), Real($"x{k}", 3 * k, (3 * k) + 3), Real($"w{k}", 0.15, 0.6)])], 0.03,
            p => Curve(150, -1, 10, x => p.Chunk(3).Sum(peak => peak[0] * Exp(-0.5 * Pow((x - peak[1]) / peak[2], 2)))),
                budget: 300),
    ];

    public static double[] Curve(int count, double from, double to, Func<double, double> formula) =>
        [.. Enumerable.Range(0, count).Select(i => formula(from + ((to - from) * i / (count - 1))))];

    private static Parameter[] Repeat(int count, Func<string, Parameter> create) =>
        [.. Enumerable.Range(1, count).Select(j => create($"p{j}"))];

    private static double[] Truth(Parameter[] box, RandomSource random) =>
        new SearchSpace(box).FromUnit([.. random.NextPoint(box.Length).Select(u => 0.05 + (0.9 * u))]);

    /// <summary>A rough simulator is judged by the fit and the errors of the smooth model behind it.</summary>
    private static Family Of(
        string name, Parameter[] box, double sigma, Func<double[], double[]> model,
        int budget = 150, bool withErrors = true, Func<double[], int, double, double>? roughen = null) => new(name, seed =>
    {
        var random = new RandomSource(seed, stream: -1 - name.Length);
        double[] truth = Truth(box, random), data = [.. model(truth).Select(value => value + (sigma * random.NextNormal()))];
        Problem smooth = ReferenceFit.Solve(
            new Problem(box, model, data, [.. data.Select(_ => sigma)]) { Budget = budget }, truth, withErrors);
        return roughen is null ? smooth
            : smooth with { Simulate = p => [.. model(p).Select((value, i) => roughen(p, i, value))], Exact = model };
    });

    /// <summary>Data without noise, to be matched to 1e-5.</summary>
    private static Family Exact(string name, Parameter[] box, Func<double[], double[]> model) => new(name, seed =>
    {
        double[] data = model(Truth(box, new RandomSource(seed, stream: -1)));
        return new Problem(box, model, data, [.. data.Select(_ => 1e-5)]);
    });
}
