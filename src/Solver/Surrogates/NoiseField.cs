using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// The noise variance to expect of a run not yet made: a mean of the runs' own, weighted by inverse distance as the kernel
/// measures it. At a point that was run it is practically that point's.
/// </summary>
internal sealed class NoiseField(Kernel kernel, PointSet points, double[] variances)
{
    private const double Blur = 1e-4;
    private readonly bool isEven = TensorPrimitives.Min<double>(variances) == TensorPrimitives.Max<double>(variances);

    /// <summary>The variance and, unless the span is empty, its gradient.</summary>
    public double At(ReadOnlySpan<double> x, Span<double> gradient = default)
    {
        if (isEven)
        {
            gradient.Clear();
            return variances[0];
        }

        using var scratch = new Scratch(2 * points.Stride);
        Span<double> nearness = scratch.Span[..points.Stride], slopes = scratch.Span[points.Stride..];
        kernel.Correlate(points, 0, x, nearness, slopes);
        double total = 0, sum = 0;
        for (int i = 0; i < points.Count; i++)
        {
            nearness[i] = 1 / (1 + Blur - nearness[i]);
            total += nearness[i] * nearness[i];
            sum += nearness[i] * nearness[i] * variances[i];
        }

        if (!gradient.IsEmpty)
        {
            for (int i = 0; i < points.Count; i++)
            {
                slopes[i] *= 2 * nearness[i] * nearness[i] * nearness[i] * (variances[i] - (sum / total)) / total;
            }

            slopes[points.Count..].Clear();
            kernel.PointGradient(points, x, slopes, gradient);
        }

        return sum / total;
    }
}
