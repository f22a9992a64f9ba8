namespace SimCoupledBO.Solver.Spaces;

/// <summary>
/// The unit cube in which every method works, with one coordinate for each parameter that is not fixed.
/// A "point" is in the user's units; a "unit" is in the cube.
/// </summary>
internal sealed class SearchSpace
{
    public SearchSpace(IReadOnlyList<Parameter> parameters, IEnumerable<LinearConstraint>? constraints = null)
    {
        Parameters = parameters;
        Axes = [.. parameters.Index().Where(entry => !entry.Item.IsFixed).Select(entry => new Axis(entry.Item, entry.Index))];
        Categorical = [.. Axes.Select(axis => axis.IsCategorical)];
        Polytope = new Polytope(parameters, Axes, constraints ?? []);
        HasDiscrete = Axes.Any(axis => axis.IsDiscrete);
        Size = Axes.Aggregate(1.0, (size, axis) => size * (axis.IsDiscrete ? axis.Levels : double.PositiveInfinity));
    }

    public IReadOnlyList<Parameter> Parameters { get; }

    public Axis[] Axes { get; }

    public bool[] Categorical { get; }

    public Polytope Polytope { get; }

    public int Dimension => Axes.Length;

    public bool HasDiscrete { get; }

    /// <summary>The number of points in the box: infinite if any free parameter is real.</summary>
    public double Size { get; }

    public double[] ToUnit(ReadOnlySpan<double> point)
    {
        var unit = new double[Dimension];
        for (int j = 0; j < Dimension; j++)
        {
            unit[j] = Axes[j].ToUnit(point[Axes[j].Position]);
        }

        return unit;
    }

    public double[] FromUnit(ReadOnlySpan<double> unit)
    {
        var point = new double[Parameters.Count];
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = Parameters[i].Lower;
        }

        for (int j = 0; j < Dimension; j++)
        {
            point[Axes[j].Position] = Axes[j].FromUnit(unit[j]);
        }

        return point;
    }

    /// <summary>The coordinates that a trial proposed here will have, once its values are rounded to doubles.</summary>
    public double[] AsRecorded(ReadOnlySpan<double> unit) => ToUnit(FromUnit(unit));

    /// <summary>Clamps to the cube and rounds to levels.</summary>
    public void Snap(Span<double> unit)
    {
        for (int j = 0; j < Dimension; j++)
        {
            unit[j] = Axes[j].Snap(unit[j]);
        }
    }

    /// <summary>Snaps, then moves inside the linear constraints. False where rounding to levels defeats that.</summary>
    public bool TryRepair(Span<double> unit)
    {
        bool isInside = TryMoveInside(unit);
        if (isInside && HasDiscrete && Polytope.HasEquality && double.IsInfinity(Size))
        {
            // Where the levels leave the real parameters no freedom, rounding errors must not make two points of one.
            double[] standard = [.. unit.ToArray().Select((u, j) => Axes[j].IsDiscrete ? u : 0.5)];
            if (Polytope.TryProject(standard, j => Axes[j].IsDiscrete) && Polytope.Contains(standard)
                && SquaredDistance(standard, unit) < 1e-14)
            {
                standard.CopyTo(unit);
            }
        }

        return isInside;
    }

    /// <summary>Checks a point from the user, and returns it with stepped values made exact.</summary>
    public double[] Admit(ReadOnlySpan<double> point, string what)
    {
        if (point.Length != Parameters.Count)
        {
            throw StudyException.Invalid($"{what} has {point.Length} values, but the study has {Parameters.Count} parameters.");
        }

        var admitted = new double[point.Length];
        for (int i = 0, j = 0; i < point.Length; i++)
        {
            bool free = j < Dimension && Axes[j].Position == i;
            admitted[i] = (free ? Axes[j++].Admit(point[i]) : point[i] == Parameters[i].Lower ? point[i] : null)
                ?? throw StudyException.Invalid(
                    $"{what} has the value {point[i]}, which does not suit parameter {Parameters[i]}.");
        }

        return admitted;
    }

    /// <summary>Every admissible point of a finite space.</summary>
    public IEnumerable<double[]> Enumerate()
    {
        for (long index = 0; index < Size; index++)
        {
            var unit = new double[Dimension];
            long rest = index;
            for (int j = 0; j < Dimension; j++)
            {
                (rest, long level) = Math.DivRem(rest, Axes[j].Levels);
                unit[j] = Axes[j].UnitOf(level);
            }

            if (Polytope.Contains(unit))
            {
                yield return unit;
            }
        }
    }

    public bool HaveSameChoices(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        for (int j = 0; j < a.Length; j++)
        {
            if (Categorical[j] && a[j] != b[j])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Euclidean in the cube, with any two different choices one unit apart.</summary>
    public double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
        {
            double gap = a[j] - b[j];
            sum += Categorical[j] && gap != 0 ? 1 : gap * gap;
        }

        return sum;
    }

    private bool TryMoveInside(Span<double> unit)
    {
        Snap(unit);
        if (Polytope.Contains(unit))
        {
            return true;
        }

        // Discrete coordinates are settled one at a time, so that the others can make up for each rounding.
        for (int settled = 0; settled <= Dimension; settled++)
        {
            if (settled > 0 && !Axes[settled - 1].IsDiscrete)
            {
                continue;
            }

            int held = settled;
            if (!Polytope.TryProject(unit, j => j < held && Axes[j].IsDiscrete))
            {
                return false;
            }

            Snap(unit);
            if (Polytope.Contains(unit))
            {
                return true;
            }
        }

        return false;
    }
}
