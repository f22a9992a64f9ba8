using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Cli.Tests.Slurm;

[Trait("Category", "Slow")]
public sealed class RealSlurmTests : IDisposable
{
    private const string Held = Bench.Note + Bench.Gate + "echo $1";
    private const string Section = "workers = 2\n[simulator.slurm]\npartition = \"short\"\ntime = \"00:05:00\"\npoll = 0.3\n";
    private readonly Cluster cluster = new();
    private readonly Bench bench = new();

    public void Dispose()
    {
        cluster.Dispose();
        bench.Dispose();
    }

    [Fact]
    public void JobsCompleteOrFailWithTheirEvidence()
    {
        cluster.Start();
        bench.Simulating("[ $SCBO_TRIAL = 2 ] && { echo diverged >&2; exit 3; }; echo $SLURM_JOB_ID", "budget = 4", Section);
        using ScboProcess refused = bench.Replacing("short", "shrot").Launch(cluster.Inside);
        Reply.Of(refused).Ends(1, "nvalid partition");

        using ScboProcess run = bench.Replacing("shrot", "short").Launch(cluster.Inside);
        Reply.Of(run).Ends(0, "Exit code 3", "diverged");
        Assert.Equal(
            3, bench.Trials.Where(trial => trial.State == TrialState.Completed).DistinctBy(trial => trial.Value).Count());
    }

    [Fact]
    public void ARestartAndAnOutageOfTheControllerRepeatNoJob()
    {
        cluster.Start();
        using (ScboProcess killed = bench.Simulating(Held, "budget = 4", Section).Launch(cluster.Inside))
        {
            killed.Await(() => bench.Ledger.Length == 2);
        }

        cluster.StopController();
        using ScboProcess run = bench.With("gate1").Launch(cluster.Inside);
        run.Await(() => run.Log.Contains("Slurm is not available", StringComparison.Ordinal));
        cluster.StartController();
        bench.With("gate");
        Assert.Equal(0, Reply.Of(run).Ends(0).Number("failed"));
        Assert.Equal([1, 2, 3, 4], bench.Ledger);
    }

    [Fact]
    public void PreemptionAndNodeFailureLoseTrialsAndCancelEmptiesTheQueue()
    {
        cluster.Start();
        using ScboProcess run = bench.Simulating(Held, "budget = 1", Section).Launch(cluster.Inside);
        run.Await(() => bench.Ledger.Length == 1);
        cluster.Call("sbatch", "--partition=urgent", "--ntasks=2", "--output=/dev/null", "--wrap=true");
        run.Await(() => bench.Ledger.Length == 2);
        cluster.Call("scontrol", "update", "NodeName=node", "State=DOWN", "Reason=test");
        run.Await(() => run.Log.Contains("NODE_FAIL", StringComparison.Ordinal));
        cluster.Await(() => cluster.Call("squeue", "--noheader", "--format=%T") == "PENDING");
        Bench.Signal(run, 15);
        Reply.Of(run).Ends(143, "PREEMPTED");

        using var cancel = new ScboProcess(["cancel", bench.Root], cluster.Inside);
        Reply.Of(cancel).Ends(0);
        cluster.Await(() => cluster.Call("squeue", "--noheader").Length == 0);

        cluster.Call("scontrol", "update", "NodeName=node", "State=RESUME");
        using ScboProcess resumed = bench.With("gate").Launch(cluster.Inside);
        Assert.Equal(1, Reply.Of(resumed).Ends(0).Number("evaluations"));
        Assert.Equal((TrialState.Completed, 2), (bench.Trials[0].State, bench.Trials[0].Losses));
    }
}
