using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Tests;

/// <summary>Short ways to set up and run studies.</summary>
internal static class Drive
{
    public static Parameter[] Cube(int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(j => Parameter.Real($"x{j}", 0, 1))];

    public static StudyDefinition Define(int budget, params Parameter[] parameters)
    {
        var definition = new StudyDefinition { Options = { Budget = budget, Seed = 1 } };
        definition.Options["linear_algebra"] = "builtin";
        Array.ForEach(parameters, definition.Parameters.Add);
        return definition;
    }

    public static StudyDefinition With(this StudyDefinition definition, string option, object value)
    {
        definition.Options[option] = FormattableString.Invariant($"{value}");
        return definition;
    }

    /// <summary>Runs up to so many trials, one at a time.</summary>
    public static Study Steps(this Study study, Func<double[], double> function, int most = int.MaxValue)
    {
        for (int run = 0; run < most && study.Ask() is { } trial; run++)
        {
            study.Tell(trial.Id, function([.. trial.Point]));
        }

        return study;
    }

    public static Study Minimize(this StudyDefinition definition, Func<double[], double> function) =>
        new Study(definition).Steps(function);

    public static double[][] Points(this Study study) => [.. study.Trials.Select(trial => trial.Point.ToArray())];

    public static double Bowl(double[] x) => Math.Pow(x[0] - 0.3, 2) + Math.Pow(x[1] - 0.6, 2);

    public static double Bumpy(double[] x) =>
        x.Select((v, j) => Math.Pow(v - 0.3, 2) + (0.1 * Math.Sin((7 + j) * v * (1 + x[0])))).Sum();

    public static string Refused(StudyError error, Action action)
    {
        StudyException refusal = Assert.Throws<StudyException>(action);
        Assert.Equal(error, refusal.Error);
        return refusal.Message;
    }

    public static void AssertNoModelTrouble(this Study study) =>
        Assert.DoesNotContain(study.Warnings, warning => warning.Contains("trouble"));
}
