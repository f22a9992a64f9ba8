using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using SimCoupledBO.Benchmarks.Calibration.Problems;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Benchmarks.Calibration;

/// <summary>
/// SciPy's least_squares in another process, which asks this one for residuals, so that both solve the same problem.
/// </summary>
internal sealed class SciPy(Process python) : IDisposable
{
    /// <summary>Null, after saying what to install, where SciPy is missing.</summary>
    public static SciPy? Start()
    {
        var start = new ProcessStartInfo("/usr/bin/python3", [Path.Combine(AppContext.BaseDirectory, "scipy_peer.py")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        try
        {
            Process python = Process.Start(start)!;
            if (python.StandardOutput.ReadLine() is { } version)
            {
                Console.WriteLine(
                    $"\nPeer: SciPy {version}, least_squares with finite differences, from random starts until it arrives");
                return new SciPy(python);
            }
        }
        catch (Win32Exception missing)
        {
            Console.Error.WriteLine(missing.Message);
        }

        Console.WriteLine("SciPy is left out: install Debian's python3-scipy.");
        return null;
    }

    /// <summary>Infinite if the budget runs out first.</summary>
    public double RunsToReach(Problem problem, int seed)
    {
        var space = new SearchSpace(problem.Parameters);
        python.StandardInput.WriteLine($"{space.Dimension} {seed}");
        for (int run = 1; ; run++)
        {
            string[] words = (python.StandardOutput.ReadLine() ?? throw new IOException("SciPy's process ended.")).Split(' ');
            double[] point = space.FromUnit(Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture)));
            double[] outputs = problem.Simulate(point);
            bool isReached = problem.IsReachedAt(point, outputs);
            if (isReached || run == problem.Budget)
            {
                python.StandardInput.WriteLine("stop");
                return isReached ? run : double.PositiveInfinity;
            }

            python.StandardInput.WriteLine(string.Join(' ', problem.Residuals(outputs)));
        }
    }

    public void Dispose()
    {
        python.StandardInput.Close();
        python.WaitForExit();
        python.Dispose();
    }
}
