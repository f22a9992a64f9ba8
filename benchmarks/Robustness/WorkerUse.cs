using System.Globalization;

namespace SimCoupledBO.Benchmarks.Robustness;

/// <summary>How much of their time eight workers spend inside a simulator that sleeps 1 to 3 s, by its own clock.</summary>
internal static class WorkerUse
{
    private const int Workers = 8, Budget = 200;

    private const string Simulator = """
        start=$EPOCHREALTIME
        milliseconds=$((1000 + SCBO_SEED % 2001))
        sleep "${milliseconds}e-3"
        awk "BEGIN { print ($1 - 0.3)^2 + sin(5 * $2)^2 + ($3 - 0.6)^2 + $4 * $1 }"
        echo "$start $EPOCHREALTIME" >>"$5/times"
        """;

    private const string StudyText = """
        [parameters]
        a = { min = 0, max = 1 }
        b = { min = 0, max = 1 }
        c = { min = 0, max = 1 }
        d = { min = 0, max = 1 }
        [simulator]
        command = ["bash", "simulator.sh", "{a}", "{b}", "{c}", "{d}", "{study_dir}"]
        environment = { LC_ALL = "C" }
        """;

    public static string Measure(string folder)
    {
        File.WriteAllText(Path.Combine(folder, "simulator.sh"), Simulator);
        File.WriteAllText(Path.Combine(folder, "study.toml"), StudyText);
        using var run = new ScboProcess(["run", folder, "--budget", $"{Budget}", "--workers", $"{Workers}"]);
        if (run.Wait() != 0)
        {
            throw new InvalidOperationException(run.Log);
        }

        double[][] runs =
        [
            .. File.ReadLines(Path.Combine(folder, "times"))
                .Select(line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture))),
        ];
        double first = runs.Min(times => times[0]);
        double Share(double end) => runs.Sum(times => Math.Min(times[1], end) - times[0]) / (Workers * (end - first));

        // Once the last trial has started, workers fall idle for want of budget, which no scheduler can help.
        return $"{Workers} workers, {runs.Length} runs: busy {Share(runs.Max(times => times[0])):P1} until the last run starts, "
            + $"{Share(runs.Max(times => times[1])):P1} until it ends";
    }
}
