using SimCoupledBO.Interop.Boundary;
using SimCoupledBO.Physics;

namespace SimCoupledBO.Interop.Tests.Models;

public sealed class ModelCallsTests : IDisposable
{
    private readonly Caller c = new();

    public void Dispose() => c.Dispose();

    [Fact]
    public void ARunGivesTheNumbersOfTheManagedModelAtItsSeed()
    {
        ForwardModel reservoir = ForwardModels.Get("reservoir");
        ModelResult expected = reservoir.Run(reservoir.CreateInputs().With("nx", 6).With("ny", 8).WithTrialSeed(5));
        nint model = c.Model("reservoir");
        c.Do("scbo_model_set", model, "nx", "6");
        c.Do("scbo_model_set_real", model, "ny", 8);
        c.Do("scbo_model_run", model, 5);

        Assert.Equal(expected.Outputs["npv"], c.Get<double>("scbo_model_output", model, "NPV"));
        double[] axis = new double[c.Get<int>("scbo_model_rows", model)];
        c.Do("scbo_model_column", model, "day", axis, axis.Length);
        Assert.Equal(expected.Series.AxisValues.ToArray(), axis);
        Assert.Equal(string.Join('\n', expected.Notes), c.Text("scbo_model_notes", model));
    }

    [Fact]
    public void AFailedRunLeavesNoResultBehind()
    {
        nint model = c.Model("pulmonary");
        c.Do("scbo_model_run", model, 0);
        c.Do("scbo_model_set_real", model, "fL", 2e4);
        c.Do("scbo_model_set_real", model, "xi", 2);
        Assert.Equal(Status.ErrorModelFailed, c.Try("scbo_model_run", model, 0));
        c.Refused(Status.ErrorNoResult, "failed", "scbo_model_output", model, "mean_pressure", new double[1]);
    }

    [Fact]
    public void MistakesAreNamed()
    {
        using var folder = new ScratchFolder();
        nint model = c.Model("pulmonary");
        c.Do("scbo_model_run", model, 0);
        c.Refused(Status.ErrorArgument, "graft", "scbo_model_create", new nint[1], "graff");
        c.Refused(Status.ErrorArgument, "mean_pressure", "scbo_model_output", model, "mean_presure", new double[1]);
        c.Refused(Status.ErrorArgument, "number of rows", "scbo_model_column", model, "t_s", new double[3], 3);
        c.Refused(Status.ErrorFile, "missing", "scbo_model_write_csv", model, folder.PathOf("missing/series.csv"));
    }
}
