using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using SimCoupledBO.Physics;

namespace SimCoupledBO.Benchmarks.Models;

/// <summary>Times the bypass graft beside FreeFEM. Arguments such as <c>theta1=80</c> change the case.</summary>
internal static class GraftBenchmark
{
    private static readonly ForwardModel Model = ForwardModels.Get("graft");
    private static readonly string[] DesignNames = ["theta1", "theta2", "r", "v"];
    private static readonly string[] PeerNames = ["density", "steps"];

    public static int Run(string[] arguments)
    {
        string[][] pairs = Array.ConvertAll(arguments, argument => argument.Split('='));
        if (pairs.Any(pair => pair.Length != 2 || !DesignNames.Concat(PeerNames).Contains(pair[0])))
        {
            Console.Error.WriteLine($"Give NAME=VALUE for any of {string.Join(", ", DesignNames.Concat(PeerNames))}.");
            return 2;
        }

        ModelInputs inputs = pairs.Where(pair => DesignNames.Contains(pair[0]))
            .Aggregate(Model.CreateInputs(), (sofar, pair) => sofar.With(pair[0], pair[1]));
        Console.WriteLine($"{"solver",-28}{"area",8}{"fraction",10}{"drop",8}{"CPU s",9}");
        Time("fast, with compilation", inputs, repeats: 1);
        double fast = Time("fast", inputs, repeats: 20);
        Time("fine", inputs.With("resolution", "fine"), repeats: 1);
        if (RunFreeFem(pairs) is not { } peer)
        {
            return 1;
        }

        Print($"FreeFEM, {peer[0]} triangles", peer[1..4], peer[4]);
        Console.WriteLine($"The fast run is {peer[4] / fast:F0} times faster than FreeFEM.");
        return 0;
    }

    private static double Time(string label, ModelInputs inputs, int repeats)
    {
        double[] outputs = [];
        double seconds = CpuTime.Of(() => outputs = [.. Model.Run(inputs).Outputs.Values], repeats);
        Print(label, outputs, seconds);
        return seconds;
    }

    private static void Print(string label, double[] outputs, double seconds) =>
        Console.WriteLine($"{label,-28}{outputs[0],8:F3}{outputs[1],10:F4}{outputs[2],8:F1}{seconds,9:F2}");

    private static double[]? RunFreeFem(string[][] pairs)
    {
        // FreeFEM reads -v as its verbosity.
        IEnumerable<string> options = pairs.SelectMany(pair => new[] { pair[0] == "v" ? "-speed" : $"-{pair[0]}", pair[1] });
        string script = Path.Combine(AppContext.BaseDirectory, "graft.edp");
        var start = new ProcessStartInfo("FreeFem++-nw", ["-v", "0", script, .. options]) { RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
        try
        {
            using Process process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            if (output.Split('\n').FirstOrDefault(line => line.StartsWith("RESULT ", StringComparison.Ordinal)) is { } result)
            {
                return [.. result.Split(' ').Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            }

            Console.Error.WriteLine($"FreeFEM gave no result:\n{output}");
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine("FreeFem++-nw was not found. Install it with: apt-get install freefem++");
        }

        return null;
    }
}
