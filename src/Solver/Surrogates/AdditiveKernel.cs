using System.Numerics;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// The mean of one-dimensional Matérn correlations, for a function that is a sum of effects of single parameters
/// (Duvenaud et al., 2011). Every run then informs every parameter. It has no common distance s, so its slopes are 1 and
/// its gradients are those of the correlation itself.
/// </summary>
internal sealed class AdditiveKernel(double[] lengthScales, bool[] categorical)
    : Kernel(KernelShape.Additive, lengthScales, categorical)
{
    private double Share => 1.0 / LengthScales.Length;

    public override void Correlate(PointSet points, int start, ReadOnlySpan<double> x, Span<double> values, Span<double> slopes)
    {
        ref double first = ref FirstOf(points, start, values.Length);
        for (int i = 0; i < values.Length; i += Vector<double>.Count)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int j = 0; j < x.Length; j++)
            {
                sum += Matern(Term(Gap(ref first, i + (j * points.Stride), x[j], j), j)).Value;
            }

            (Share * sum).CopyTo(values[i..]);
        }

        slopes.Fill(1);
    }

    public override void AddScaleGradient(
        PointSet points, int start, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        ref double first = ref FirstOf(points, start, weights.Length);
        for (int j = 0; j < x.Length; j++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int i = 0; i < weights.Length; i += Vector<double>.Count)
            {
                Vector<double> term = Term(Gap(ref first, i + (j * points.Stride), x[j], j), j);
                sum += Load(weights, i) * term * Matern(term).Slope;
            }

            gradient[j] -= 2 * Share * Vector.Sum(sum);
        }
    }

    public override void PointGradient(
        PointSet points, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        ref double first = ref FirstOf(points, 0, weights.Length);
        for (int j = 0; j < x.Length; j++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int i = 0; i < weights.Length && !Categorical[j]; i += Vector<double>.Count)
            {
                Vector<double> gap = Gap(ref first, i + (j * points.Stride), x[j], j);
                sum += Load(weights, i) * gap * Matern(gap * gap).Slope;
            }

            gradient[j] = 2 * Share * Vector.Sum(sum) / LengthScales[j];
        }
    }
}
