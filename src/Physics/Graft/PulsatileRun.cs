using System.Numerics.Tensors;
using SimCoupledBO.Physics.Graft.Flow;
using static System.FormattableString;

namespace SimCoupledBO.Physics.Graft;

/// <summary>How finely the flow is resolved.</summary>
/// <param name="Across">The elements across the host and the graft.</param>
/// <param name="Steps">The time steps of a beat, a multiple of 6.</param>
/// <param name="Tolerance">The last Newton correction of a step, over the mean inflow speed.</param>
/// <param name="Drift">The change of velocity over a beat, over the mean inflow speed, that counts as periodic.</param>
internal sealed record Resolution(int Across, int Steps, double Tolerance, double Drift)
{
    public static Resolution Fast { get; } = new(8, 120, 3e-3, 0.03);

    public static Resolution Fine { get; } = new(16, 240, 1e-3, 0.015);
}

/// <summary>Marches the flow from rest until it repeats, and keeps the last beat.</summary>
internal sealed class PulsatileRun(GraftGeometry geometry, double speed, Resolution resolution)
{
    private const int Retries = 3;
    private const int MostBeats = 6;

    private readonly GraftMesh mesh = new(geometry, resolution.Across);

    /// <summary>The periodic flow. A march that diverges starts again with half the step.</summary>
    /// <exception cref="ModelFailureException">Every step size diverged, or the flow does not become periodic.</exception>
    public CardiacCycle Solve(CancellationToken cancellation)
    {
        for (int retry = 0; retry <= Retries; retry++)
        {
            if (March(resolution.Steps << retry, cancellation) is { } cycle)
            {
                return cycle;
            }
        }

        throw new ModelFailureException(
            Invariant($"The flow at v = {speed} cm/s was unstable: its time steps diverged at {resolution.Steps} steps a beat, ")
            + Invariant($"and at each halving of the step up to {resolution.Steps << Retries}. ")
            + "Lower v, or raise elements_across and steps_per_beat.");
    }

    private CardiacCycle? March(int steps, CancellationToken cancellation)
    {
        var flow = new FlowSolver(mesh.Mesh, Blood.KinematicViscosity, [.. mesh.Inlet, .. mesh.Walls.SelectMany(w => w.Edges)]);
        var march = new TimeMarch(flow, mesh.Inlet, Blood.Profile, Blood.Period / steps, resolution.Tolerance * speed);
        var cycle = new CardiacCycle(mesh, steps);
        var before = new double[flow.Velocity.Length];
        double drift = 0;
        for (int beat = 1; beat <= MostBeats; beat++)
        {
            flow.Velocity.CopyTo(before, 0);
            cycle.Restart();

            // Starting at least inflow leaves the smallest transient.
            for (int k = 1; k <= steps; k++)
            {
                cancellation.ThrowIfCancellationRequested();
                int step = (Blood.LeastStep(steps) + k) % steps;
                if (!march.Advance(speed * Blood.Pulse((double)step / steps)))
                {
                    return null;
                }

                cycle.Record(flow, step);
            }

            TensorPrimitives.Subtract(before, flow.Velocity, before);
            drift = Math.Abs(TensorPrimitives.MaxMagnitude<double>(before)) / speed;
            if (drift <= resolution.Drift)
            {
                return cycle;
            }
        }

        throw new ModelFailureException(
            Invariant($"The flow at v = {speed} cm/s does not repeat: after {MostBeats} beats a velocity still changes by ")
            + Invariant($"{drift * speed:G3} cm/s from one to the next, so a beat's average means little. Lower v."));
    }
}
