using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>Minimizes a local model in a ball about the centre, within bounds and subject to constraints.</summary>
internal sealed class TrustRegionProblem
{
    private readonly LocalModel model;
    private readonly double radius;
    private readonly IReadOnlyList<SmoothFunction> constraints;
    private readonly double[] direction;
    private readonly double wall;

    public TrustRegionProblem(LocalModel model, double radius, IReadOnlyList<SmoothFunction> constraints, RandomSource random)
    {
        (this.model, this.radius, this.constraints) = (model, radius, constraints);
        int d = model.Map.Rows;
        direction = [.. Enumerable.Range(0, d).Select(_ => random.NextNormal() / Math.Sqrt(d))];
        double[] slope = new double[d], probe = Array.ConvertAll(direction, share => share * radius);
        model.Bound(0, new double[d], slope);
        double linear = radius * TensorPrimitives.Norm<double>(slope);
        wall = 30 * (linear + Math.Abs(model.Bound(-1, probe)) + Math.Abs(model.Bound(1, probe)));
    }

    /// <summary>
    /// Finds the least mean from a start, then the least mean less so many deviations from there. Returns that value.
    /// </summary>
    public double Solve(double optimism, double[] lower, double[] upper, double[] step)
    {
        double value = Descend(0, lower, upper, step, radius, 1e-16 * wall, 60 + (20 * step.Length));
        if (optimism > 0)
        {
            // The deviation has no gradient at a run, so the search starts a little to one side.
            double length = Math.Max(TensorPrimitives.Norm<double>(step), 1e-3 * radius);
            TensorPrimitives.MultiplyAdd(direction, 0.05 * length, step, step);
            value = Descend(optimism, lower, upper, step, length, 1e-4 * Math.Abs(model.Bound(-optimism, step)), effort: 40);
        }

        return value;
    }

    public bool Admits(double[] step) => constraints.All(constraint => constraint(step, new double[step.Length]) <= 1e-6);

    private double Descend(
        double optimism, double[] lower, double[] upper, double[] step, double length, double tolerance, int effort)
    {
        // The ball has a soft wall, which leaves a problem without constraints to the cheaper minimizer.
        double Loss(ReadOnlySpan<double> s, Span<double> gradient)
        {
            double value = model.Bound(-optimism, s, gradient), norm = TensorPrimitives.Norm(s), beyond = (norm / radius) - 1;
            if (beyond > 0)
            {
                TensorPrimitives.MultiplyAdd(s, 2 * wall * beyond / (radius * norm), gradient, gradient);
                value += wall * beyond * beyond;
            }

            return value;
        }

        return constraints.Count == 0
            ? new BoxMinimizer(lower, upper)
            {
                MaxEvaluations = effort,
                Tolerance = tolerance,
                FirstStep = 0.3 * length / Math.Sqrt(step.Length),
                LongestStep = radius,
            }.Minimize(Loss, step)
            : new ConstrainedMinimizer(lower, upper, constraints) { Tolerance = 1e-15 * wall, FirstStep = 0.5 * length }
                .Minimize(Loss, step);
    }
}
