using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Strategies.Calibration.Modelling;

namespace SimCoupledBO.Solver.Strategies.Calibration.Analysis;

/// <summary>
/// Metropolis-Hastings on a local model's χ², within the bounds and constraints. Draws from the normal approximation,
/// which are nearly all accepted where it holds, alternate with a random walk, which follows a posterior that bends.
/// Categorical parameters keep their best choice.
/// </summary>
internal sealed class PosteriorSampler
{
    private readonly OutputModel model;
    private readonly RandomSource random;
    private readonly SearchSpace space;
    private readonly double[] centre;
    private readonly DenseMatrix factor;

    public PosteriorSampler(OutputModel model, RandomSource random)
    {
        (this.model, this.random, space, centre) = (model, random, model.Context.Space, model.Data.Anchor.Unit);
        factor = model.Information(model.At(centre, withSlopes: true));
        for (int j = 0; j < centre.Length; j++)
        {
            // The inverse variance of a uniform law keeps a flat direction's steps within the box.
            factor[j, j] += 12 + (1e-12 * factor[j, j]);
        }

        if (!model.Context.Algebra.Cholesky(factor))
        {
            throw new ArithmeticException("The slopes of the outputs are not finite.");
        }
    }

    public IEnumerable<double[]> Draw(int count)
    {
        int thinning = 8 + (2 * centre.Length);
        double[] here = new double[centre.Length], unit = centre;
        double density = LogDensity(centre, mustBeFeasible: false);
        for (long step = -30L * thinning; step < (long)count * thinning; step++)
        {
            bool isFresh = step % 2 == 0;
            double stride = 2.4 / Math.Sqrt(here.Length) * Math.Pow(10, 0.3 - (1.5 * random.NextDouble() * random.NextDouble()));
            double[] next = [.. here.Select(z => isFresh ? random.NextNormal() : z + (stride * random.NextNormal()))];
            double[]? moved = ToUnit(next);
            double nextDensity = moved is null ? double.NegativeInfinity : LogDensity(moved, mustBeFeasible: true);
            double correction = isFresh
                ? (TensorPrimitives.SumOfSquares<double>(next) - TensorPrimitives.SumOfSquares<double>(here)) / 2
                : 0;
            if (Math.Log(random.NextDouble()) < nextDensity - density + correction)
            {
                (here, unit, density) = (next, moved!, nextDensity);
            }

            if (step >= 0 && step % thinning == 0)
            {
                yield return unit;
            }
        }
    }

    /// <summary>
    /// The chain is continuous, and each level of a discrete parameter owns a cell of it. Null outside the space.
    /// </summary>
    private double[]? ToUnit(double[] whitened)
    {
        double[] unit = [.. whitened];
        model.Context.Algebra.SolveTriangular(Side.Left, Op.Transpose, factor, MatrixSpan.FromColumn(unit));
        for (int j = 0; j < unit.Length; j++)
        {
            unit[j] = centre[j] + (space.Categorical[j] ? 0 : unit[j]);
        }

        if (!unit.All(u => u is >= 0 and <= 1))
        {
            return null;
        }

        space.Snap(unit);
        return space.Polytope.Contains(unit) ? unit : null;
    }

    private double LogDensity(double[] unit, bool mustBeFeasible)
    {
        Forecast forecast = model.At(unit);
        if (mustBeFeasible && forecast.Outputs.Skip(model.Data.ResidualCount).Any(constraint => constraint > 0))
        {
            return double.NegativeInfinity;
        }

        // A prior is a density in the user's units. Without one, a parameter is uniform on the scale that it is searched on.
        double density = -forecast.ChiSquare / 2;
        foreach ((int j, Axis axis) in space.Axes.Index().Where(entry => entry.Item.Parameter.Prior is not null))
        {
            density += Math.Log(
                axis.Slope(unit[j]) / (axis.Parameter.Prior!.Kind == DistributionKind.LogNormal ? axis.FromUnit(unit[j]) : 1));
        }

        return density;
    }
}
