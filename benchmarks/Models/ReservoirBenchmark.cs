using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics;
using SimCoupledBO.Physics;
using SimCoupledBO.Physics.Reservoir;

namespace SimCoupledBO.Benchmarks.Models;

/// <summary>Runs the corner case beside OPM Flow. Arguments such as <c>porosity=0.2</c> change the case.</summary>
internal static class ReservoirBenchmark
{
    private const double DropInFlow = 10;

    private static readonly ForwardModel Model = ForwardModels.Get("reservoir");
    private static readonly string Folder = Path.GetFullPath(Path.Combine("artifacts", "benchmarks", "flow"));

    public static int Run(string[] arguments)
    {
        ModelInputs inputs = WithSettings(Model.CreateInputs().With("field_variance", 0).With("price", "constant"), arguments);
        if (!inputs.IsSet("permeability") && Environment.GetEnvironmentVariable("SCBO_REFERENCE_DATA") is { Length: > 0 } data)
        {
            inputs = inputs.With("permeability", Path.Combine(data, "models", "reservoir", "permx.inc"));
        }

        ModelResult ours = Model.Run(inputs);
        double finest = Model.Run(inputs.With("refinement", 8)).Outputs["npv"], seconds = CpuTime.Of(() => Model.Run(inputs), 10);
        void Print(string solver, double value, double oil, double cpu) =>
            Console.WriteLine($"{solver,-24}{value,12:G6}{100 * ((value / finest) - 1),10:F3}{oil,12:G6}{cpu,9:F3}");
        Console.WriteLine(string.Join('\n', ours.Notes.Append($"Errors are against steps 8 times shorter: {finest:G6} M$.")));
        Console.WriteLine($"{"solver",-24}{"NPV, M$",12}{"error, %",10}{"oil, m³",12}{"CPU s",9}");
        Print("SimCoupledBO", ours.Outputs["npv"], ours.Outputs["cum_oil"], seconds);

        Waterflood flood = ReservoirSettings.Realize(ReservoirSettings.Read(inputs, []), inputs);
        double drop = ours.Series.Values(ours.Series.Layout.IndexOf("pressure_drop_bar")).ToArray().Max();
        if (RunFlow(FlowDeck.Write(flood, drop / DropInFlow)) is not { } peerSeconds)
        {
            return 1;
        }

        double[] times = [0, .. FlowSummary.Read(Path.Combine(Folder, "FLOOD"), "TIME")];
        var curve = Interpolate.Linear(times, [0, .. FlowSummary.Read(Path.Combine(Folder, "FLOOD"), "FOPT")]);
        double[] total = [.. Enumerable.Range(0, flood.Days + 1).Select(day => curve.Interpolate(day))];
        double value = Value(inputs, flood, total);
        Print($"OPM Flow, {times.Length - 1} steps", value, total[^1], peerSeconds);
        int column = ours.Series.Layout.IndexOf("cum_oil_m3");
        double gap = Enumerable.Range(1, flood.Days).Max(day => Math.Abs(ours.Series.Sample(column, day) - total[day]));
        Console.WriteLine($"NPV differs from Flow's by {100 * ((ours.Outputs["npv"] / value) - 1):F3} %, cumulative oil by at "
            + $"most {100 * gap / total[^1]:F2} % of its final value. {peerSeconds / seconds:F0} times faster.");
        return 0;
    }

    private static ModelInputs WithSettings(ModelInputs inputs, string[] arguments) => arguments
        .Select(argument => argument.Split('=', 2))
        .Aggregate(inputs, (given, pair) => given.With(pair[0], pair.ElementAtOrDefault(1) ?? ""));

    private static double Value(ModelInputs inputs, Waterflood flood, double[] cumulativeOil)
    {
        Economics economics = ReservoirSettings.ReadEconomics(inputs);
        double[] oil = [.. cumulativeOil.Skip(1).Zip(cumulativeOil, (after, before) => after - before)];
        double[] prices = economics.Prices(flood.Days, new NormalSource(inputs.Seed, Draw.Price));
        return economics.CumulativeValue(oil, [.. oil.Select(volume => flood.Rate - volume)], prices)[^1];
    }

    /// <summary>Flow's processor time, which the shell's <c>times</c> reports, or null where Flow failed.</summary>
    private static double? RunFlow(string deck)
    {
        const int CommandNotFound = 127;
        const string Script = "flow FLOOD.DATA --threads-per-process=1 --linear-solver=cpr --tolerance-mb=1e-7 "
            + "--tolerance-cnv=1e-3 --tolerance-cnv-relaxed=1e-3 >flow.log 2>&1 && times";
        File.WriteAllText(Path.Combine(Directory.CreateDirectory(Folder).FullName, "FLOOD.DATA"), deck);
        var start = new ProcessStartInfo("sh", ["-c", Script]) { WorkingDirectory = Folder, RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
        start.Environment["LC_ALL"] = "C";
        using Process shell = Process.Start(start)!;
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        if (shell.ExitCode != 0)
        {
            Console.Error.WriteLine(shell.ExitCode == CommandNotFound
                ? "flow was not found. Install it with: apt-get install libopm-simulators-bin"
                : $"Flow failed. See {Path.Combine(Folder, "flow.log")}.");
            return null;
        }

        // The last line holds the children's user and system time, as in "0m41.2s 0m0.3s".
        string[] parts = output.Trim().Split('\n')[^1].Split(['m', 's', ' '], StringSplitOptions.RemoveEmptyEntries);
        return parts.Select((part, i) => double.Parse(part, CultureInfo.InvariantCulture) * (i % 2 == 0 ? 60 : 1)).Sum();
    }
}
