using SimCoupledBO.Physics.Graft.Flow;
using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Tests.Graft.Flow;

/// <summary>A straight channel with walls above and below, an inlet on the left and an outlet on the right.</summary>
internal sealed class Channel
{
    public Channel(double[] along, double[] across, double viscosity)
    {
        var builder = new MeshBuilder();
        Patch = builder.Add(along, across, (x, y) => new Point(x, y));
        QuadMesh mesh = builder.Build();
        (Floor, Roof) = (new Wall(mesh, Patch.Bottom()), new Wall(mesh, Patch.Top()));
        Flow = new FlowSolver(mesh, viscosity, [.. Patch.Entry(0), .. Floor.Edges, .. Roof.Edges]);
    }

    public Patch Patch { get; }

    public Wall Floor { get; }

    public Wall Roof { get; }

    public FlowSolver Flow { get; }

    public static double[] Even(double from, double to, int elements) => MeshBuilder.Lines(from, to, elements, t => t);

    /// <summary>Sets the speed along x at the nodes of some edges.</summary>
    public static void Feed(FlowSolver flow, IEnumerable<Edge> inlet, Func<Point, double> speed)
    {
        foreach (int node in inlet.SelectMany(edge => new[] { edge.Start, edge.Middle, edge.End }))
        {
            flow.Velocity[2 * node] = speed(flow.Mesh.Points[node]);
        }
    }

    /// <summary>Reaches a steady flow by raising the inflow in stages, since Newton's method needs a close start.</summary>
    public void Settle(Func<Point, double> speed, int stages)
    {
        for (int stage = 1; stage <= stages; stage++)
        {
            Feed(Flow, Patch.Entry(0), point => speed(point) * stage / stages);
            Assert.True(Flow.SolveSteady(1e-3));
        }

        Assert.True(Flow.SolveSteady(1e-9));
    }

    public double[] Shear(Wall wall)
    {
        var shear = new double[wall.Samples.Length];
        wall.Shear(Flow, shear);
        return shear;
    }
}
