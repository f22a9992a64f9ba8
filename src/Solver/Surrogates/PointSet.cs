namespace SimCoupledBO.Solver.Surrogates;

/// <summary>
/// Points stored coordinate by coordinate and padded to whole vectors, so that kernels vectorize across points.
/// </summary>
internal sealed class PointSet
{
    /// <summary>The doubles in the widest vector.</summary>
    public const int Lanes = 8;

    public PointSet(IReadOnlyList<double[]> points, int dimension)
    {
        (Rows, Dimension, Stride) = (points, dimension, Padded(points.Count));
        Data = new double[Stride * dimension];
        for (int i = 0; i < points.Count; i++)
        {
            double[] point = points[i];
            for (int j = 0; j < dimension; j++)
            {
                Data[i + (j * Stride)] = point[j];
            }
        }
    }

    public IReadOnlyList<double[]> Rows { get; }

    public int Count => Rows.Count;

    public int Dimension { get; }

    /// <summary>The count, padded. Buffers that a kernel fills for this set need this length.</summary>
    public int Stride { get; }

    public double[] Data { get; }

    public double[] this[int index] => Rows[index];

    public static int Padded(int count) => (count + Lanes - 1) / Lanes * Lanes;
}
