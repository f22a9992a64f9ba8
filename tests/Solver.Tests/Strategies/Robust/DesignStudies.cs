using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Tests.Strategies.Robust;

/// <summary>Small studies for the methods of Xie et al. and Pandita et al.</summary>
internal static class DesignStudies
{
    /// <summary>A design x with an error, and an environment w.</summary>
    public static Parameter[] Inputs =>
    [
        Parameter.Real("x", -1.5, 2.5) with
        {
            ImplementationError = Distribution.Normal(0, 0.15),
            DesignLower = -1,
            DesignUpper = 2,
        },
        Parameter.Environmental("w", Distribution.Normal(0.5, 0.2)),
    ];

    /// <summary>With <see cref="Inputs"/>, its expectation is least at x = 0.5.</summary>
    public static double Valley(Trial trial) => -Math.Cos(2 * (trial.Point[0] - trial.Point[1]));

    public static double ExpectedValley(double x) => -Math.Cos(2 * (x - 0.5)) * Math.Exp(-2 * ((0.15 * 0.15) + (0.2 * 0.2)));

    public static double Noise(Trial trial) => new RandomSource(trial.Seed).NextNormal();

    /// <param name="options">Such as "method=smf budget=30".</param>
    /// <param name="parameters">By default <see cref="Inputs"/>.</param>
    public static StudyDefinition Define(string options, params Parameter[] parameters)
    {
        var definition = new StudyDefinition();
        Array.ForEach(parameters.Length > 0 ? parameters : Inputs, definition.Parameters.Add);
        foreach (string[] option in options.Split(' ').Select(text => text.Split('=')))
        {
            definition.Options.Set(option[0], option[1]);
        }

        return definition;
    }

    public static Study Start(string options, params Parameter[] parameters) => new(Define(options, parameters));

    public static void Advance(Study study, int runs, Func<Trial, double> simulate)
    {
        for (int run = 0; run < runs && study.Ask() is { } trial; run++)
        {
            study.Tell(trial.Id, simulate(trial));
        }
    }

    public static void AssertNoTrouble(Study study) =>
        Assert.DoesNotContain(study.Warnings, warning => warning.Contains("trouble"));

    /// <summary>A study that is queried, closed and resumed on more threads proposes what an undisturbed one does.</summary>
    public static void AssertResumes(StudyDefinition definition, int stopAt, Func<Trial, double> simulate)
    {
        using var folder = new ScratchFolder();
        using var straight = new Study(definition);
        Recommendation expected = straight.Run(trial => [simulate(trial)]);
        definition.Options.Journal = folder.PathOf("journal.jsonl");
        using (var first = new Study(definition))
        {
            Advance(first, stopAt - 2, simulate);
            _ = (first.Best(), first.Optimum(20), first.Predict([.. expected.Point]), first.Warnings);
            Advance(first, 2, simulate);
        }

        definition.Options.Set("threads", 2);
        using var resumed = new Study(definition);
        resumed.Run(trial => [simulate(trial)]);
        Assert.Equal(straight.Trials.SelectMany(trial => trial.Point), resumed.Trials.SelectMany(trial => trial.Point));
        using Study snapshot = Study.Read(definition.Options.Journal);
        Assert.Equal(expected.Point, snapshot.Best().Point);
        Assert.Equal(straight.Optimum(20).Values, snapshot.Optimum(20).Values);
    }
}
