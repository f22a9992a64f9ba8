using System.Collections.Concurrent;
using System.Diagnostics;

namespace SimCoupledBO.Benchmarks.Robustness;

/// <summary>A running scbo: the one built beside this program, or the one that SCBO_EXECUTABLE names.</summary>
internal sealed class ScboProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    private readonly Process process;
    private readonly Task<string> output;
    private readonly ConcurrentQueue<string> log = new();

    /// <param name="arguments">Those of scbo.</param>
    /// <param name="wrapper">A command that ends by executing scbo, such as env with some variables.</param>
    public ScboProcess(IEnumerable<string> arguments, params IEnumerable<string> wrapper)
    {
        string[] words = [.. wrapper, .. Command, .. arguments];
        process = Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        output = process.StandardOutput.ReadToEndAsync();
    }

    public static string[] Command => Environment.GetEnvironmentVariable("SCBO_EXECUTABLE") is { Length: > 0 } installed
        ? [installed]
        : ["dotnet", Path.Combine(AppContext.BaseDirectory, "scbo.dll")];

    public int Id => process.Id;

    /// <summary>Standard error so far.</summary>
    public string Log => string.Join('\n', log);

    public string Output => output.Result;

    /// <summary>Waits for something that the process is expected to bring about while it runs.</summary>
    public void Await(Func<bool> condition)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(5))
        {
            if ((process.HasExited && Wait() >= 0 && !condition()) || Stopwatch.GetElapsedTime(start) > Patience)
            {
                throw new InvalidOperationException($"scbo never got that far. It said:\n{Log}");
            }
        }
    }

    /// <summary>Returns the exit status.</summary>
    public int Wait()
    {
        if (!process.WaitForExit(Patience))
        {
            throw new TimeoutException($"scbo does not end. It said:\n{Log}");
        }

        process.WaitForExit();
        return process.ExitCode;
    }

    /// <summary>Sends SIGKILL to scbo alone.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
