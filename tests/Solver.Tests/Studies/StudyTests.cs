using Microsoft.Extensions.Logging;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;
using static SimCoupledBO.Solver.Tests.Drive;

namespace SimCoupledBO.Solver.Tests.Studies;

public class StudyTests
{
    [Fact]
    public void RefusedCallsChangeNothing()
    {
        using var study = new Study(Define(5, Cube(2)).With("constraints", 1));
        Trial trial = study.Ask()!;

        Assert.Contains("Expected 2 outputs", Refused(StudyError.InvalidArgument, () => study.Tell(trial.Id, 1.0)));
        Refused(StudyError.UnknownTrial, () => study.Tell(2, 1.0, 0));
        Assert.Contains("'x1'", Refused(StudyError.InvalidArgument, () => study.AddResult([0.5, 1.5], 1, 0)));
        study.Tell(trial.Id, 3, -1);
        Refused(StudyError.UnknownTrial, () => study.Tell(trial.Id, 1.0, 0));
        Assert.Equal((1, 3.0), (study.TrialCount, study.Best().Value));
    }

    [Fact]
    public void OptionsAreCheckedAsTheyAreSet()
    {
        StudyDefinition definition = Define(5, Cube(1));

        Assert.Contains("Did you mean 'budget'", Refused(StudyError.InvalidArgument, () => definition.Options.Set("bugdet", 3)));
        string refusal = Refused(StudyError.InvalidArgument, () => definition.Options.Set("direction", "maximise"));
        Assert.Contains("Did you mean 'maximize'", refusal);
        Assert.Contains("from 1 to", Refused(StudyError.InvalidArgument, () => definition.Options.Set("budget", 2.5)));
        Assert.Contains("unknown", Refused(StudyError.InvalidArgument, () => definition.Options.Set("noise", -1)));
        Assert.Equal(5, definition.Options.Budget);
    }

    [Fact]
    public void AnObservationWithoutNoiseIsRefusedBeforeAnyRun()
    {
        StudyDefinition definition = Define(5, Cube(1));
        Array.ForEach([2.0, 0, 5], value => definition.Observations.Add(new Observation(value, 0.1 * value)));

        Assert.StartsWith("Observation 2 ", Refused(StudyError.InvalidArgument, () => _ = new Study(definition)));
    }

    [Fact]
    public void InfeasibleRunsAreNeverBest()
    {
        var log = new Lines();
        using var study = new Study(Define(5, Cube(1)), log);
        foreach (double x in new[] { 0.1, 0.2 })
        {
            study.AddResult([x], x, 0.9 - x);
            Assert.StartsWith("Nothing feasible yet", Refused(StudyError.NoResult, () => study.Best()));
        }

        study.AddResult([0.95], 0.95, -0.05);

        Assert.Equal(0.95, study.Best().Value);
        Assert.Equal(2, log.Count(line => line.Contains("nothing feasible yet")));
        Assert.Contains("the best so far is 0.95", log[^1]);
    }

    [Fact]
    public void ALostTrialComesBackAndAFailedOneIsEvidence()
    {
        using var study = new Study(Define(3, Cube(1)).With("max_retries", 1));
        (Trial lost, Trial failed, Trial good) = (study.Ask()!, study.Ask()!, study.Ask()!);
        study.Tell(lost.Id, Outcome.Lost("node down"));
        study.Tell(failed.Id, Outcome.Failed("diverged"));
        study.Tell(good.Id, 1.0);

        Assert.Equal(StopReason.None, study.StopReason);
        Assert.Same(lost, study.Ask());
        Assert.Null(study.Ask());
        study.Tell(lost.Id, Outcome.Lost());
        Assert.Equal((TrialState.Lost, TrialState.Failed, "diverged"), (lost.State, failed.State, failed.Message));
        Assert.Equal((2, 1, StopReason.Budget), (study.Evaluations, study.Failures, study.StopReason));
        Assert.True(study.SuccessProbability([.. failed.Point]) < study.SuccessProbability([.. good.Point]));
    }

    [Fact]
    public void AnExceptionFromTheSimulationLeavesItsTrialToBeRunAgain()
    {
        using var study = new Study(Define(4, Cube(2)));

        Assert.Throws<TimeoutException>(() =>
            study.Run(trial => trial.Id == 3 ? throw new TimeoutException() : [1.0 / trial.Id]));
        Assert.Equal(0.25, study.Run(trial => [1.0 / trial.Id]).Value);
        Assert.Equal(4, study.Evaluations);
    }

