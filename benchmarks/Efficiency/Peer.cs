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
        string driver = Path.Combine(Folder, "driver"), source = Path.Combine(Folder, "driver.cpp");
        string script = Path.Combine(Folder, "scipy_driver.py");
        string[] libraries = ["-ldlib", "-lnlopt", "-lblas", "-llapack", "-pthread"];
        string[] arguments = ["-std=c++17", "-O2", "-Wall", "-Wextra", source, "-o", driver, .. libraries];
        bool compiled = File.GetLastWriteTimeUtc(driver) > File.GetLastWriteTimeUtc(source)
            || Succeeds("g++", arguments, "g++ libdlib-dev libnlopt-dev liblapack-dev");
        Peer[] native = [new("dlib", driver, ["dlib"]), new("DIRECT-L", driver, ["direct"]), new("BOBYQA", driver, ["bobyqa"])];
        Peer[] python = [new("annealing", "/usr/bin/python3", [script])];
        bool hasSciPy = Succeeds("/usr/bin/python3", ["-c", "import scipy"], "python3-scipy");
        return [.. compiled ? native : [], .. hasSciPy ? python : []];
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
            IEnumerable<double> unit = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture));
            double[] point = [.. unit.Select((u, j) => problem.Lower[j] + (u * (problem.Upper[j] - problem.Lower[j])))];
            values.Add(problem.Function(point));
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
