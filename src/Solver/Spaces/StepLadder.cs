using System.Globalization;

namespace SimCoupledBO.Solver.Spaces;

/// <summary>The levels lower + k · step in decimal arithmetic, scaled by a power of ten so that any magnitude fits.</summary>
internal readonly struct StepLadder
{
    private readonly decimal first;
    private readonly decimal rise;
    private readonly int exponent;

    public StepLadder(double lower, double upper, double step)
    {
        exponent = (int)Math.Floor(Math.Log10(step));
        first = ToDecimal(lower);
        rise = ToDecimal(step);

        // The allowance admits a top level that misses the bound by rounding, as with a step of 1.0 / 3.
        Count = (long)(((ToDecimal(upper) - first) / rise) + 1e-9m) + 1;
    }

    public long Count { get; }

    public double this[long level] => double.Parse(
        string.Create(CultureInfo.InvariantCulture, $"{first + (level * rise)}E{exponent}"), CultureInfo.InvariantCulture);

    private decimal ToDecimal(double value)
    {
        string[] parts = value.ToString(CultureInfo.InvariantCulture).Split('E');
        int power = (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - exponent;
        return decimal.Parse(
            string.Create(CultureInfo.InvariantCulture, $"{parts[0]}E{power}"), NumberStyles.Float, CultureInfo.InvariantCulture);
    }
}
