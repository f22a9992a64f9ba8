using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Tests.Strategies.Sequential;

/// <summary>Sets up and drives the studies of the sequential methods.</summary>
internal static class Rig
{
    public static Parameter[] Square => [Parameter.Real("x", 0, 1), Parameter.Real("y", 0, 1)];

    /// <param name="method">The method.</param>
    /// <param name="mode">exact, noisy, or shared for noise with common random numbers.</param>
    /// <param name="budget">The budget.</param>
    /// <param name="parameters">By default the unit square.</param>
    public static StudyDefinition Define(string method, string mode, int budget, params Parameter[] parameters)
    {
        var definition = new StudyDefinition { Options = { Method = method, Budget = budget, Seed = 7 } };
        definition.Options.Set("noise", mode == "exact" ? "none" : "unknown");
        definition.Options.Set("common_random_numbers", mode == "shared");
        Array.ForEach(parameters.Length > 0 ? parameters : Square, definition.Parameters.Add);
        return definition;
    }

    public static double Normal(Trial trial) => new RandomSource(trial.Seed).NextNormal();

    /// <summary>Noise of about this size, which varies with the point, so that shared seeds do not cancel it.</summary>
    public static double Noise(Trial trial, string mode, double deviation)
    {
        var random = new RandomSource(trial.Seed);
        double angle = trial.Unit.Sum();
        return mode == "exact"
            ? 0
            : deviation * ((Math.Cos(angle) * random.NextNormal()) + (Math.Sin(angle) * random.NextNormal()));
    }

    public static double Bowl(IReadOnlyList<double> x) => Math.Pow(x[0] - 0.3, 2) + (2 * Math.Pow(x[1] - 0.6, 2));

    /// <summary>Runs a study to its end, and checks that the method itself proposed every trial.</summary>
    public static Study Finish(StudyDefinition definition, Func<Trial, double[]> simulate)
    {
        var study = new Study(definition);
        _ = study.Run(simulate);
        AssertUntroubled(study);
        return study;
    }

    public static void AssertUntroubled(Study study)
    {
        _ = study.Warnings;
        Assert.Empty(study.Context.Warnings);
    }

    /// <summary>Asks until the study waits or ends.</summary>
    public static List<Trial> AskAll(Study study)
    {
        var batch = new List<Trial>();
        while (study.Ask(out Trial? trial) == AskStatus.Ready)
        {
            batch.Add(trial!);
        }

        return batch;
    }

    public static string[] Transcript(Study study) =>
        [.. study.Trials.Select(trial => $"{string.Join(' ', trial.Point)} {trial.Seed}")];
}
