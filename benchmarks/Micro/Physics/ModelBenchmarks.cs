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
    public ModelResult Reservoir() => field.Model.Run(field);

    [Benchmark]
    public ModelResult PorousReservoir() => field.Model.Run(field.With("porosity", 0.2));

    [Benchmark]
    public ModelResult PorousReservoirWithPowers() => field.Model.Run(field.With("porosity", 0.2).With("water_exponent", 2.5));
}
