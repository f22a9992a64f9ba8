namespace SimCoupledBO.Solver.Surrogates;

/// <summary>The prior mean of a Gaussian process: a polynomial, whose coefficients come from generalized least squares.</summary>
internal enum Trend
{
    Zero,
    Constant,
    Linear,
    Quadratic,
}

/// <summary>The monomials of a trend about the centre of the cube. Categorical coordinates, having no order, are left out.</summary>
internal sealed class TrendBasis
{
    // Each monomial is the product of two factors, of which −1 stands for the number one.
    private readonly (int First, int Second)[] monomials;

    /// <summary>Falls back on a lower degree while the points are too few to leave residuals.</summary>
    public TrendBasis(Trend trend, bool[] categorical, int pointCount)
    {
        int[] ordered = trend >= Trend.Linear ? [.. Enumerable.Range(0, categorical.Length).Where(j => !categorical[j])] : [];
        var terms = new List<(int, int)>(trend == Trend.Zero ? [] : [(-1, -1)]);
        if (ordered.Length + 3 <= pointCount)
        {
            terms.AddRange(ordered.Select(j => (j, -1)));
        }

        if (trend == Trend.Quadratic && ((ordered.Length + 1) * (ordered.Length + 2) / 2) + 2 <= pointCount)
        {
            terms.AddRange(ordered.SelectMany(j => ordered.Where(k => k <= j).Select(k => (j, k))));
        }

        monomials = [.. terms];
    }

    public int Count => monomials.Length;

    public double Term(int index, ReadOnlySpan<double> x) => Factor(monomials[index].First, x) * Factor(monomials[index].Second, x);

    /// <summary>The trend's value. Its gradient is added to <paramref name="gradient"/>, unless that is empty.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> x, Span<double> gradient)
    {
        double sum = 0;
        for (int k = 0; k < monomials.Length; k++)
        {
            (int first, int second) = monomials[k];
            sum += coefficients[k] * Term(k, x);
            if (first >= 0 && !gradient.IsEmpty)
            {
                gradient[first] += coefficients[k] * Factor(second, x);
            }

            if (second >= 0 && !gradient.IsEmpty)
            {
                gradient[second] += coefficients[k] * Factor(first, x);
            }
        }

        return sum;
    }

    private static double Factor(int coordinate, ReadOnlySpan<double> x) => coordinate < 0 ? 1 : x[coordinate] - 0.5;
}
