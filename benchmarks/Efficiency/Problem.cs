using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Benchmarks.Efficiency;

/// <summary>A function to minimize in a box, with its least value and the runs allowed.</summary>
internal sealed record Problem(
    string Name, int Budget, double Minimum, double[] Lower, double[] Upper, Func<double[], double> Function)
{
    public Problem(
        string name, int budget, double minimum, int dimension, double lower, double upper, Func<double[], double> function)
        : this(
            name, budget, minimum, [.. Enumerable.Repeat(lower, dimension)], [.. Enumerable.Repeat(upper, dimension)], function)
    {
    }

    public int Dimension => Lower.Length;

    /// <summary>How far the box may move, as a share of its width, with the least value staying in it and the least.</summary>
    public double Slack { get; init; } = 0.1;

    /// <summary>The box moved at random, so that no method gains from where the optimum lies in it.</summary>
    public Problem Shifted(long seed)
    {
        var random = new RandomSource(seed, stream: 77);
        double[] shift = [.. Lower.Zip(Upper, (lower, upper) => Slack * (upper - lower) * ((2 * random.NextDouble()) - 1))];
        return this with { Lower = [.. Lower.Zip(shift, (a, b) => a + b)], Upper = [.. Upper.Zip(shift, (a, b) => a + b)] };
    }

    /// <summary>log₁₀ of the distance from the least value, cut off where rounding begins.</summary>
    public double LogRegret(double value) => Math.Log10(Math.Max(value - Minimum, 1e-16));
}
