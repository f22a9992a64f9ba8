using System.Globalization;
using System.Text.Json;
using SimCoupledBO.Solver.Spaces;
using static System.Math;

namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>NIST's Statistical Reference Datasets for nonlinear regression, with their certified results.</summary>
internal static class Nist
{
    private static readonly Dictionary<string, Func<double[], double, double>> Formulas = new()
    {
        ["BoxBOD"] = (b, x) => b[0] * (1 - Exp(-b[1] * x)),
        ["Chwirut2"] = (b, x) => Exp(-b[0] * x) / (b[1] + (b[2] * x)),
        ["DanWood"] = (b, x) => b[0] * Pow(x, b[1]),
        ["Eckerle4"] = (b, x) => b[0] / b[1] * Exp(-0.5 * Pow((x - b[2]) / b[1], 2)),
        ["Gauss3"] = (b, x) =>
            (b[0] * Exp(-b[1] * x)) + (b[2] * Exp(-Pow((x - b[3]) / b[4], 2))) + (b[5] * Exp(-Pow((x - b[6]) / b[7], 2))),
        ["Kirby2"] = (b, x) => (b[0] + (x * (b[1] + (x * b[2])))) / (1 + (x * (b[3] + (x * b[4])))),
        ["MGH09"] = (b, x) => b[0] * x * (x + b[1]) / ((x * (x + b[2])) + b[3]),
        ["MGH17"] = (b, x) => b[0] + (b[1] * Exp(-x * b[3])) + (b[2] * Exp(-x * b[4])),
        ["Misra1a"] = (b, x) => b[0] * (1 - Exp(-b[1] * x)),
        ["Misra1b"] = (b, x) => b[0] * (1 - Pow(1 + (b[1] * x / 2), -2)),
        ["Rat42"] = (b, x) => b[0] / (1 + Exp(b[1] - (b[2] * x))),
        ["Rat43"] = (b, x) => b[0] / Pow(1 + Exp(b[1] - (b[2] * x)), 1 / b[3]),
        ["Roszman1"] = (b, x) => b[0] - (b[1] * x) - (Atan(b[2] / (x - b[3])) / PI),
        ["Thurber"] = (b, x) =>
            (b[0] + (x * (b[1] + (x * (b[2] + (x * b[3])))))) / (1 + (x * (b[4] + (x * (b[5] + (x * b[6])))))),
    };

    /// <param name="folder">Holds the datasets and boxes.json.</param>
    public static Family[] Read(string folder)
    {
        using var boxes = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "boxes.json")));
        return [.. boxes.RootElement.EnumerateArray().Select(entry =>
        {
            string name = entry.GetProperty("name").GetString()!;
            Parameter[] box = [.. entry.GetProperty("box").EnumerateArray()
                .Select((range, j) => Parameter.Real($"b{j + 1}", range[0].GetDouble(), range[1].GetDouble()))];
            Problem problem = Parse(File.ReadAllLines(Path.Combine(folder, name + ".dat")), box, Formulas[name]);
            return new Family(name, _ => problem) { DfoLs = entry.GetProperty("dfols").GetDouble() };
        })];
    }

    private static Problem Parse(string[] lines, Parameter[] box, Func<double[], double, double> formula)
    {
        static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
        double Last(string label) =>
            Number(Words(lines.Last(line => line.TrimStart().StartsWith(label, StringComparison.Ordinal)))[^1]);
        double[][] rows =
            [.. lines.Skip(Array.FindLastIndex(lines, line => line.StartsWith("Data:", StringComparison.Ordinal)) + 1)
            .Select(line => Array.ConvertAll(Words(line), Number)).Where(row => row.Length == 2)];
        double sigma = Last("Residual Standard Deviation");
        return new Problem(
            box, b => [.. rows.Select(row => formula(b, row[1]))], [.. rows.Select(row => row[0])], [.. rows.Select(_ => sigma)])
        {
            LeastChiSquare = Last("Residual Sum of Squares") / (sigma * sigma),
            StandardErrors = [.. box.Select(parameter => Last(parameter.Name + " ="))],
        };
    }
}
