using SimCoupledBO.Physics;

namespace SimCoupledBO.Benchmarks.Models;

internal static class PulmonaryBenchmark
{
    private const int FineHarmonics = 39;

    private static readonly ForwardModel Model = ForwardModels.Get("pulmonary");
    private static readonly ModelInputs Truth = Model.CreateInputs();

    public static int Run()
    {
        var random = new Random(1);
        ModelInputs Draw(double leastStiffness, double leastExponent) =>
            Point(leastStiffness, leastExponent, random.NextDouble(), random.NextDouble(), random.NextDouble());
        ModelInputs[] box =
        [
            .. Enumerable.Range(0, 8).Select(corner => Point(1.33e5, 2.33, corner & 1, (corner >> 1) & 1, corner >> 2)),
            .. Enumerable.Range(0, 92).Select(_ => Draw(1.33e5, 2.33)),
        ];
        ReportErrors(box);
        ReportFailures([.. Enumerable.Range(0, 1000).Select(_ => Draw(2e4, 2))]);

        // Timed last, when the compiler has finished with the code.
        Console.WriteLine($"One solve at the truth: {1e3 * CpuTime.Of(() => Model.Run(Truth), 500):F2} ms of CPU");
        double[] times = [.. box.Select(inputs => 1e3 * CpuTime.Of(() => Model.Run(inputs), 3))];
        Console.WriteLine($"Over the box: mean {times.Average():F2} ms, slowest corner {times[..8].Max():F2} ms");
        return 0;
    }

    private static ModelInputs Point(double leastStiffness, double leastExponent, double u, double v, double w) => Truth
        .With("fL", double.Lerp(leastStiffness, 5.33e5, u))
        .With("fS", double.Lerp(2.66e4, 1.066e5, v))
        .With("xi", double.Lerp(leastExponent, 3, w));

    private static void ReportErrors(ModelInputs[] points)
    {
        double[] worst = new double[3];
        foreach (ModelInputs inputs in points)
        {
            ModelSeries usual = Model.Run(inputs).Series, fine = Model.Run(inputs.With("harmonics", FineHarmonics)).Series;
            for (int column = 0; column < 22; column++)
            {
                int kind = column < 7 ? 0 : column < 11 ? 1 : 2;
                for (int i = 0; i < usual.AxisValues.Length; i++)
                {
                    worst[kind] = Math.Max(worst[kind], Math.Abs(usual.Values(column)[i] - fine.Values(column)[i]));
                }
            }
        }

        Console.WriteLine($"Largest difference from {FineHarmonics} harmonics at {points.Length} points of the box: "
            + $"arteries {worst[0]:G2} mmHg, veins {worst[1]:G2} mmHg, flows {worst[2]:G2} mL/s");
    }

    private static void ReportFailures(ModelInputs[] points)
    {
        List<string> reasons = [];
        double seconds = points.Average(inputs => CpuTime.Of(() =>
        {
            try
            {
                Model.Run(inputs);
            }
            catch (ModelFailureException failure)
            {
                reasons.Add(failure.Message);
            }
        }));
        double share = 100.0 * reasons.Count / points.Length;
        Console.WriteLine($"Wide box, {points.Length} points: {share:F1} % fail, {1e3 * seconds:F2} ms each");
        foreach (string cause in new[] { "steady flow", "wall law's limit", "as fast as", "does not converge" })
        {
            Console.WriteLine($"  {reasons.RemoveAll(reason => reason.Contains(cause, StringComparison.Ordinal)),4}  {cause}");
        }
    }
}
