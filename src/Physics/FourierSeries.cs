using System.Numerics;

namespace SimCoupledBO.Physics;

/// <summary>A real periodic signal as the coefficients c of Re Σ c[k] exp(2πik phase).</summary>
internal static class FourierSeries
{
    /// <summary>The series through samples that divide one period evenly.</summary>
    public static Complex[] Of(double[] values)
    {
        int n = values.Length;
        Complex[] all = [.. values.Select(value => (Complex)value)];
        SerialFourier.Forward(all);
        return [.. all.Take((n / 2) + 1).Select((c, k) => c * (k == 0 || 2 * k == n ? 1.0 : 2.0) / n)];
    }

    public static double At(ReadOnlySpan<Complex> coefficients, double phase)
    {
        Complex turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * phase), sum = 0;
        for (int k = coefficients.Length - 1; k >= 0; k--)
        {
            sum = (sum * turn) + coefficients[k];
        }

        return sum.Real;
    }
}
