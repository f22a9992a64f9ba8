using System.Diagnostics;
using System.Globalization;

namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>
/// Another optimizer, in a process of its own. It prints each point that it wants, in the unit cube, and reads the value
/// back, so every function is written once and every run is counted here.
/// </summary>
internal sealed record Peer(string Name, string Program, string[] Arguments)
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "peers");

    /// <summary>Those that can run here. For the others it says what to install.</summary>
    public static Peer[] Available()
    {
        string driver = Path.Combine(Folder, "driver"), source = Path.Combine(Folder, "driver.cpp"), script = Path.Combine(Folder, "scipy_driver.py");
        bool compiled = File.GetLastWriteTimeUtc(driver) > File.GetLastWriteTimeUtc(source)
            || Succeeds("g++", ["-std=c++17", "-O2", "-Wall", "-Wextra", source, "-o", driver, "-ldlib", "-lnlopt", "-lblas", "-llapack", "-pthread"], "g++ libdlib-dev libnlopt-dev liblapack-dev");
        Peer[] native = [new("dlib", driver, ["dlib"]), new("DIRECT-L", driver, ["direct"]), new("BOBYQA", driver, ["bobyqa"])];
        Peer[] python = [new("annealing", "/usr/bin/python3", [script])];
        return [.. compiled ? native : [], .. Succeeds("/usr/bin/python3", ["-c", "import scipy"], "python3-scipy") ? python : []];
    }

    /// <summary>The values of the points asked for, up to the budget.</summary>
    public double[] Values(Problem problem, long seed)
    {
        var start = new ProcessStartInfo(Program, [.. Arguments, $"{problem.Dimension}", $"{problem.Budget}", $"{seed}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        using Process process = Process.Start(start)!;
        var values = new List<double>();
        while (values.Count < problem.Budget && process.StandardOutput.ReadLine() is { } line)
        {
            IEnumerable<double> unit = line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(text => double.Parse(text, CultureInfo.InvariantCulture));
            values.Add(problem.Function([.. unit.Select((u, j) => problem.Lower[j] + (u * (problem.Upper[j] - problem.Lower[j])))]));
            process.StandardInput.WriteLine(values[^1].ToString(CultureInfo.InvariantCulture));
        }

        process.Kill();
        process.WaitForExit();
        return values.Count > 0 ? [.. values] : throw new InvalidOperationException($"{Name} asked for no point.");
    }

    private static bool Succeeds(string program, string[] arguments, string packages)
    {
        bool worked;
        try
        {
            using Process process = Process.Start(program, arguments);
            process.WaitForExit();
            worked = process.ExitCode == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            worked = false;
        }

        if (!worked)
        {
            Console.Error.WriteLine($"Some peers are left out. To include them: apt-get install {packages}");
        }

        return worked;
    }
}
