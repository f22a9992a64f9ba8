using SimCoupledBO.Solver.Strategies.Classification;
using SimCoupledBO.Solver.Strategies.Direct;
using SimCoupledBO.Solver.Strategies.FullBayes;
using SimCoupledBO.Solver.Strategies.Improvement;
using SimCoupledBO.Solver.Strategies.KnowledgeGradient;
using SimCoupledBO.Solver.Strategies.Models;
using SimCoupledBO.Solver.Strategies.Robust;
using SimCoupledBO.Solver.Strategies.Sampling;
using SimCoupledBO.Solver.Strategies.Selection;
using SimCoupledBO.Solver.Strategies.Sequential;
using SimCoupledBO.Solver.Strategies.SurrogateManagement;
using SimCoupledBO.Solver.Strategies.Uobyqa;
using SimCoupledBO.Solver.Strategies.Wisopt;
using SimCoupledBO.Solver.Studies;
using SimCoupledBO.Solver.Studies.Options;

namespace SimCoupledBO.Solver.Strategies;

/// <summary>The parts of a problem that not every method can honour.</summary>
[Flags]
internal enum Handles
{
    None = 0,

    /// <summary>Implementation errors and environmental variables.</summary>
    UncertainInputs = 1,

    /// <summary>A listed set of points to choose among.</summary>
    Candidates = 2,
}

/// <summary>Every method by name. A row here makes it reachable from C#, C, Fortran and study files.</summary>
internal static class StrategyRegistry
{
    private static readonly Method[] Methods =
    [
        new("auto", AutoChoice.Create, Handles.Candidates | Handles.UncertainInputs),
        new("ei", AcquisitionMethods.ExpectedImprovement, Handles.Candidates),
        new("scaled-ei", AcquisitionMethods.ScaledImprovement, Handles.Candidates),
        new("pi", AcquisitionMethods.ProbabilityOfImprovement, Handles.Candidates),
        new("lcb", AcquisitionMethods.ConfidenceBound, Handles.Candidates),
        new("mean", AcquisitionMethods.Mean, Handles.Candidates),
        new("mes", context => new EntropyStrategy(context), Handles.Candidates),
        new("kg", KnowledgeGradientMethod.Create, Handles.Candidates),
        new("eei", context => new FullBayesStrategy(context), Handles.Candidates),
        new("robust", context => new RobustStrategy(context), Handles.UncertainInputs),
        new("smf", context => new SurrogateManagementStrategy(context), Handles.UncertainInputs),
        new("select-best", context => new SequentialStrategy(context, ledger => new SelectBest(ledger)), Handles.Candidates),
        new("direct", context => new SequentialStrategy(context, ledger => new DirectSearch(ledger))),
        new("classification", context => new SequentialStrategy(context, ledger => new LevelSetSearch(ledger))),
        new("uobyqa", context => new SequentialStrategy(context, ledger => new UobyqaMethod(ledger))),
        new("wisopt", context => new SequentialStrategy(context, ledger => new TwoPhaseSearch(ledger))),
        new("random", context => new RandomSearch(context), Handles.Candidates),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. Methods.Select(method => method.Name)];

    /// <summary>The methods' own rows of the options table.</summary>
    public static IEnumerable<OptionDefinition> Options =>
    [
        .. ModelOptions.All,
        .. AcquisitionOptions.All,
        KnowledgeGradientMethod.Model,
        .. FullBayesOptions.All,
        .. RobustOptions.All,
        .. ReplicationOptions.All,
    ];

    public static Strategy Create(string name, StudyContext context)
    {
        Method method = Methods.First(candidate => candidate.Name == name);
        Require(method, Handles.UncertainInputs, context.Definition.IsRobust, "implementation errors or environmental variables");
        Require(method, Handles.Candidates, context.Definition.Candidates.Count > 0, "a list of candidates");
        return method.Create(context);
    }

    private static void Require(Method method, Handles feature, bool isUsed, string what)
    {
        if (isUsed && !method.Handles.HasFlag(feature))
        {
            IEnumerable<string> able = Methods.Where(other => other.Handles.HasFlag(feature)).Select(other => other.Name);
            throw StudyException.Invalid($"Method '{method.Name}' does not take {what}: use one of {string.Join(", ", able)}.");
        }
    }

    private sealed record Method(string Name, Func<StudyContext, Strategy> Create, Handles Handles = Handles.None);
}
