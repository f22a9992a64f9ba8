using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>A sum of scores. In logarithms it is a product, as of an improvement and the chances of getting it.</summary>
internal sealed class AcquisitionSum(params IAcquisition[] terms) : IAcquisition
{
    public double Score(ReadOnlySpan<double> x, Span<double> gradient)
    {
        using var scratch = new Scratch(gradient.Length);
        gradient.Clear();
        double sum = 0;
        foreach (IAcquisition term in terms)
        {
            sum += term.Score(x, scratch.Span);
            TensorPrimitives.Add(gradient, scratch.Span, gradient);
        }

        return sum;
    }

    public double[] Score(PointSet candidates)
    {
        var sums = new double[candidates.Count];
        foreach (IAcquisition term in terms)
        {
            TensorPrimitives.Add<double>(sums, term.Score(candidates), sums);
        }

        return sums;
    }
}
