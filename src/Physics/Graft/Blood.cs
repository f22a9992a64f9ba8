using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Graft;

/// <summary>The fluid and its pulse, in cm, g and s.</summary>
internal static class Blood
{
    public const double Density = 1.06;
    public const double Viscosity = 0.04;
    public const double KinematicViscosity = Viscosity / Density;
    public const double Period = 0.8;

    /// <summary>The inflow over its mean, at a time counted in periods.</summary>
    public static double Pulse(double phase) => 1 + (0.5 * Math.Sin(Math.Tau * phase)) + (0.25 * Math.Sin(2 * Math.Tau * phase));

    /// <summary>The step of greatest inflow, in a beat of a multiple of six steps.</summary>
    public static int PeakStep(int steps) => steps / 6;

    /// <summary>The step of least inflow.</summary>
    public static int LeastStep(int steps) => 5 * steps / 6;

    /// <summary>The inlet's parabola, with a mean of 1.</summary>
    public static double Profile(Point point) => 1.5 * (1 - Math.Pow(point.Y / GraftGeometry.HalfHeight, 2));
}
