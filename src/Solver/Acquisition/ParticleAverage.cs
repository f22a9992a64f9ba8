using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>The logarithm of the mean of several acquisitions, each of which is itself a logarithm.</summary>
internal sealed class ParticleAverage(IReadOnlyList<IAcquisition> terms) : IAcquisition
{
    public double Score(ReadOnlySpan<double> x, Span<double> gradient)
    {
        int d = gradient.Length;
        using var scratch = new Scratch(terms.Count * (d + 1));
        Span<double> shares = scratch.Span[..terms.Count], gradients = scratch.Span[terms.Count..];
        for (int k = 0; k < terms.Count; k++)
        {
            shares[k] = terms[k].Score(x, gradients.Slice(k * d, d));
        }

        double logSum = LogSum.Normalize(shares);
        gradient.Clear();
        for (int k = 0; k < terms.Count; k++)
        {
            if (shares[k] > 0)
            {
                TensorPrimitives.MultiplyAdd(gradients.Slice(k * d, d), shares[k], gradient, gradient);
            }
        }

        return logSum - Math.Log(terms.Count);
    }

    public double[] Score(PointSet candidates)
    {
        double[][] scores = [.. terms.Select(term => term.Score(candidates))];
        return [.. Enumerable.Range(0, candidates.Count).Select(i =>
            LogSum.Normalize(Array.ConvertAll(scores, ofTerm => ofTerm[i])) - Math.Log(terms.Count))];
    }
}
