using SimCoupledBO.Solver.Studies.Options;

namespace SimCoupledBO.Cli.Tests.Commands;

public sealed class UsageTests : IDisposable
{
    private readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void TheFileThatInitWritesPassesCheckAndRuns()
    {
        Reply.Of("init", bench.Root).Ends(0);
        Reply.Of("init", bench.Root).Ends(2, "exists already");
        Assert.Contains("is valid: 2 parameters", bench.Call("check").Ends(0).Output, StringComparison.Ordinal);
        Assert.False(bench.Has("journal.jsonl"));
        bench.Call("status").Ends(2, "no journal");
        Assert.InRange(bench.Run().Ends(0).Number("best", "value"), 0, 0.01);
    }

    [Fact]
    public void HelpListsEveryOption()
    {
        string help = Reply.Of("run", "--help").Ends(0).Output;
        Assert.All(
            StudyOptions.Table, option => Assert.Contains($"--{option.Name.Replace('_', '-')} ", help, StringComparison.Ordinal));
    }

    [Fact]
    public void InfoShowsTheBuildAndEachModel()
    {
        Assert.Equal(Native.Hardware.VectorBits, Reply.Of("info", "--json").Ends(0).Number("vector_bits"));
        Assert.Contains(Solver.Studies.Study.Version, Reply.Of("info").Ends(0).Output, StringComparison.Ordinal);
        Assert.All(Physics.ForwardModels.All, model =>
            Assert.Equal(
                model.Settings.Count, Reply.Of("info", model.Name, "--json").Json.GetProperty("settings").GetArrayLength()));
    }

    [Fact]
    public void SimulatePrintsTheModelsOutputsAndWritesItsFiles()
    {
        Physics.ForwardModel model = Physics.ForwardModels.Get("pulmonary");
        Reply reply = Reply.Of("simulate", "pulmonary", "--set", "fL=2e5", "xi=2.6", "--set", "fS=4D4", "--json").Ends(0);
        double expected = model.Run(model.CreateInputs().With("fL", 2e5).With("xi", 2.6).With("fS", 4e4))
            .Outputs["mean_pressure"];
        Assert.Equal(expected, reply.Number("outputs", "mean_pressure"));
        Assert.True(reply.Number("seconds") > 0);

        Reply.Of("simulate", "reservoir", "--set", "nx=12", "ny=20", "dx=30", "dy=30", "--vtk", bench.PathOf("a.vtk")).Ends(0);
        Assert.StartsWith("# vtk", bench.Read("a.vtk"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("rnu", 2, "Did you mean 'run'?")]
    [InlineData("run", 2, "scbo run --help")]
    [InlineData("run absent.toml", 2, "absent.toml does not exist")]
    [InlineData("run --budgt 3 a.toml", 2, "Did you mean '--budget'?")]
    [InlineData("run a.toml --workers 0", 2, "--workers takes")]
    [InlineData("simulate pulmonry", 2, "Did you mean 'pulmonary'?")]
    [InlineData("simulate pulmonary --set xi", 2, "NAME=VALUE")]
    [InlineData("simulate pulmonary --set xi=2,7", 2, "decimal point")]
    [InlineData("simulate pulmonary --output absent/a.csv", 2, "a folder that exists")]
    [InlineData("simulate pulmonary --set fL=2e4 xi=2 fS=1e5", 1, "error: ")]
    [InlineData("info --linear-algebra mlk", 2, "Did you mean 'mkl'?")]
    public void AMistakeEndsInAdviceAndItsExitStatus(string words, int status, string advice) =>
        Assert.Empty(Reply.Of(words.Split(' ')).Ends(status, advice).Output);

    [Fact]
    public void OnATerminalFailuresScrollAboveADisplayThatIsCleared()
    {
        bench.Simulating(Bench.Gate + "[ $SCBO_TRIAL = 2 ] && { echo '[red]boom' >&2; exit 1; }; echo $1").With("gate1");
        using var terminal =
            new ScboProcess([], "sh", "-c", "TERM=xterm exec script -qec \"$* run '$0'\" /dev/null >&2 </dev/null", bench.Root);
        terminal.Await(() => terminal.Log.Contains("trial 2 for 0:", StringComparison.Ordinal));
        bench.With("gate");
        Reply.Of(terminal).Ends(0, "1/3 runs", "[red]boom", "A\u001b[Jtrial 2: failed", "3 of 3 runs, 1 failed");
    }
}
