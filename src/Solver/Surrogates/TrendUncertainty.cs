using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// What not knowing a trend's coefficients adds to a posterior (Rasmussen and Williams, 2006, equation 2.42). Each quantity
/// has a vector u = R⁻¹ (its terms − Gᵀ w), where G = L⁻¹ F holds the runs' whitened terms, R Rᵀ = Gᵀ G, and w holds its
/// whitened correlations with the runs. The correlation of two quantities grows by the product of their vectors.
/// </summary>
internal sealed class TrendUncertainty
{
    private readonly ILinearAlgebra algebra;
    private readonly DenseMatrix whitened;
    private readonly DenseMatrix factor;

    /// <param name="correlationFactor">L.</param>
    /// <param name="basis">The trend's terms.</param>
    /// <param name="points">The runs.</param>
    /// <param name="algebra">The backend.</param>
    public TrendUncertainty(MatrixSpan correlationFactor, TrendBasis basis, PointSet points, ILinearAlgebra algebra)
    {
        (this.algebra, whitened, factor) =
            (algebra, new DenseMatrix(points.Count, basis.Count), new DenseMatrix(basis.Count, basis.Count));
        if (!Regression.TryFactorTrend(basis, points, correlationFactor, whitened, factor, algebra))
        {
            throw new ArithmeticException("The runs do not determine the trend.");
        }
    }

    public int Count => factor.Rows;

    /// <summary>Turns each column of terms into u, given the same column of whitened correlations.</summary>
    public void Whiten(MatrixSpan terms, MatrixSpan correlations)
    {
        algebra.Multiply(-1, whitened, Op.Transpose, correlations, Op.None, 1, terms);
        algebra.SolveTriangular(Side.Left, Op.None, factor, terms);
    }

    /// <summary>
    /// Turns a derivative by u into one by the terms, and adds its part to the one by the whitened correlations.
    /// </summary>
    public void PullBack(Span<double> byVector, Span<double> byCorrelations)
    {
        algebra.SolveTriangular(Side.Left, Op.Transpose, factor, MatrixSpan.FromColumn(byVector));
        algebra.MultiplyVector(-1, whitened, Op.None, byVector, 1, byCorrelations);
    }

    /// <summary>The root mean square error of each value as the polynomial alone predicts it from all the others.</summary>
    public static double LeaveOneOutError(TrendBasis basis, PointSet points, double[] values, ILinearAlgebra algebra)
    {
        DenseMatrix terms = new(points.Count, basis.Count), normal = new(basis.Count, basis.Count);
        if (!Regression.TryFactorTrend(basis, points, default, terms, normal, algebra))
        {
            return double.PositiveInfinity;
        }

        // The columns become orthonormal, so each row's squared length is that run's leverage.
        algebra.SolveTriangular(Side.Right, Op.Transpose, normal, terms);
        double[] residuals = [.. values], leverages = new double[points.Count];
        for (int k = 0; k < basis.Count; k++)
        {
            Span<double> column = terms.Column(k);
            TensorPrimitives.MultiplyAdd(column, -TensorPrimitives.Dot<double>(column, residuals), residuals, residuals);
            TensorPrimitives.MultiplyAdd(column, column, leverages, leverages);
        }

        return Math.Sqrt(
            residuals.Zip(leverages, (residual, leverage) => Math.Pow(residual / Math.Max(1 - leverage, 1e-9), 2)).Average());
    }
}
