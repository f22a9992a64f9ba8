using System.Xml.Linq;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Cli.Tests.Commands;

public sealed class ReportTests : IDisposable
{
    private readonly Bench bench = new Bench().Simulating("echo \"$1\"", "budget = 5\ntitle = \"Cure <cycle>\"");

    public void Dispose() => bench.Dispose();

    [Fact]
    public void TheJournalAloneGivesThePageThatTheRunWrote()
    {
        bench.Run().Ends(0);
        string written = bench.Read("report.html");
        Assert.Contains("<h1>Cure &lt;cycle&gt;</h1>", written, StringComparison.Ordinal);
        Array.ForEach(["report.html", "study.toml", "trials.csv"], file => File.Delete(bench.PathOf(file)));
        Assert.EndsWith("report.html\n", Reply.Of("report", bench.Journal).Ends(0).Output, StringComparison.Ordinal);
        Assert.Equal(written, bench.Read("report.html"));
    }

    [Fact]
    public void ReportsAStudyThatAnotherProgramIsRunning()
    {
        var definition = new StudyDefinition { Parameters = { Parameter.Real("gap", 0, 1) } };
        definition.Options.Journal = bench.PathOf("heat.jsonl");
        using var study = new Study(definition);
        study.Tell(study.Ask()!.Id, 12.5);
        Trial pending = study.Ask()!;

        Reply reply = Reply.Of(
            "report", bench.PathOf("heat.jsonl"), "--output", bench.PathOf("new/heat.html"),
            "--svg", bench.PathOf("plots"), "--json");
        Assert.Equal(bench.PathOf("new/heat.html"), reply.Ends(0).Json.GetProperty("report").GetString());
        Assert.Matches("(?s)<h1>heat</h1>.*Not finished.*1 of 100 runs, 1 pending.*<b>12.5</b>", bench.Read("new/heat.html"));
        Assert.Equal(
            Directory.GetFiles(bench.PathOf("plots")).Order(),
            reply.Json.GetProperty("plots").EnumerateArray().Select(path => path.GetString()).Order());
        Assert.Equal("{http://www.w3.org/2000/svg}svg", XElement.Load(bench.PathOf("plots/progress.svg")).Name);
        study.Tell(pending.Id, 3);
    }

    [Fact]
    public void AReportThatCannotBeWrittenDoesNotCostTheResult()
    {
        Directory.CreateDirectory(bench.PathOf("report.html"));
        Assert.Equal(5, bench.Run().Ends(0, "The results are safe", "report.html cannot be written").Number("evaluations"));
        Assert.True(bench.Has("trials.csv"));
        bench.Call("report").Ends(1, "report.html cannot be written");
    }

    [Fact]
    public void AStudyWhoseRunsAllFailStillGetsItsReport()
    {
        bench.Simulating("echo 'no licence' >&2; exit 3").Run().Ends(1);
        Assert.Matches("(?s)Every run so far has failed.*no licence", bench.Read("report.html"));
    }

    [Fact]
    public void BadArgumentsSayWhatToDoAndChangeNothing()
    {
        bench.Call("report").Ends(2, "There is no journal", "Start the study");
        bench.Run().Ends(0);
        string journal = bench.Read("journal.jsonl");
        bench.Call("report", "--output", bench.Journal).Ends(2, "ends in .html");
        bench.Call("report", "--svg", bench.Journal).Ends(2, "--svg takes a folder");
        Reply.Of("report", bench.PathOf("trials.csv")).Ends(2, "trials.csv");
        Assert.Equal(journal, bench.Read("journal.jsonl"));
    }
}
