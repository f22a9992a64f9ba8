using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// The lower triangle of the correlations among a set of points, with what its derivatives by the length scales need.
/// </summary>
internal sealed class KernelMatrix
{
    // Work is split in fixed blocks of columns, so that sums do not depend on the number of threads.
    private const int Block = 32;
    private const int SmallestShared = 128;
    private readonly PointSet points;
    private readonly WorkerTeam team;
    private readonly double[] values;
    private readonly double[] slopes;
    private readonly double[] partialSums;
    private readonly Action<int, int> fillBlock;
    private readonly Action<int, int> contractBlock;
    private Kernel? kernel;

    public KernelMatrix(PointSet points, WorkerTeam team, bool withSlopes)
    {
        this.points = points;
        this.team = points.Count >= SmallestShared ? team : WorkerTeam.Single;
        values = new double[checked(points.Stride * points.Count)];
        slopes = new double[withSlopes ? values.Length : 0];
        partialSums = new double[Blocks * PartialStride];
        (fillBlock, contractBlock) = (FillBlock, ContractBlock);
    }

    /// <summary>The caller may factor or invert it in place.</summary>
    public MatrixSpan Values => new(values, points.Count, points.Count, points.Stride);

    /// <summary>The array behind <see cref="Values"/>.</summary>
    public double[] Storage => values;

    private int Blocks => (points.Count + Block - 1) / Block;

    // A cache line apart, so that threads do not contend for one.
    private int PartialStride => PointSet.Padded(points.Dimension) + PointSet.Lanes;

    public void Fill(Kernel correlation)
    {
        kernel = correlation;
        team.For(Blocks, fillBlock);
    }

    /// <summary>
    /// Writes ½ tr(W ∂R/∂log ℓⱼ) to gradient j, where W is the symmetric matrix that the caller has put in
    /// <see cref="Values"/> and R is the matrix of the last fill. It uses up the slopes.
    /// </summary>
    public void ScaleGradient(Span<double> gradient)
    {
        Array.Clear(partialSums);
        team.For(Blocks, contractBlock);
        gradient.Clear();
        for (int block = 0; block < Blocks; block++)
        {
            TensorPrimitives.Add(gradient, partialSums.AsSpan(block * PartialStride, points.Dimension), gradient);
        }
    }

    private Span<double> Lower(double[] matrix, int column, int start) =>
        matrix.Length == 0 ? default : matrix.AsSpan((column * points.Stride) + start, points.Stride - start);

    private void FillBlock(int block, int worker)
    {
        for (int column = block * Block; column < Math.Min(points.Count, (block + 1) * Block); column++)
        {
            int start = column / PointSet.Lanes * PointSet.Lanes;
            kernel!.Correlate(points, start, points[column], Lower(values, column, start), Lower(slopes, column, start));
        }
    }

    private void ContractBlock(int block, int worker)
    {
        for (int column = block * Block; column < Math.Min(points.Count, (block + 1) * Block); column++)
        {
            int start = column / PointSet.Lanes * PointSet.Lanes;
            Span<double> weights = Lower(slopes, column, start);
            TensorPrimitives.Multiply(weights, Lower(values, column, start), weights);
            weights[..(column + 1 - start)].Clear();
            weights[(points.Count - start)..].Clear();
            Span<double> sums = partialSums.AsSpan(block * PartialStride, points.Dimension);
            kernel!.AddScaleGradient(points, start, points[column], weights, sums);
        }
    }
}
