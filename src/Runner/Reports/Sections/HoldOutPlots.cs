using SimCoupledBO.Runner.Reports.Plots;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Runner.Reports.Sections;

/// <summary>Each run beside what the other runs predict of it.</summary>
internal static class HoldOutPlots
{
    private const int MostBars = 300;

    public static void Add(Subject subject, Section section)
    {
        CrossValidation check = subject.Study.CrossValidate();
        IReadOnlyList<HeldOutRun> runs = check.Runs;
        Scale scale = subject.ValueScale(runs.SelectMany(run => new[] { run.Observed, run.Predicted.Mean }));
        Chart parity = new Chart(scale with { Title = $"simulated {scale.Title}" }, scale with { Title = $"predicted {scale.Title}" })
            .Line([(scale.Lower, scale.Lower), (scale.Upper, scale.Upper)], Ink.Soft, "perfect prediction", 1.2, dashed: true)
            .Whiskers(runs.Take(MostBars).Select(run => (run.Observed, run.Predicted.Lower, run.Predicted.Upper)), Ink.Sky, 1)
            .Dots(runs.Select(run => (run.Observed, run.Predicted.Mean)), Mark.Point.Among(runs.Count), "run, 95 % interval");

        var trials = Scale.Counting("trial", subject.History.Count);
        Chart errors = new Chart(trials, Scale.Around("error in standard deviations", [-3, 3, .. runs.Select(r => r.StandardizedError)]))
            .Band([(trials.Lower, -Prediction.Quantile, Prediction.Quantile), (trials.Upper, -Prediction.Quantile, Prediction.Quantile)],
                "95 % interval")
            .Level(0, Ink.Soft)
            .Dots(runs.Select(run => ((double)run.TrialId, run.StandardizedError)), Mark.Point.Among(runs.Count), "run");

        section.Heading("How far to trust it");
        section.Say($"Each of {runs.Count} runs is predicted from all the others. {Words.Percent(check.Coverage)} lie within their "
            + $"95\u00A0% intervals, and the typical error is {subject.WithUnit(Wording.Rounded(check.RootMeanSquareError, 3))}."
            + (check.Coverage < 0.8 ? " The model is too sure of itself, so take its bands as too narrow." : ""));
        section.Plot("leave-one-out", "Leave-one-out predictions", parity, Breadth.Half);
        section.Plot("leave-one-out-errors", "Leave-one-out errors", errors, Breadth.Half);
    }
}
