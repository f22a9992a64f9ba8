using System.Text.Json;

namespace SimCoupledBO.Cli.Tests.Commands;

/// <summary>The names that outside programs rely on, and the advice that follows a newcomer's mistakes.</summary>
public sealed class ContractTests : IDisposable
{
    private const string Solver = "#!/bin/sh\necho meshing; echo $1 $3 7\n";

    private readonly Bench bench = new Bench().With("solver", Solver).With("measured.csv", "value\n0.01\n4\n7\n")
        .With("study.toml", """
            budget = 12
            seed = 1

            [parameters]
            thickness = { min = 0.005, max = 0.02 }
            permeability = { min = 1e-21, max = 1e-17, scale = "log" }
            plies = { min = 2, max = 12, type = "integer" }
            resin = { choices = ["epoxy", "vinyl"] }

            [simulator]
            command = ["./solver", "{thickness}", "{permeability}", "{plies}", "{resin}"]
            workers = 2
            timeout = "10m"

            [observations]
            file = "measured.csv"
            sigma = 0.1
            """);

    public void Dispose() => bench.Dispose();

    [Fact]
    public void RunPrintsItsMembersAndLeavesItsFiles()
    {
        Reply reply = bench.Run("--out", bench.PathOf("a/b")).Ends(0);
        JsonElement best = reply.Json.GetProperty("best").GetProperty("parameters");
        string[] names = ["thickness", "permeability", "plies", "resin"];
        Assert.Equal(names, best.EnumerateObject().Select(member => member.Name));
        Assert.Equal(names, reply.Json.GetProperty("standard_errors").EnumerateObject().Select(member => member.Name));
        Assert.Matches("^(epoxy|vinyl)$", best.GetProperty("resin").GetString());
        double misfit = Math.Pow(best.GetProperty("thickness").GetDouble() - 0.01, 2)
            + Math.Pow(best.GetProperty("plies").GetInt32() - 4, 2);
        Assert.Equal(misfit / 0.01, reply.Number("best", "value"), 1e-9);
        Assert.Equal((bench.Lines("a/b/trials.csv").Length - 1, 0), (reply.Number("evaluations"), reply.Number("failed")));
        Assert.Matches("^(budget|converged)$", reply.Json.GetProperty("stop_reason").GetString());
        Assert.True(bench.Has("a/b/journal.jsonl") && bench.Has("a/b/report.html"));
    }

    [Theory]
    [InlineData("pulmonary", "fL=3e5 fS=5e4 xi=2.7", "mean_pressure")]
    [InlineData("reservoir", "injector_x=9 injector_y=9 producer_x=300 producer_y=600 field_variance=1 seed=3", "npv")]
    [InlineData("reservoir", "price=constant permeability=FILE nx=2 ny=2 dx=200 dy=200 porosity=0.2", "npv")]
    [InlineData("graft", "theta1=50 theta2=40 r=0.05 v=12 resolution=fast", "low_wss_area", "graft_flow_fraction")]
    public void SimulateTakesItsNames(string model, string settings, params string[] outputs)
    {
        string file = bench.With("rock.txt", "10 20 30 40").PathOf("rock.txt");
        IEnumerable<string> flags = settings.Split(' ')
            .SelectMany(setting => new[] { "--set", setting.Replace("FILE", file, StringComparison.Ordinal) });
        Reply reply = Reply.Of(["simulate", model, .. flags, "--json"]).Ends(0);
        Assert.All(outputs, output => Assert.True(reply.Number("outputs", output) > 0));
    }

    [Theory]
    [InlineData("budget", "budjet", "line 1", "Did you mean 'budget'?")]
    [InlineData("[simulator]", "[simulater]", "line 10", "Did you mean 'simulator'?")]
    [InlineData("measured.csv", "measure.csv", "line 16", "does not exist. Did you mean 'measured.csv'?")]
    [InlineData("min = 2, max = 12", "min = 12, max = 2", "line 7", "'plies'", "swap them")]
    [InlineData("{plies}", "{layers}", "line 11", "Choose from: thickness")]
    [InlineData("sigma = 0.1", "sigma = { p = 1.2 }", "line 17", "Write sigma = 1.2")]
    public void AMistakeInTheStudyFileSaysWhatToDo(string right, string wrong, params string[] advice)
    {
        Assert.Empty(bench.Replacing(right, wrong).Run().Ends(2, advice).Output);
        Assert.False(bench.Has("journal.jsonl"));
    }

    [Theory]
    [InlineData("#!/bin/sh\r\necho 1 2 3\r\n", "Windows line ends", "sed -i")]
    [InlineData("#! /absent/python -u\n", "/absent/python, which does not exist", "first line")]
    public void AScriptThatCannotStartIsRefusedBeforeAnyTrial(string script, params string[] advice) =>
        bench.With("solver", script).Run().Ends(2, advice);

    [Fact]
    public void WhenEveryRunHasFailedNothingSaysToRaiseTheBudget()
    {
        bench.With("solver", "#!/bin/sh\n").Run("--budget", "3").Ends(1, "nothing was printed", "scbo check");
        string status = bench.Call("status").Ends(0).Output;
        Assert.Contains("mend the cause", status, StringComparison.Ordinal);
        Assert.DoesNotContain("raise it", status + bench.Read("report.html"), StringComparison.Ordinal);
    }
}
