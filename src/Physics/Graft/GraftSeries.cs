namespace SimCoupledBO.Physics.Graft;

/// <summary>The two tables that a run can give.</summary>
internal static class GraftSeries
{
    public static SeriesLayout Floor { get; } = new(
        new Quantity("x_cm", "cm", "Position along the floor"),
        [new("tawss", "dyn/cm2", "Time-averaged wall shear"), new("mean_signed_wss", "dyn/cm2", "Mean signed wall shear")],
        GraftGeometry.Inlet,
        GraftGeometry.Outlet);

    public static SeriesLayout Beat { get; } = new(
        new Quantity("t_s", "s", "Time"),
        [
            new("inflow_cm2_s", "cm2/s", "Inflow per unit depth"),
            new("graft_flow_cm2_s", "cm2/s", "Graft flow per unit depth"),
            new("pressure_drop_dyn_cm2", "dyn/cm2", "Pressure drop"),
        ],
        0,
        Blood.Period,
        isPeriodic: true);

    public static ModelSeries AlongFloor(CardiacCycle cycle) =>
        new(Floor, Array.ConvertAll(cycle.Mesh.Floor.Samples, point => point.X), [cycle.Tawss[0], cycle.MeanShear[0]]);

    public static ModelSeries OverBeat(CardiacCycle cycle) => new(
        Beat,
        [.. Enumerable.Range(0, cycle.Steps).Select(step => step * Blood.Period / cycle.Steps)],
        [cycle.Inflow, cycle.GraftFlow, cycle.PressureDrop]);
}
