namespace SimCoupledBO.Solver.Surrogates;

/// <summary>A normal belief about a function's value at any point, noise left out. Safe to query from several threads.</summary>
internal interface IPosterior
{
    /// <summary>The belief at a point and, unless the spans are empty, its gradients.</summary>
    (double Mean, double Variance) Predict(
        ReadOnlySpan<double> x, Span<double> meanGradient = default, Span<double> varianceGradient = default);

    (double[] Means, double[] Variances) Predict(PointSet points);
}
