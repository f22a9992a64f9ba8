using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies;

/// <summary>The method that <c>auto</c> stands for, from the definition alone.</summary>
internal static class AutoChoice
{
    public static Strategy Create(StudyContext context)
    {
        return StrategyRegistry.Create(context.Definition.IsRobust ? "robust" : "ei", context);
    }
}
