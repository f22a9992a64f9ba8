namespace SimCoupledBO.Cli.Tests.Resuming;

public sealed class DamageTests : IDisposable
{
    private readonly Bench bench = new Bench().Simulating(Bench.Note + "echo $1");

    public void Dispose() => bench.Dispose();

    [Fact]
    public void ATornLastRecordIsDroppedAndItsResultCollectedAgain()
    {
        string result = bench.Run().Ends(0).Output, table = bench.Read("trials.csv");
        string[] lines = bench.Lines("journal.jsonl");
        int last = Array.FindLastIndex(lines, line => line.Contains("\"tell\"", StringComparison.Ordinal));
        bench.With("journal.jsonl", string.Join('\n', [.. lines[..2], "", .. lines[2..last], lines[last][..40]])).Run()
            .Ends(0, "warning:");
        Assert.Equal((result, table), (bench.Run().Ends(0).Output, bench.Read("trials.csv")));
        Assert.Equal([1, 2, 3], bench.Ledger);
    }

    [Fact]
    public void DamageElsewhereIsRefusedByItsLine()
    {
        bench.Run().Ends(0);
        string[] lines = bench.Lines("journal.jsonl");
        lines[2] = lines[2].Replace("0.", "1.", StringComparison.Ordinal);
        bench.With("journal.jsonl", string.Join('\n', lines) + '\n').Run().Ends(2, "ine 3");
        Assert.Equal(lines, bench.Lines("journal.jsonl"));
    }

    [Fact]
    public void AJournalThatCannotGrowIsAClearErrorAndResumes()
    {
        // The JIT maps its code through a file, which the limit would hit first.
        using ScboProcess run = bench.Replacing("budget = 3", "budget = 30")
            .Launch("prlimit", "--fsize=3000", "env", "DOTNET_EnableWriteXorExecute=0");
        Reply.Of(run).Ends(1, "journal.jsonl' cannot be written", "free space");
        Assert.Equal(30, bench.Run().Ends(0).Number("evaluations"));
        Assert.Equal(Enumerable.Range(1, 30), bench.Ledger);
    }

    [Fact]
    public void AFullDiskFailsNoTrialAndLeavesAJournalThatOpens()
    {
        Privileges.RequireNamespace("--mount");
        const string OnSmallDisk = """
            mkdir "$0/disk" && mount -t tmpfs -o size="$SIZE" none "$0/disk" || exit 99
            "$@" --out "$0/disk" --budget 30; status=$?
            cp -r "$0/disk/." "$0"; exit $status
            """;

        // The disk fills at another step of a run each time.
        for (int pages = 30; pages < 38; pages++)
        {
            using Bench study = new Bench().Simulating("echo $1");
            using ScboProcess run =
                study.Launch("env", $"SIZE={4 * pages}k", "unshare", "--mount", "sh", "-c", OnSmallDisk, study.Root);
            Reply.Of(run).Ends(1, "No space left on device", "free space");
            Reply resumed = study.Run("--budget", "8").Ends(0);
            Assert.Equal((8, 0), (resumed.Number("evaluations"), resumed.Number("failed")));
        }
    }
}
