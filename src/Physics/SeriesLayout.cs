namespace SimCoupledBO.Physics;

/// <summary>The columns of a series, and where along its axis it can be sampled.</summary>
public sealed class SeriesLayout
{
    internal SeriesLayout(Quantity axis, IReadOnlyList<Quantity> columns, double start, double end, bool isPeriodic = false)
    {
        Axis = axis;
        Columns = columns;
        Start = start;
        End = end;
        IsPeriodic = isPeriodic;
    }

    /// <summary>What the series runs along, such as <c>t_s</c>.</summary>
    public Quantity Axis { get; }

    /// <summary>The columns, without the axis.</summary>
    public IReadOnlyList<Quantity> Columns { get; }

    /// <summary>Where the axis begins.</summary>
    public double Start { get; }

    /// <summary>Where the axis ends, or where the next period begins.</summary>
    public double End { get; }

    /// <summary>Whether the series repeats, and so has a value everywhere.</summary>
    public bool IsPeriodic { get; }

    /// <summary>The index of a column, in any letter case, or -1.</summary>
    public int IndexOf(string name)
    {
        for (int i = 0; i < Columns.Count; i++)
        {
            if (Columns[i].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Whether the series can be sampled here. The ends allow for a value that was rounded when printed.</summary>
    public bool Covers(double at)
    {
        double slack = 1e-6 * (End - Start);
        return double.IsFinite(at) && (IsPeriodic || (at >= Start - slack && at <= End + slack));
    }
}
