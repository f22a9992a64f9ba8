using SimCoupledBO.Benchmarks.Calibration.Problems;
using SimCoupledBO.Benchmarks.Models;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Calibration;

/// <summary>The optimizer's own time and memory as the outputs grow.</summary>
internal static class Speed
{
    private const int Runs = 100;

    public static void Run()
    {
        Console.WriteLine(
            $"\n8 parameters, {Runs} runs of a model that cannot fit, so that every kind of step is taken; CPU time");
        Console.WriteLine($"{"outputs",8} {"ms a suggestion",16} {"over the last 10",17} {"MB held",8} {"of it results",14}");
        Measure(500);
        foreach (int outputs in (int[])[5000, 20_000, 80_000])
        {
            (double[] seconds, long bytes) = Measure(outputs);
            Console.WriteLine(
                $"{outputs,8} {1e3 * seconds.Average(),16:F1} {1e3 * seconds[^10..].Average(),17:F1} "
                + $"{bytes / 1e6,8:F1} {8e-6 * outputs * seconds.Length,14:F1}");
        }
    }

    private static (double[] Seconds, long Bytes) Measure(int outputs)
    {
        double[] Simulate(double[] p) => Synthetic.Curve(outputs, 0, 10, t =>
            (p[0] * Math.Sin(p[1] * t)) + (p[2] * Math.Cos(2 * p[3] * t)) + (p[4] * Math.Exp(-p[5] * t)) + (p[6] / (p[7] + t)));
        var random = new RandomSource(1);
        double[] data = Synthetic.Curve(outputs, 0, 10, t => Math.Sin(t * t / 4) + (0.1 * random.NextNormal()));
        var problem = new Problem([.. Enumerable.Range(0, 8).Select(j => Parameter.Real($"p{j}", 0.2, 2))], Simulate, data,
            [.. data.Select(_ => 0.1)])
        { Budget = Runs };
        long before = GC.GetTotalMemory(forceFullCollection: true);
        using var study = new Study(problem.Define(seed: 1, tellsSigmas: true));
        var seconds = new List<double>();
        Trial? trial = null;
        while (CpuTime.Of(() => trial = study.Ask()) is var asking && trial is not null)
        {
            double[] results = Simulate([.. trial.Point]);
            seconds.Add(asking + CpuTime.Of(() => study.Tell(trial.Id, results)));
        }

        return ([.. seconds], GC.GetTotalMemory(forceFullCollection: true) - before);
    }
}
