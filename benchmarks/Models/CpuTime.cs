namespace SimCoupledBO.Benchmarks.Models;

/// <summary>Measures processor time, which other work on the machine does not inflate.</summary>
internal static class CpuTime
{
    /// <summary>The mean seconds of a call.</summary>
    public static double Of(Action action, int repeats = 1)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        for (int i = 0; i < repeats; i++)
        {
            action();
        }

        return (Environment.CpuUsage.TotalTime - start).TotalSeconds / repeats;
    }
}
