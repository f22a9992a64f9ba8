using System.Globalization;
using SimCoupledBO.Physics.Reservoir;
using static System.FormattableString;

namespace SimCoupledBO.Benchmarks.Models;

/// <summary>Writes a flood as an input deck for OPM Flow, with fluids stiff enough to count as incompressible.</summary>
internal static class FlowDeck
{
    private const int TableRows = 301;

    /// <param name="flood">What to simulate.</param>
    /// <param name="scale">A factor on the permeability. It moves no oil, but keeps the pressure moderate.</param>
    public static string Write(Waterflood flood, double scale)
    {
        (Grid grid, Fluids fluids) = (flood.Grid, flood.Fluids);
        string Everywhere(string keyword, double value) => Invariant($"{keyword}\n{grid.Cells}*{value} /");
        string At(int cell) => Invariant($"{(cell % grid.Nx) + 1} {(cell / grid.Nx) + 1}");

        // Flow's Newton iteration does not start from an exactly level pressure.
        IEnumerable<double> ripples = Enumerable.Range(0, grid.Cells)
            .Select(cell => 200 + (0.001 * (((cell % grid.Nx) + 1) % 2)) + (0.002 * (((cell / grid.Nx) + 1) % 2)));
        string[] sections =
        [
            Invariant($"RUNSPEC\nDIMENS\n{grid.Nx} {grid.Ny} 1 /\nOIL\nWATER\nMETRIC\nTABDIMS\n1 1 {TableRows} /"),
            "WELLDIMS\n2 1 1 2 /\nSTART\n1 JAN 2000 /\nUNIFOUT\nGRID",
            Everywhere("DX", grid.Dx), Everywhere("DY", grid.Dy), Everywhere("DZ", grid.Thickness), Everywhere("TOPS", 1000),
            List("PORO", flood.Porosity), List("PERMX", flood.Permeability.Select(k => k * scale)),
            List("PERMY", flood.Permeability.Select(k => k * scale * flood.Anisotropy)), Everywhere("PERMZ", 1),
            "PROPS", List("SWOF", RelativePermeabilities(fluids)),
            Invariant($"PVTW\n200 1 1e-7 {1e3 * fluids.WaterViscosity} 0 /\nPVCDO\n200 1 1e-7 {1e3 * fluids.OilViscosity} 0 /"),
            "ROCK\n200 0 /\nDENSITY\n1000 1000 1 /\nSOLUTION", List("PRESSURE", ripples), Everywhere("SWAT", fluids.ConnateWater),
            "SUMMARY\nFOPT\nSCHEDULE",
            $"WELSPECS\nINJ G {At(flood.Injector)} 1* WATER /\nPROD G {At(flood.Producer)} 1* OIL /\n/",
            $"COMPDAT\nINJ {At(flood.Injector)} 1 1 OPEN 1* 1 0.1 /\nPROD {At(flood.Producer)} 1 1 OPEN 1* 1 0.1 /\n/",
            Invariant($"WCONINJE\nINJ WATER OPEN RATE {flood.Rate} 1* 100000 /\n/\nWCONPROD\nPROD OPEN BHP 5* 170 /\n/"),
            List("TSTEP", Steps(flood)), "END\n",
        ];
        return string.Join('\n', sections);
    }

    private static string List(string keyword, IEnumerable<double> values)
    {
        IEnumerable<string> words = values.Select(value => value.ToString("G10", CultureInfo.InvariantCulture));
        return $"{keyword}\n{string.Join('\n', words.Chunk(4).Select(line => string.Join(' ', line)))} /";
    }

    private static IEnumerable<double> RelativePermeabilities(Fluids fluids) => Enumerable.Range(0, TableRows)
        .Select(row => row / (TableRows - 1.0))
        .SelectMany(s => new[]
        {
            fluids.ConnateWater + (s * fluids.MovableFraction),
            Math.Pow(s, fluids.WaterExponent),
            Math.Pow(1 - s, fluids.OilExponent),
            0,
        });

    /// <summary>Steps that grow with time: 320 of them for the default flood.</summary>
    private static IEnumerable<double> Steps(Waterflood flood)
    {
        double shortest = 0.003 * flood.Porosity.Sum() * flood.Grid.CellVolume / flood.Rate;
        for (double day = 0, step; day < flood.Days; day += step)
        {
            step = Math.Max(shortest, 0.025 * day);
            yield return Math.Min(step, flood.Days - day);
        }
    }
}
