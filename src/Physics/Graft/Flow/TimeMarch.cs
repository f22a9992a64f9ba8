using System.Numerics.Tensors;
using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Graft.Flow;

/// <summary>Advances a flow from rest by the second-order backward difference, fully implicit, with a fixed step.</summary>
/// <param name="flow">The flow, whose walls stay at rest.</param>
/// <param name="inlet">Where the fluid enters, along x.</param>
/// <param name="profile">The inlet's speed at a point, for a strength of 1.</param>
/// <param name="step">The time step.</param>
/// <param name="tolerance">The accuracy in velocity to which each step is solved.</param>
internal sealed class TimeMarch(FlowSolver flow, Edge[] inlet, Func<Point, double> profile, double step, double tolerance)
{
    private readonly double[] history = new double[flow.Velocity.Length];
    private double[] old = new double[flow.Velocity.Length];
    private double[] older = new double[flow.Velocity.Length];

    /// <summary>Takes one step, at whose end the inflow has this strength. Returns false if it diverges.</summary>
    public bool Advance(double strength)
    {
        double[] velocity = flow.Velocity;
        TensorPrimitives.Multiply(old, 0.5 / step, history);
        TensorPrimitives.MultiplyAdd(velocity, -2 / step, history, history);

        // The guess continues the parabola through the last three states.
        for (int i = 0; i < velocity.Length; i++)
        {
            (velocity[i], older[i]) = ((3 * (velocity[i] - old[i])) + older[i], velocity[i]);
        }

        (old, older) = (older, old);
        foreach (Edge edge in inlet)
        {
            for (int k = 0; k < 3; k++)
            {
                velocity[2 * edge[k]] = strength * profile(flow.Mesh.Points[edge[k]]);
            }
        }

        return flow.Solve(1.5 / step, history, tolerance);
    }
}
