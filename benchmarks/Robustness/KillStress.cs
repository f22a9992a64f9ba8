using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Benchmarks.Robustness;

/// <param name="Kills">SIGKILLs sent.</param>
/// <param name="Trials">Trials in the finished journal.</param>
/// <param name="Lost">Results that were once reported or recorded, and are absent or different at the end.</param>
/// <param name="Repeated">Executions of the simulator beyond one for each trial.</param>
/// <param name="Miscounted">Trials that did not complete with the value that the simulator printed for them.</param>
internal sealed record StressResult(int Kills, int Trials, int Lost, int Repeated, int Miscounted);

/// <summary>Kills a study of three workers at random moments, and compares its journal with the simulator's own ledger.</summary>
internal static partial class KillStress
{
    private const string StudyText = """
        method = "random"
        [parameters]
        x = { min = 0, max = 1 }
        [simulator]
        command = ["sh", "-c", 'echo "$1 $2" >>"$3/ledger"; sleep 0.0$(($4 % 10)); echo "$2"', "sh",
                   "{trial}", "{x}", "{study_dir}", "{seed}"]
        workers = 3
        """;

    public static StressResult Run(string folder, int kills, int seed)
    {
        string journal = Path.Combine(folder, "journal.jsonl");
        File.WriteAllText(Path.Combine(folder, "study.toml"), StudyText);
        var random = new Random(seed);
        (HashSet<long> reported, HashSet<(long, double)> recorded, TimeSpan startUp) = ([], [], TimeSpan.Zero);
        for (int kill = 0; kill < kills; kill++)
        {
            using var run = new ScboProcess(["run", folder, "--budget", "1000000"]);
            long start = Stopwatch.GetTimestamp();

            // One kill in four falls somewhere in the start-up and the resume, the others in the thick of the runs.
            if (kill % 4 != 3)
            {
                run.Await(() => Told().IsMatch(run.Log));
                startUp = Stopwatch.GetElapsedTime(start);
            }

            Thread.Sleep(random.NextDouble() * (kill % 4 == 3 ? startUp : TimeSpan.FromMilliseconds(150)));
            run.Kill();
            reported.UnionWith(
                Told().Matches(run.Log).Select(line => long.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture)));
            HashSet<(long Id, double Value)> now = Results(journal, out _);
            recorded.UnionWith(now);
            recorded.UnionWith(reported.Except(now.Select(result => result.Id)).Select(id => (id, double.NaN)));
        }

        Results(journal, out int asked);
        using var last = new ScboProcess(["run", folder, "--budget", (asked + 5).ToString(CultureInfo.InvariantCulture)]);
        HashSet<(long, double)> final = last.Wait() == 0
            ? Results(journal, out _)
            : throw new InvalidOperationException(last.Log);
        (long Id, double Value)[] ledger =
        [
            .. File.ReadLines(Path.Combine(folder, "ledger")).Select(line => line.Split(' ')).Select(cells =>
                (long.Parse(cells[0], CultureInfo.InvariantCulture), double.Parse(cells[1], CultureInfo.InvariantCulture))),
        ];
        int repeated = ledger.Length - ledger.DistinctBy(entry => entry.Id).Count();
        return new(kills, asked + 5, recorded.Except(final).Count(), repeated, asked + 5 - final.Intersect(ledger).Count());
    }

    private static HashSet<(long Id, double Value)> Results(string journal, out int trials)
    {
        using Study study = Study.Read(journal);
        trials = study.TrialCount;
        return [.. study.Trials.Where(trial => trial.State == TrialState.Completed).Select(trial => (trial.Id, trial.Value))];
    }

    [GeneratedRegex(@"\] trial ([0-9]+): value")]
    private static partial Regex Told();
}
