using static System.Math;

namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>The twelve functions of Noè and Husmeier (2018, table 1).</summary>
internal static class StandardProblems
{
    private static readonly double[] HartmannDepths = [1, 1.2, 3, 3.2];
    private static readonly double[][] Hartmann3Sharpness = [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]];
    private static readonly double[][] Hartmann3Centres =
        [[0.3689, 0.117, 0.2673], [0.4699, 0.4387, 0.747], [0.1091, 0.8732, 0.5547], [0.03815, 0.5743, 0.8828]];

    private static readonly double[][] Hartmann6Sharpness =
        [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]];

    private static readonly double[][] Hartmann6Centres =
    [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ];

    private static readonly double[] ShekelWidths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5];
    private static readonly double[][] ShekelCentres =
    [
        [4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
        [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6],
    ];

    public static Problem[] All { get; } =
    [
        new("csf", 30, -2.9092182615673625, 1, 0, 10, x => Cos(5 * x[0]) + (2 * Sin(x[0]))),
        new("branin", 50, 0.3978873577297383, [-5, 0], [10, 15], x => Branin(x[0], x[1])),
        new("camel", 50, -1.0316284534898774, [-3, -2], [3, 2], x => Camel(x[0], x[1])) { Slack = 0.2 },
        new("goldstein-price", 60, 3, 2, -2, 2, x => GoldsteinPrice(x[0], x[1])) { Slack = 0.2 },
        new("rosenbrock2", 60, 0, 2, -5, 10, Rosenbrock) { Slack = 0.2 },
        new("shubert", 100, -186.73090883102384, 2, -10, 10, x => Shubert(x[0]) * Shubert(x[1])),
        new("hartmann3", 60, -3.8627821478207554, 3, 0, 1, x => Hartmann(x, Hartmann3Sharpness, Hartmann3Centres)),
        new("shekel5", 100, -10.153199679058227, 4, 0, 10, x => Shekel(x, 5)) { Slack = 0.2 },
        new("shekel7", 100, -10.40294056681866, 4, 0, 10, x => Shekel(x, 7)) { Slack = 0.2 },
        new("shekel10", 100, -10.536409816692043, 4, 0, 10, x => Shekel(x, 10)) { Slack = 0.2 },
        new("hartmann6", 100, -3.3223680114155147, 6, 0, 1, x => Hartmann(x, Hartmann6Sharpness, Hartmann6Centres)),
        new("rastrigin10", 150, 0, 10, -5.12, 5.12, x => x.Sum(v => 10 + (v * v) - (10 * Cos(2 * PI * v)))) { Slack = 0.3 },
    ];

    public static Problem Named(string name) => All.Single(problem => problem.Name == name);

    public static double Branin(double a, double b) =>
        Pow(b - (5.1 * a * a / (4 * PI * PI)) + (5 * a / PI) - 6, 2) + (10 * (1 - (1 / (8 * PI))) * Cos(a)) + 10;

    public static double Rosenbrock(double[] x) => x.Zip(x.Skip(1), (a, b) => (100 * Pow(b - (a * a), 2)) + Pow(1 - a, 2)).Sum();

    private static double Camel(double a, double b) =>
        ((4 - (2.1 * a * a) + (Pow(a, 4) / 3)) * a * a) + (a * b) + (((4 * b * b) - 4) * b * b);

    private static double GoldsteinPrice(double a, double b) =>
        (1 + (Pow(a + b + 1, 2) * (19 - (14 * a) + (3 * a * a) - (14 * b) + (6 * a * b) + (3 * b * b))))
        * (30 + (Pow((2 * a) - (3 * b), 2) * (18 - (32 * a) + (12 * a * a) + (48 * b) - (36 * a * b) + (27 * b * b))));

    private static double Shubert(double x) => Enumerable.Range(1, 5).Sum(i => i * Cos(((i + 1) * x) + i));

    private static double Hartmann(double[] x, double[][] sharpness, double[][] centres) =>
        -HartmannDepths.Select((depth, i) =>
            depth * Exp(-x.Select((v, j) => sharpness[i][j] * Pow(v - centres[i][j], 2)).Sum())).Sum();

    private static double Shekel(double[] x, int wells) =>
        -Enumerable.Range(0, wells).Sum(i => 1 / (ShekelWidths[i] + x.Select((v, j) => Pow(v - ShekelCentres[i][j], 2)).Sum()));
}
