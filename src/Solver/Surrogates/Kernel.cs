using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>A family of correlation functions of s = Σ |Δxⱼ / ℓⱼ|^Exponent.</summary>
internal readonly record struct KernelShape(bool IsMatern, double Exponent, bool IsAdditive = false)
{
    /// <summary>See <see cref="AdditiveKernel"/>.</summary>
    public static KernelShape Additive => new(true, 2, IsAdditive: true);

    /// <summary>(1 + r + r²/3) exp(−r), with r = √(5s).</summary>
    public static KernelShape Matern52 => new(true, 2);

    /// <summary>exp(−s/2).</summary>
    public static KernelShape SquaredExponential => new(false, 2);

    /// <summary>exp(−s/2), which is rough for an exponent below 2.</summary>
    public static KernelShape PowerExponential(double exponent) => new(false, exponent);
}

/// <summary>
/// A stationary correlation with one length scale a coordinate. Two different choices of a categorical coordinate are one
/// unit apart. Each routine works on the points from <c>start</c> on, as many as its spans hold; both are whole vectors.
/// </summary>
internal class Kernel(KernelShape shape, double[] lengthScales, bool[] categorical)
{
    // Correlations below exp(−100) are as good as zero, and stopping there keeps subnormal numbers out of the factors.
    private const double FarthestDecay = 100;
    private readonly double[] inverseScales = Array.ConvertAll(lengthScales, scale => 1 / scale);
    private readonly bool isPlain = shape.Exponent == 2 && !categorical.Contains(true);

    public KernelShape Shape => shape;

    public double[] LengthScales => lengthScales;

    protected bool[] Categorical => categorical;

    /// <summary>The correlations with x and, unless <paramref name="slopes"/> is empty, their derivatives by s.</summary>
    public virtual void Correlate(PointSet points, int start, ReadOnlySpan<double> x, Span<double> values, Span<double> slopes)
    {
        ref double first = ref FirstOf(points, start, values.Length);
        if (isPlain)
        {
            SumSquares(ref first, points.Stride, x, values);
        }
        else
        {
            SumTerms(ref first, points.Stride, x, values);
        }

        for (int i = 0; i < values.Length; i += Vector<double>.Count)
        {
            Vector<double> s = Load(values, i), value, slope;
            if (shape.IsMatern)
            {
                (value, slope) = Matern(s);
            }
            else
            {
                value = Vector.Exp(-Vector.MinNative(0.5 * s, new Vector<double>(FarthestDecay)));
                slope = -0.5 * value;
            }

            value.CopyTo(values[i..]);
            if (!slopes.IsEmpty)
            {
                slope.CopyTo(slopes[i..]);
            }
        }
    }

    /// <summary>Adds Σᵢ weightᵢ ∂sᵢ/∂log ℓⱼ to gradient j. The weights of the padding must be zero.</summary>
    public virtual void AddScaleGradient(
        PointSet points, int start, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        ref double first = ref FirstOf(points, start, weights.Length);
        for (int j = 0; j < inverseScales.Length; j++)
        {
            ref double along = ref Unsafe.Add(ref first, j * points.Stride);
            double sum = isPlain ? WeighSquares(ref along, x[j], j, weights) : WeighTerms(ref along, x[j], j, weights);
            gradient[j] -= shape.Exponent * sum;
        }
    }

    /// <summary>
    /// Writes Σᵢ weightᵢ ∂sᵢ/∂xⱼ to gradient j; zero for a categorical. The weights of the padding must be zero.
    /// </summary>
    public virtual void PointGradient(
        PointSet points, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        ref double first = ref FirstOf(points, 0, weights.Length);
        for (int j = 0; j < inverseScales.Length; j++)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int i = 0; i < weights.Length && !categorical[j]; i += Vector<double>.Count)
            {
                Vector<double> gap = Gap(ref first, i + (j * points.Stride), x[j], j);
                sum += Load(weights, i) * (shape.Exponent == 2 ? gap : Power(gap, shape.Exponent - 2) * gap);
            }

