using BenchmarkDotNet.Attributes;
using SimCoupledBO.Physics;

namespace SimCoupledBO.Benchmarks.Micro.Physics;

/// <summary>Whole runs of the pulmonary and reservoir models.</summary>
public class ModelBenchmarks
{
    private readonly ModelInputs lung = ForwardModels.Get("pulmonary").CreateInputs();
    private readonly ModelInputs field = ForwardModels.Get("reservoir").CreateInputs();

    [Benchmark]
    public ModelResult Pulmonary() => lung.Model.Run(lung);

    [Benchmark]
    [Arguments(0.001, 2)]
    [Arguments(0.2, 2)]
    [Arguments(0.2, 2.5)]
    public ModelResult Reservoir(double porosity, double waterExponent) =>
        field.Model.Run(field.With("porosity", porosity).With("water_exponent", waterExponent));
}
