namespace SimCoupledBO.Solver.Surrogates;

/// <summary>The prior mean of a Gaussian process: a polynomial, whose coefficients come from generalized least squares.</summary>
internal enum Trend
{
    Zero = -1,
    Constant = 0,
    Linear = 1,
    Quadratic = 2,
    Cubic = 3,
    Quartic = 4,
}

/// <summary>
/// The monomials of a trend about the centre of the cube. Categorical coordinates, having no order, are left out.
/// </summary>
internal sealed class TrendBasis
{
    // Each monomial lists the coordinate of each of its factors, highest first.
    private readonly int[][] monomials;

    /// <summary>Falls back on a lower degree while the points are too few to leave residuals.</summary>
    public TrendBasis(Trend trend, bool[] categorical, int pointCount)
    {
        int[] ordered = trend >= Trend.Linear ? [.. Enumerable.Range(0, categorical.Length).Where(j => !categorical[j])] : [];
        var terms = new List<int[]>(trend == Trend.Zero ? [] : [[]]);
        for (int degree = 1; degree <= (int)trend && Size(ordered.Length, degree) + 2 <= pointCount; degree++)
        {
            int[][] lower = [.. terms.Where(term => term.Length == degree - 1)];
            terms.AddRange(lower.SelectMany(term =>
                ordered.Where(j => term is [] || j <= term[^1]).Select(j => (int[])[.. term, j])));
        }

        monomials = [.. terms];
    }

    public int Count => monomials.Length;

    /// <summary>The number of monomials of at most this degree.</summary>
    public static double Size(int coordinates, int degree) =>
        MathNet.Numerics.SpecialFunctions.Binomial(coordinates + degree, degree);

    public double Term(int index, ReadOnlySpan<double> x) => Product(monomials[index], x, skipped: -1);

    /// <summary>A term's expectation over independent coordinates, given E (xⱼ − ½)ᵖ for each coordinate j and power p.</summary>
    public double ExpectedTerm(int index, double[][] moments)
    {
        int[] factors = monomials[index];
        double product = 1;
        for (int start = 0, end = 1; start < factors.Length; end++)
        {
            if (end == factors.Length || factors[end] != factors[start])
            {
                product *= moments[factors[start]][end - start];
                start = end;
            }
        }

        return product;
    }

    /// <summary>The trend's value. Its gradient is added to <paramref name="gradient"/>, unless that is empty.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> x, Span<double> gradient)
    {
        double sum = 0;
        for (int k = 0; k < monomials.Length; k++)
        {
            sum += coefficients[k] * Term(k, x);
            for (int place = 0; place < monomials[k].Length && !gradient.IsEmpty; place++)
            {
                gradient[monomials[k][place]] += coefficients[k] * Product(monomials[k], x, place);
            }
        }

        return sum;
    }

    private static double Product(int[] factors, ReadOnlySpan<double> x, int skipped)
    {
        double product = 1;
        for (int place = 0; place < factors.Length; place++)
        {
            product *= place == skipped ? 1 : x[factors[place]] - 0.5;
        }

        return product;
    }
}
