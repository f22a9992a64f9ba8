using SimCoupledBO.Interop.Boundary;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Interop.Tests.Studies;

public sealed class SetupTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Caller c = new();

    public void Dispose()
    {
        c.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void CallsComeInAnyOrder()
    {
        nint study = c.Study();
        c.Do("scbo_set_prior", study, "b", DistributionKind.LogNormal, new[] { 2, 0.5 }, 2);
        c.Do("scbo_set_unit", study, "b", "Pa");
        c.Do("scbo_add_linear_constraint", study, new[] { 1.0, -1 }, 2, double.NegativeInfinity, 0);
        c.Do("scbo_add_guess", study, new[] { 2.0, 3 }, 2);
        c.Do("scbo_add_observations", study, "flow", new[] { 5.0 }, null, new[] { 0.25 }, 1);
        c.Do("scbo_add_log_integer", study, "a", 1, 8);
        c.Do("scbo_add_observations", study, "pressure", new[] { 7.0 }, new[] { 0.1 }, null, 1);
        c.Do("scbo_set_observation_name", study, 1, "inlet");
        c.Do("scbo_add_log_real", study, "b", 1, 10);

        StudyDefinition made = Recorded(study, 2);
        Parameter b = Parameter.LogReal("b", 1, 10) with { Prior = Distribution.LogNormal(2, 0.5), Unit = "Pa" };
        Assert.Equal([Parameter.LogInteger("a", 1, 8), b], made.Parameters);
        Assert.Equal(
            [new(5) { Group = "flow", Position = 0.25 }, new(7, 0.1) { Group = "pressure", Name = "inlet" }], made.Observations);
        Assert.Equal("-Infinity <= 1 * a + -1 * b <= 0", $"{made.LinearConstraints.Single()}");
        Assert.Equal([2, 3], made.Guesses.Single());
    }

    [Fact]
    public void UncertainInputsReachTheStudy()
    {
        nint study = c.Study("a", "b");
        c.Do("scbo_set_implementation_error", study, "a", DistributionKind.Normal, new[] { 0, 0.1 }, 2);
        c.Do("scbo_set_design_range", study, "a", 0.3, 0.7);
        c.Do("scbo_set_environment", study, "b", DistributionKind.TruncatedNormal, new[] { 0.5, 0.2, 0, 1 }, 4);
        c.Do("scbo_add_environmental", study, "c", DistributionKind.Uniform, new[] { 2.0, 3 }, 2);

        var a = Parameter.Real("a", 0, 1);
        Assert.Equal(
            [
                a with { ImplementationError = Distribution.Normal(0, 0.1), DesignLower = 0.3, DesignUpper = 0.7 },
                Parameter.Real("b", 0, 1) with { Environment = Distribution.TruncatedNormal(0.5, 0.2, 0, 1) },
                Parameter.Environmental("c", Distribution.Uniform(2, 3)),
            ],
            Recorded(study, 3).Parameters);
    }

    [Fact]
    public void WhatCanBeJudgedAtOnceIsRefusedAtOnce()
    {
        nint study = c.Study("a");
        double[] targets = [2, 0, 5];
        c.Refused(Status.ErrorArgument, "named 'a'", "scbo_add_integer", study, "a", 0, 1);
        c.Refused(Status.ErrorArgument, "Observation 2", "scbo_set_observations", study, targets, new[] { 0.2, 0, 0.5 }, 3);
        c.Refused(Status.ErrorArgument, "design range", "scbo_set_design_range", study, "a", 0.5, 2);
        c.Refused(Status.ErrorArgument, "is 4", "scbo_set_prior", study, "a", DistributionKind.TruncatedNormal, targets, 3);
        c.Refused(Status.ErrorArgument, "not all zero", "scbo_add_linear_constraint", study, new double[1], 1, 0, 1);
        c.Refused(Status.ErrorArgument, "NaN", "scbo_add_guess", study, new[] { double.NaN }, 1);
        Assert.Equal(1, c.Ask(study, 1).Trial);
    }

    [Fact]
    public void AFailedStartLeavesTheSetUpOpen()
    {
        nint study = c.Study("a");
        c.Do("scbo_set_unit", study, "depth", "m");
        c.Do("scbo_set_option", study, "journal", folder.PathOf("missing/journal.jsonl"));
        c.Refused(Status.ErrorArgument, "'depth', which was never added", "scbo_ask", study, new long[1], new double[1], 1);
        c.Do("scbo_add_fixed", study, "depth", 4);
        c.Refused(Status.ErrorJournal, "missing", "scbo_ask", study, new long[1], new double[2], 2);
        c.Refused(Status.ErrorArgument, "added result", "scbo_add_result", study, new[] { 9.0, 4 }, 2, new double[1], 1);
        c.Do("scbo_set_option", study, "journal", "");
        Assert.Equal(4, c.Ask(study, 2).Point[1]);
    }

    [Fact]
    public void OnlyLimitsChangeAfterTheFirstAsk()
    {
        nint study = c.Study("a");
        c.Do("scbo_set_option_int", study, "budget", 1);
        c.Ask(study, 1);
        long[] trial = [7];
        Assert.Equal((Status.Done, 0), (c.Try("scbo_ask", study, trial, new double[1], 1), trial[0]));

        c.Refused(Status.ErrorState, "'seed'", "scbo_set_option_int", study, "seed", 2);
        c.Do("scbo_set_option_real", study, "budget", 2);
        Assert.Equal((2, "2"), (c.Ask(study, 1).Trial, c.Text("scbo_get_option", study, "budget")));
    }

    private StudyDefinition Recorded(nint study, int n)
    {
        c.Do("scbo_set_option", study, "journal", folder.PathOf("journal.jsonl"));
        c.Ask(study, n);
        using var snapshot = Study.Read(folder.PathOf("journal.jsonl"));
        return snapshot.Definition;
    }
}
