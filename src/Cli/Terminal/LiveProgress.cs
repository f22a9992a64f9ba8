using System.Diagnostics;
using SimCoupledBO.Runner;
using SimCoupledBO.Runner.Running;
using SimCoupledBO.Runner.StudyFiles;
using SimCoupledBO.Solver.Studies;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace SimCoupledBO.Cli.Terminal;

/// <summary>
/// A display that redraws in place: how far the study is, its best run, and what is running. Failures scroll above it.
/// </summary>
internal sealed class LiveProgress : IRunObserver
{
    private const int BarWidth = 24, MostRunningShown = 6;
    private static readonly TimeSpan Frame = TimeSpan.FromMilliseconds(200);
    private readonly Study study;
    private readonly Streams streams;
    private readonly StudyDefinition definition;
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly int doneAtStart;

    // Copies of what the study knows, since it answers nobody while it chooses a point.
    private readonly SortedDictionary<long, (string Point, long Start)> running = [];
    private (int Done, int Failed, Trial? Best, Trial? Latest) state;

    private LiveProgress(Study study, Streams streams)
    {
        (this.study, this.streams, definition) = (study, streams, study.Context.Definition);
        state = (doneAtStart = study.Evaluations, study.Failures, study.BestRun, null);
    }

    /// <summary>Shows the display while the work runs on the calling thread, and clears it afterwards.</summary>
    public static bool Show(Study study, Streams streams, Func<IRunObserver, bool> work)
    {
        var progress = new LiveProgress(study, streams);
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(streams.Error), Interactive = InteractionSupport.Yes });
        var done = new TaskCompletionSource();
        Task display = Task.Factory.StartNew(
            () => progress.Draw(console, done.Task), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        streams.Redirect = line => console.Write(new Text(line + "\n"));
        try
        {
            return work(progress);
        }
        finally
        {
            done.SetResult();

            // A terminal that has gone away ends the display, not the study.
            Task.WaitAny(display);
            streams.Redirect = null;
        }
    }

    public void Started(Trial trial)
    {
        lock (running)
        {
            running[trial.Id] = (Layout.Show(definition.Parameters, trial.Point), Stopwatch.GetTimestamp());
        }
    }

    public void Finished(Trial trial)
    {
        var now = (study.Evaluations, study.Failures, study.BestRun, trial.State == TrialState.Completed ? trial : state.Latest);
        lock (running)
        {
            running.Remove(trial.Id);
            state = now;
        }

        if (trial.State != TrialState.Completed)
        {
            streams.Say(PlainProgress.Describe(trial, definition));
        }
    }

    private static Markup Line(string markup, string plain, int room) =>
        new(markup + Markup.Escape(Streams.Printable(plain.Length <= room ? plain : plain[..Math.Max(0, room - 3)] + "...")));

    private void Draw(IAnsiConsole console, Task done)
    {
        // A study that is over within one frame needs no display, nor the time that it takes to load one.
        if (!done.Wait(Frame))
        {
            console.Live(Render(console.Profile.Width)).AutoClear(true).Start(live =>
            {
                do
                {
                    live.UpdateTarget(Render(console.Profile.Width));
                }
                while (!done.Wait(Frame));
            });
        }
    }

    private Rows Render(int width)
    {
        const int LabelWidth = 9;
        IRenderable Row(string label, string text) => Line($"[dim]{label,-LabelWidth}[/]", text, width - LabelWidth - 1);
        string Describe(Trial trial) =>
            Invariant($"{StudyMetadata.ValueName(definition)} {Wording.Rounded(trial.Value)} in trial {trial.Id}  ")
            + Layout.Show(definition.Parameters, trial.Point);
        lock (running)
        {
            return new Rows(
            [
                Bar(width),
                Row("best", state.Best is { } best ? Describe(best) : "nothing feasible yet"),
                .. state.Latest is { } latest ? [Row("latest", Describe(latest))] : Array.Empty<IRenderable>(),
                .. running.Take(MostRunningShown).Select(run =>
                    Row("running", Invariant(
                        $"trial {run.Key} for {Wording.Clock(Stopwatch.GetElapsedTime(run.Value.Start))}  {run.Value.Point}"))),
                .. running.Count > MostRunningShown
                    ? [Row("", Invariant($"and {running.Count - MostRunningShown} more"))]
                    : Array.Empty<IRenderable>(),
                .. running.Count == 0 ? [Row("", "choosing the next point")] : Array.Empty<IRenderable>(),
            ]);
        }
    }

    private Markup Bar(int width)
    {
        (int budget, TimeSpan elapsed) = (definition.Options.Budget, Stopwatch.GetElapsedTime(start));
        int length = Math.Min(BarWidth, width / 4), filled = (int)Math.Min(length, (long)length * state.Done / budget);
        double secondsLeft = elapsed.TotalSeconds * (budget - state.Done) / Math.Max(1, state.Done - doneAtStart);
        string text = Invariant($" {state.Done}/{budget} runs") + (state.Failed > 0 ? Invariant($", {state.Failed} failed") : "")
            + $"  {Wording.Clock(elapsed)}"
            + (state.Done > doneAtStart && secondsLeft is > 0 and < 1e8
                ? $", about {Wording.Clock(TimeSpan.FromSeconds(secondsLeft))} left"
                : "");
        return Line($"[green]{new string('━', filled)}[/][dim]{new string('─', length - filled)}[/]", text, width - length - 1);
    }
}