    [Fact]
    public void GuessesComeFirstAndAddedResultsAreFreeAndShortenTheDesign()
    {
        StudyDefinition definition = Define(6, Parameter.Real("a", -0.1, 0.2), Parameter.Real("b", 0, 1))
            .With("initial_points", 6);
        definition.Guesses.Add([0.07, 0.3]);
        using var study = new Study(definition);
        study.AddResult([0, 0], 1);
        study.AddResult([0.1, 1], 2);
        study.Steps(Bowl);

        Assert.Equal([0.07, 0.3], study.Trials[2].Point);
        Assert.Equal((8, 6), (study.TrialCount, study.Evaluations));
        Assert.Equal([0, 1, 2], study.Points()[3..6].Select(x => (int)(3 * x[1])).Order());
    }

    [Theory]
    [InlineData("minimize", 1e-9)]
    [InlineData("maximize", -1e-9)]
    public void ATargetStopsTheStudy(string direction, double target)
    {
        using Study study = Define(100, Cube(2)).With("direction", direction).With("target", target)
            .Minimize(x => Math.Sign(target) * Bowl(x));

        Assert.Equal(StopReason.Target, study.StopReason);
        Assert.InRange(Math.Abs(study.Best().Value), 0, 1e-9);
        Assert.Equal(study.TrialCount, study.Best().TrialId);
    }

    [Fact]
    public void ATimeLimitStopsTheStudyUntilItIsRaised()
    {
        var clock = new ManualClock();
        using var study = new Study(Define(100, Cube(2)).With("time_limit", "1h30m"), null, clock);
        study.Steps(x =>
        {
            clock.Minutes += 20;
            return Bowl(x);
        });

        Assert.Equal((5, StopReason.Time), (study.Evaluations, study.StopReason));
        study.SetOption("time_limit", "2h");
        Assert.NotNull(study.Ask());
        Refused(StudyError.InvalidState, () => study.SetOption("seed", "2"));
    }

    [Fact]
    public void PredictionsCoverTheFunctionInTheUsersUnits()
    {
        static double Yield(double[] x) => 1e6 * (2 + Math.Sin(x[0] / 100) - Math.Pow(Math.Log10(x[1]) + 3, 2));
        using Study study = Define(60, Parameter.Real("a", 0, 500), Parameter.LogReal("b", 1e-4, 1e-2))
            .With("direction", "maximize").With("method", "random").Minimize(Yield);
        double[][] probes =
            [.. Enumerable.Range(1, 20).Select(k => new[] { 24.0 * k, 1e-4 * Math.Pow(1.25, (7 * k % 20) + 0.5) })];

        Assert.All(probes, x => Assert.Equal(Yield(x), study.Predict(x).Mean, 5e4));
        int covered = probes.Count(x => study.Predict(x) is var belief && belief.Lower <= Yield(x) && Yield(x) <= belief.Upper);
        Assert.InRange(covered, 17, 20);
    }

    [Fact]
    public void QueriesDoNotChangeWhatIsProposed()
    {
        using Study plain = Define(25, Cube(2)).With("noise", 0.01).Minimize(Bumpy);
        using var watched = new Study(Define(25, Cube(2)).With("noise", 0.01)).Steps(Bumpy, 3);
        while (watched.StopReason == StopReason.None)
        {
            _ = (watched.Best(), watched.Predict(0.5, 0.5), watched.Warnings);
            watched.Steps(Bumpy, 1);
        }

        Assert.Equal(plain.Points(), watched.Points());
    }

    [Fact]
    public void TrialSeedsAreDistinctAndFitADefaultInteger()
    {
        using Study study = Define(3000, Cube(1)).With("method", "random").Minimize(x => x[0]);

        Assert.Equal(3000, study.Trials.Select(trial => checked((int)trial.Seed)).Distinct().Count(seed => seed >= 0));
    }

    [Fact]
    public void ThreadsMayShareAStudy()
    {
        using var study = new Study(Define(40, Cube(2)));
        Parallel.For(0, 4, _ => study.Steps(Bowl));

        Assert.Equal(40, study.Evaluations);
        Assert.All(study.Trials, trial => Assert.Equal(Bowl([.. trial.Point]), trial.Value));
    }

    private sealed class ManualClock : TimeProvider
    {
        public long Minutes { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => 60 * Minutes;
    }

    private sealed class Lines : List<string>, ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
