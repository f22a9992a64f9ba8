namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>A point or a vector of the plane.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y);

    /// <summary>A node's entry in a field that stores x and y side by side.</summary>
    public static Point At(ReadOnlySpan<double> field, int node) => new(field[2 * node], field[(2 * node) + 1]);

    public double Dot(Point other) => (X * other.X) + (Y * other.Y);

    public double Cross(Point other) => (X * other.Y) - (Y * other.X);
}
