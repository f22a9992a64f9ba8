using SimCoupledBO.Solver.Surrogates;

namespace SimCoupledBO.Solver.Acquisition;

/// <summary>
/// A penalty, in logarithms, for each coordinate that lies near a face of the cube. The variance is greatest in the corners,
/// but a run there speaks for the least volume, and expected improvement does not see that (Siivola et al., 2018).
/// </summary>
internal sealed class InteriorPreference(double weight, bool[] categorical) : IAcquisition
{
    public double Score(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double offset = categorical[j] ? 0 : (2 * x[j]) - 1, cube = offset * offset * offset;
            sum -= weight * cube * offset;
            if (!gradient.IsEmpty)
            {
                gradient[j] = -8 * weight * cube;
            }
        }

        return sum;
    }

    public double[] Score(PointSet candidates) => [.. candidates.Rows.Select(x => Score(x, default))];
}
