namespace SimCoupledBO.Physics.Reservoir;

/// <summary>One layer of equal cells, in m. Cell (i, j) has the index i + Nx · j.</summary>
internal readonly record struct Grid(int Nx, int Ny, double Dx, double Dy, double Thickness)
{
    public const int MostCells = 250_000;

    /// <summary>The grid of SPE10 model 2 (Christie and Blunt 2001): cells of 20 × 10 × 2 ft.</summary>
    public static Grid Spe10 => new(60, 220, 6.096, 3.048, 0.6096);

    public int Cells => Nx * Ny;

    public double Width => Nx * Dx;

    public double Length => Ny * Dy;

    public double CellVolume => Dx * Dy * Thickness;

    public int CellAt(double x, double y) => Math.Min(Nx - 1, (int)(x / Dx)) + (Nx * Math.Min(Ny - 1, (int)(y / Dy)));

    public (double X, double Y) Centre(int cell) => (((cell % Nx) + 0.5) * Dx, ((cell / Nx) + 0.5) * Dy);
}

/// <summary>
/// Water and oil with Corey's relative permeabilities, sᵃ and (1 − s)ᵇ, where s runs from 0 at connate water to 1 at
/// residual oil. Viscosities are in Pa s.
/// </summary>
internal sealed record Fluids(
    double WaterViscosity, double OilViscosity, double WaterExponent, double OilExponent, double ConnateWater, double ResidualOil)
{
    public double MovableFraction => 1 - ConnateWater - ResidualOil;

    public double ViscosityRatio => OilViscosity / WaterViscosity;

    public bool IsQuadratic => WaterExponent == 2 && OilExponent == 2;
}

/// <summary>Everything that the flow depends on.</summary>
internal sealed record Waterflood
{
    public required Grid Grid { get; init; }

    public required Fluids Fluids { get; init; }

    /// <summary>Along x, in mD.</summary>
    public required double[] Permeability { get; init; }

    /// <summary>The permeability along y over that along x.</summary>
    public required double Anisotropy { get; init; }

    public required double[] Porosity { get; init; }

    public required int Injector { get; init; }

    public required int Producer { get; init; }

    /// <summary>Injected and produced, in m³ a day.</summary>
    public required double Rate { get; init; }

    public required int Days { get; init; }

    /// <summary>Divides every time step by this.</summary>
    public required double Refinement { get; init; }
}

/// <summary>A value for the face of each cell towards greater x, and towards greater y. The outer boundary holds 0.</summary>
internal sealed class FaceValues(Grid grid)
{
    public double[] X { get; } = new double[grid.Cells];

    public double[] Y { get; } = new double[grid.Cells];
}
