using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>Studies of test problems, with default options.</summary>
internal static class Runs
{
    public static StudyDefinition Define(Problem problem, long seed)
    {
        var definition = new StudyDefinition { Options = { Budget = problem.Budget, Seed = seed } };
        for (int j = 0; j < problem.Dimension; j++)
        {
            definition.Parameters.Add(Parameter.Real($"x{j + 1}", problem.Lower[j], problem.Upper[j]));
        }

        return definition;
    }

    /// <summary>The values in the order told, with so many trials pending at a time. The oldest always finishes first.</summary>
    public static double[] Values(Problem problem, StudyDefinition definition, int pending = 1)
    {
        using var study = new Study(definition);
        var running = new Queue<Trial>();
        var values = new List<double>();
        do
        {
            while (running.Count < pending && study.Ask() is { } trial)
            {
                running.Enqueue(trial);
            }

            if (running.TryDequeue(out Trial? oldest))
            {
                values.Add(problem.Function([.. oldest.Point]));
                study.Tell(oldest.Id, values[^1]);
            }
        }
        while (running.Count > 0 || study.StopReason == StopReason.None);
        return [.. values];
    }

    /// <summary>One result for each seed from 1 on, computed on every core.</summary>
    public static T[] BySeed<T>(int seeds, Func<int, T> run) =>
        [.. Enumerable.Range(1, seeds).AsParallel().AsOrdered().Select(run)];
}
