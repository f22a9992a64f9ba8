namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>A curved side of an element, directed so that the element lies on its left.</summary>
internal readonly record struct Edge(int Element, int Start, int Middle, int End)
{
    public int this[int node] => node == 0 ? Start : node == 1 ? Middle : End;

    public Point PointAt(Point[] points, double t) => (Quadratic.Shape(0, t) * points[Start])
        + (Quadratic.Shape(1, t) * points[Middle]) + (Quadratic.Shape(2, t) * points[End]);

    /// <summary>The directed length that Simpson's rule gives to node 0, 1 or 2.</summary>
    public Point Share(Point[] points, int node)
    {
        double t = node - 1;
        Point tangent = (Quadratic.Slope(0, t) * points[Start]) + (Quadratic.Slope(1, t) * points[Middle])
            + (Quadratic.Slope(2, t) * points[End]);
        return Quadratic.SimpsonWeights[node] * tangent;
    }
}
