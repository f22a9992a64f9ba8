using MathNet.Numerics.Statistics;
using SimCoupledBO.Physics;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>
/// The calibration of Noè and Husmeier (2018): 22 waveforms of the lung's circulation, each with noise at 10 dB.
/// </summary>
internal static class Pulmonary
{
    private const int Signals = 22;
    private static readonly ForwardModel Model = ForwardModels.Get("pulmonary");
    private static readonly ModelInputs Inputs = Model.CreateInputs();
    private static readonly Parameter[] Box =
        [Parameter.Real("fL", 1.33e5, 5.33e5), Parameter.Real("fS", 2.66e4, 1.066e5), Parameter.Real("xi", 2.33, 3)];

    public static double[] Truth { get; } = [2.6e5, 5e4, 2.76];

    public static Problem Draw(int seed)
    {
        var random = new RandomSource(seed, stream: -1);
        double[] clean = Simulate(Truth);
        double[] sigmas = [.. clean.Chunk(clean.Length / Signals)
            .SelectMany(signal => Enumerable.Repeat(signal.PopulationStandardDeviation() / Math.Sqrt(10), signal.Length))];
        return new Problem(Box, Simulate, [.. clean.Zip(sigmas, (value, sigma) => value + (sigma * random.NextNormal()))], sigmas)
        {
            Budget = 100,
            Signals = Signals,
        };
    }

    private static double[] Simulate(double[] point)
    {
        ModelSeries series = Model.Run(Inputs.With("fL", point[0]).With("fS", point[1]).With("xi", point[2])).Series;
        return [.. Enumerable.Range(0, Signals).SelectMany(column => series.Values(column).ToArray())];
    }
}
