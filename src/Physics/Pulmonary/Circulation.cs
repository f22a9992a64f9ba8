namespace SimCoupledBO.Physics.Pulmonary;

/// <summary>Everything that one solve depends on, in cm, g and s.</summary>
internal sealed record Circulation
{
    public const double MillimetreOfMercury = 1333.22;

    public required Network Network { get; init; }

    public required Inflow Inflow { get; init; }

    public required StructuredTree Tree { get; init; }

    /// <summary>Eh/r₀ of the large vessels.</summary>
    public required double Stiffness { get; init; }

    public required double AtrialPressure { get; init; }

    public required double BoundaryLayer { get; init; }

    /// <summary>σ: the trees answer each harmonic as if its frequency were this many times the true one.</summary>
    public required double FrequencyFactor { get; init; }

    public required int Harmonics { get; init; }

    public double Density => Tree.Density;

    public double KinematicViscosity => Tree.Viscosity / Tree.Density;

    /// <summary>f in the wall law p = f (1 − √(A₀/A)): the pressure at which a vessel's area grows without bound.</summary>
    public double PressureLimit => 4 * Stiffness / 3;
}
