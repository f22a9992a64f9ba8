using System.Numerics.Tensors;
using MathNet.Numerics.Integration;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Solver.Surrogates.Quadrature;

/// <summary>A distribution as weighted nodes, for expectations of smooth functions.</summary>
/// <param name="Nodes">The values.</param>
/// <param name="Weights">Their probabilities, which sum to one.</param>
internal sealed record NodeRule(double[] Nodes, double[] Weights)
{
    /// <summary>In standard deviations. What a normal holds beyond it is lost in rounding.</summary>
    public const double Reach = 9;

    /// <summary>Gauss-Legendre nodes on an interval, weighted by a density that need not be normalized.</summary>
    public static NodeRule On(double lower, double upper, int order, Func<double, double> density)
    {
        var rule = new GaussLegendreRule(lower, upper, order);
        double[] nodes = rule.Abscissas, weights = [.. rule.Weights.Zip(nodes, (weight, node) => weight * density(node))];
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        return new NodeRule(nodes, weights);
    }

    /// <summary>In the user's units.</summary>
    public static NodeRule Of(Distribution law, int order)
    {
        if (law.Kind == DistributionKind.Uniform)
        {
            return On(law.Lower, law.Upper, order, _ => 1);
        }

        bool isLog = law.Kind == DistributionKind.LogNormal;
        double Standard(double limit) => Math.Clamp((limit - law.Location) / law.Scale, -Reach, Reach);
        NodeRule standard = On(isLog ? -Reach : Standard(law.Lower), Standard(law.Upper), order, NormalTail.Density);
        return standard with
        {
            Nodes = Array.ConvertAll(standard.Nodes, z => isLog ? law.Location * Math.Exp(law.Scale * z) : law.Location + (law.Scale * z)),
        };
    }

    public double Expect(Func<double, double> function) => TensorPrimitives.Dot<double>(Array.ConvertAll(Nodes, function.Invoke), Weights);

    /// <summary>E (U − origin)ᵖ for each power p from 0 to 4.</summary>
    public double[] Moments(double origin)
    {
        var moments = new double[5];
        for (int q = 0; q < Nodes.Length; q++)
        {
            double term = Weights[q];
            for (int power = 0; power < moments.Length; power++, term *= Nodes[q] - origin)
            {
                moments[power] += term;
            }
        }

        return moments;
    }

    /// <summary>Writes node − t and exp(−α (node − t)²) for each node. The two spans may be one, which then holds the latter.</summary>
    public void Correlations(double t, double alpha, Span<double> gaps, Span<double> values)
    {
        TensorPrimitives.Subtract(Nodes, t, gaps);
        TensorPrimitives.Multiply(gaps, gaps, values);
        TensorPrimitives.Multiply(values, -alpha, values);

        // As in the kernel, this keeps subnormal numbers out.
        TensorPrimitives.Max(values, -100, values);
        TensorPrimitives.Exp(values, values);
    }
}
