namespace SimCoupledBO.Solver.Spaces;

/// <summary>A known condition, lower ≤ Σ coefficient · parameter ≤ upper, that every asked point meets up to rounding.</summary>
public sealed class LinearConstraint
{
    /// <summary>Takes the coefficients by parameter name. One limit may be infinite; equal limits make an equality.</summary>
    public LinearConstraint(IEnumerable<KeyValuePair<string, double>> coefficients, double lower, double upper)
    {
        ArgumentNullException.ThrowIfNull(coefficients);
        var terms = new SortedDictionary<string, double>(StringComparer.Ordinal);
        foreach ((string name, double coefficient) in coefficients.Where(term => term.Value != 0))
        {
            terms[name] = terms.GetValueOrDefault(name) + coefficient;
        }

        (Coefficients, Lower, Upper) = (terms.AsReadOnly(), lower, upper);
        if (terms.Count == 0 || !terms.Values.All(double.IsFinite))
        {
            throw StudyException.Invalid($"The linear constraint {this} needs finite coefficients, not all zero.");
        }

        if (!(lower <= upper) || (double.IsInfinity(lower) && double.IsInfinity(upper)))
        {
            throw StudyException.Invalid($"The linear constraint {this} needs a finite limit, and the lower limit first.");
        }
    }

    /// <summary>The coefficients that are not zero, by parameter name.</summary>
    public IReadOnlyDictionary<string, double> Coefficients { get; }

    /// <summary>The least value of the sum, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The greatest value of the sum, or +∞.</summary>
    public double Upper { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        string sum = string.Join(" + ", Coefficients.Select(term => FormattableString.Invariant($"{term.Value} * {term.Key}")));
        return FormattableString.Invariant($"{Lower} <= {sum} <= {Upper}");
    }
}
