using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>A fit whose answer is known.</summary>
/// <param name="Parameters">The box.</param>
/// <param name="Simulate">The model.</param>
/// <param name="Data">The observations.</param>
/// <param name="Sigmas">Their noise levels, which score a run whether or not the optimizer is told them.</param>
internal sealed record Problem(Parameter[] Parameters, Func<double[], double[]> Simulate, double[] Data, double[] Sigmas)
{
    public int Budget { get; init; } = 150;

    /// <summary>The number of equal stretches of the data that each have a noise level of their own.</summary>
    public int Signals { get; init; } = 1;

    /// <summary>The smooth model, where the simulator is a rough one.</summary>
    public Func<double[], double[]>? Exact { get; init; }

    public double LeastChiSquare { get; init; }

    /// <summary>At the best fit, for the noise levels given; empty where there is nothing to compare.</summary>
    public double[] StandardErrors { get; init; } = [];

    public double[] Residuals(double[] outputs) => [.. outputs.Select((output, i) => (output - Data[i]) / Sigmas[i])];

    public double ChiSquare(double[] outputs) => Residuals(outputs).Sum(residual => residual * residual);

    public bool IsReachedAt(double[] point, double[] outputs) =>
        ChiSquare(Exact?.Invoke(point) ?? outputs) < LeastChiSquare + 0.1;

    public StudyDefinition Define(int seed, bool tellsSigmas)
    {
        var definition = new StudyDefinition();
        Array.ForEach(Parameters, definition.Parameters.Add);
        foreach ((int i, double value) in Data.Index())
        {
            definition.Observations.Add(
                new Observation(value, tellsSigmas ? Sigmas[i] : null) { Group = $"signal {i * Signals / Data.Length}" });
        }

        definition.Options.Seed = seed;
        definition.Options.Budget = Budget;
        return definition;
    }
}

/// <summary>A problem for each seed.</summary>
internal sealed record Family(string Name, Func<int, Problem> Draw)
{
    /// <summary>The median runs that DFO-LS 1.6.5 is known to need.</summary>
    public double? DfoLs { get; init; }
}
