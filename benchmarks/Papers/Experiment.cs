using SimCoupledBO.Physics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Papers;

/// <summary>One experiment of a paper.</summary>
/// <param name="Name">Selects it on the command line.</param>
/// <param name="Title">What it measures.</param>
/// <param name="Run">Takes the number of seeds, if one was given; prints Markdown; returns whether its targets were met.</param>
internal sealed record Experiment(string Name, string Title, Func<int?, bool> Run)
{
    public static void Header(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>Prints a target with its verdict, and returns that.</summary>
    public static bool Target(string claim, bool isMet)
    {
        Console.WriteLine($"\n{claim}: {(isMet ? "met" : "NOT MET")}");
        return isMet;
    }

    /// <summary>The outputs of a built-in model whose settings are the parameters.</summary>
    public static IReadOnlyDictionary<string, double> Simulate(
        ForwardModel model, ModelInputs common, Parameter[] parameters, Trial trial) => model.Run(parameters.Zip(trial.Point)
        .Aggregate(common.WithTrialSeed((ulong)trial.Seed), (inputs, own) => inputs.With(own.First.Name, own.Second))).Outputs;

    /// <summary>The processor time of each of the next suggestions of a study, whose runs are made as it goes.</summary>
    public static double[] SuggestionTimes(Study study, int count, Func<Trial, double> simulate) =>
    [
        .. Enumerable.Range(0, count).Select(_ =>
        {
            Trial? trial = null;
            double seconds = CpuTime.Of(() => trial = study.Ask());
            study.Tell(trial!.Id, simulate(trial));
            return seconds;
        }),
    ];
}
