// What the C library costs its host, and its speed beside the same work under the JIT. run.sh builds host.c and starts this.
using System.Diagnostics;
using System.Globalization;
using SimCoupledBO.Benchmarks.Models;
using SimCoupledBO.Physics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

const int Parameters = 6, Runs = 100, Seeds = 3, Outputs = 200, Solves = 200, Rounds = 15;
if (args is not [string host, string library])
{
    Console.Error.WriteLine("Start this benchmark with benchmarks/embedding/run.sh.");
    return 2;
}

double[] first = [.. Enumerable.Range(0, 21).Select(_ => Native("first")).Order()];
Console.WriteLine($"From dlopen to the first trial: {first[first.Length / 2]:F1} ms of wall time (median of {first.Length})");
Console.WriteLine($"Resident memory added by {Runs} runs of {Parameters} parameters: {Native("memory"):F1} MB at the peak");
Console.WriteLine($"CPU milliseconds, the least of {Rounds} rounds; the JIT is warm, and the library starts cold each time:");
Console.WriteLine($"{"",-12} {"JIT",8} {"library",8} {"speed",6} {"avx2",8} {"baseline",8}");
Compare("study", () => Studies(1));
Compare("calibration", () => Studies(Outputs));
Compare("pulmonary", Pulmonary);
return 0;

void Compare(string name, Action work)
{
    // The JIT recompiles hot code in two steps, in the background.
    for (int i = 0; i < 3; i++)
    {
        work();
        Thread.Sleep(500);
    }

    var rounds = Enumerable.Range(0, Rounds).Select(_ => (Jit: 1000 * CpuTime.Of(work), Aot: Native(name))).ToArray();
    double jit = rounds.Min(round => round.Jit), aot = rounds.Min(round => round.Aot);
    double avx2 = Native(name, "avx2"), baseline = Native(name, "baseline");
    Console.WriteLine($"{name,-12} {jit,8:F0} {aot,8:F0} {jit / aot,6:F2} {avx2,8:F0} {baseline,8:F0}");
}

// NaN for an instruction set that the CPU or the library lacks.
double Native(string work, string set = "auto")
{
    var start = new ProcessStartInfo(host, [library, work]) { RedirectStandardOutput = true };
    start.Environment["SCBO_INSTRUCTION_SET"] = set;
    using Process process = Process.Start(start)!;
    string printed = process.StandardOutput.ReadToEnd();
    return double.TryParse(printed, CultureInfo.InvariantCulture, out double figure) ? figure : double.NaN;
}

static void Studies(int m)
{
    for (int seed = 0; seed < Seeds; seed++)
    {
        var definition = new StudyDefinition { Options = { Seed = seed, Budget = Runs } };
        foreach (char name in "abcdef")
        {
            definition.Parameters.Add(Parameter.Real($"{name}", -4, 4));
        }

        Array.ForEach(m > 1 ? Simulate([-3, -2, -0.5, 0.5, 2, 3], m) : [], value => definition.Observations.Add(new(value)));
        using var study = new Study(definition);
        while (study.Ask() is { } trial)
        {
            study.Tell(trial.Id, Simulate([.. trial.Point], m));
        }
    }
}

static double[] Simulate(double[] x, int m)
{
    double[] outputs = new double[m];
    for (int i = 0; i < m; i++)
    {
        for (int k = 0; k < x.Length; k++)
        {
            double distance = (8.0 * i / m) - 4 - x[k];
            outputs[i] += m == 1 ? (x[k] * x[k] * ((x[k] * x[k]) - 16)) + (5 * x[k]) : (k + 1) / (1 + (distance * distance));
        }
    }

    return outputs;
}

static void Pulmonary()
{
    ForwardModel model = ForwardModels.Get("pulmonary");
    ModelInputs inputs = model.CreateInputs();
    for (int i = 0; i < Solves; i++)
    {
        model.Run(inputs.With("fS", 4e4 + (100 * i)));
    }
}