            gradient[j] = shape.Exponent * inverseScales[j] * Vector.Sum(sum);
        }
    }

    /// <summary>The Matérn 5/2 correlation and its derivative by s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static (Vector<double> Value, Vector<double> Slope) Matern(Vector<double> s)
    {
        Vector<double> r = Vector.MinNative(Vector.SquareRoot(5 * s), new Vector<double>(FarthestDecay));
        Vector<double> decay = Vector.Exp(-r), linear = (Vector<double>.One + r) * decay;
        return (linear + (r * r * decay * (1.0 / 3)), linear * (-5.0 / 6));
    }

    /// <summary>Checks the range once, so that the loops may load without checks.</summary>
    protected ref double FirstOf(PointSet points, int start, int count)
    {
        bool isWithin = start >= 0 && start + count <= points.Stride;
        if (!isWithin || count % Vector<double>.Count != 0 || points.Dimension != inverseScales.Length)
        {
            throw new ArgumentException("The range does not lie within the padded points.");
        }

        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(points.Data), start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector<double> Load(ReadOnlySpan<double> values, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> Power(Vector<double> gap, double exponent) =>
        Vector.Exp(exponent * Vector.Log(Vector.Max(Vector.Abs(gap), new Vector<double>(1e-100))));

    /// <summary>(x − point) / ℓ along one coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Vector<double> Gap(ref double first, int offset, double x, int j) =>
        (new Vector<double>(x) - Vector.LoadUnsafe(ref first, (nuint)offset)) * inverseScales[j];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Vector<double> Term(Vector<double> gap, int j) => isPlain ? gap * gap : GeneralTerm(gap, j);

    // The plain case has loops of its own: a call in a loop, even one never made, forces its vectors out of the registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void SumSquares(ref double first, int stride, ReadOnlySpan<double> x, Span<double> sums)
    {
        ReadOnlySpan<double> scales = inverseScales;
        for (int i = 0; i < sums.Length; i += Vector<double>.Count)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int j = 0; j < scales.Length; j++)
            {
                Vector<double> others = Vector.LoadUnsafe(ref first, (nuint)(i + (j * stride)));
                Vector<double> gap = (new Vector<double>(x[j]) - others) * scales[j];
                sum += gap * gap;
            }

            sum.CopyTo(sums[i..]);
        }
    }

    private void SumTerms(ref double first, int stride, ReadOnlySpan<double> x, Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i += Vector<double>.Count)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int j = 0; j < inverseScales.Length; j++)
            {
                sum += GeneralTerm(Gap(ref first, i + (j * stride), x[j], j), j);
            }

            sum.CopyTo(sums[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double WeighSquares(ref double along, double x, int j, ReadOnlySpan<double> weights)
    {
        Vector<double> sum = Vector<double>.Zero, centre = new(x), scale = new(inverseScales[j]);
        for (int i = 0; i < weights.Length; i += Vector<double>.Count)
        {
            Vector<double> gap = (centre - Vector.LoadUnsafe(ref along, (nuint)i)) * scale;
            sum += Load(weights, i) * (gap * gap);
        }

        return Vector.Sum(sum);
    }

    private double WeighTerms(ref double along, double x, int j, ReadOnlySpan<double> weights)
    {
        Vector<double> sum = Vector<double>.Zero;
        for (int i = 0; i < weights.Length; i += Vector<double>.Count)
        {
            sum += Load(weights, i) * GeneralTerm(Gap(ref along, i, x, j), j);
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Vector<double> GeneralTerm(Vector<double> gap, int j)
    {
        if (categorical[j])
        {
            gap = Vector.ConditionalSelect(Vector.Equals(gap, Vector<double>.Zero), gap, new Vector<double>(inverseScales[j]));
        }

        return shape.Exponent == 2 ? gap * gap : Power(gap, shape.Exponent);
    }
}
