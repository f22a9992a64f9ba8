using MathNet.Numerics.LinearAlgebra;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Benchmarks.Calibration.Problems;

/// <summary>The answer to a synthetic problem, by damped Gauss-Newton steps from the truth with central differences.</summary>
internal static class ReferenceFit
{
    public static Problem Solve(Problem problem, double[] truth, bool withErrors)
    {
        var space = new SearchSpace(problem.Parameters);
        Vector<double> Residuals(Vector<double> at) =>
            Vector<double>.Build.Dense(problem.Residuals(problem.Simulate(space.FromUnit(at.ToArray()))));
        Vector<double> unit = Vector<double>.Build.Dense(space.ToUnit(truth)), residuals = Residuals(unit);
        Matrix<double> information = null!, identity = Matrix<double>.Build.DenseIdentity(truth.Length);
        for (double gain = 1; gain > 1e-4;)
        {
            Matrix<double> jacobian = Matrix<double>.Build.DenseOfColumnVectors(identity.EnumerateColumns().Select(axis =>
            {
                (Vector<double> above, Vector<double> below) = (Clamp(unit + (1e-6 * axis)), Clamp(unit - (1e-6 * axis)));
                return (Residuals(above) - Residuals(below)) / (above - below).Sum();
            }));
            (information, gain) = (jacobian.TransposeThisAndMultiply(jacobian), 0);
            for (double damping = 1e-3; damping < 1e9 && gain <= 0; damping *= 10)
            {
                Vector<double> next = Clamp(unit - (information + (damping * identity))
                    .Solve(jacobian.TransposeThisAndMultiply(residuals))), there = Residuals(next);
                gain = (residuals * residuals) - (there * there);
                (unit, residuals) = gain > 0 ? (next, there) : (unit, residuals);
            }
        }

        return problem with
        {
            LeastChiSquare = residuals * residuals,
            StandardErrors = withErrors ? [.. information.Inverse().Diagonal()
                .Select((variance, j) => Math.Sqrt(variance) * space.Axes[j].Slope(unit[j]))] : [],
        };
    }

    private static Vector<double> Clamp(Vector<double> unit) => unit.Map(u => Math.Clamp(u, 0, 1));
}
