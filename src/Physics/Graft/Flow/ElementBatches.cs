using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SimCoupledBO.Physics.Graft.Meshes;
using SimCoupledBO.Physics.Graft.Sparse;
using Wide = System.Numerics.Vector<double>;

namespace SimCoupledBO.Physics.Graft.Flow;

/// <summary>A shape function and its slopes on the reference square, at one Gauss point.</summary>
internal readonly record struct Shape(double Value, double DXi, double DEta);

/// <summary>One Gauss point of a batch of elements, an element to a lane.</summary>
internal struct GaussPoint
{
    /// <summary>The area that the point stands for.</summary>
    public Wide Weight;

    /// <summary>The slopes of the reference coordinates ξ and η along x and y.</summary>
    public Wide XiX, XiY, EtaX, EtaY;

    /// <summary>The pressure modes 1, x and y, made orthonormal on the element.</summary>
    public Wide Mode0, Mode1, Mode2;
}

/// <summary>The velocity and its gradient at one Gauss point of a batch of elements.</summary>
internal struct PointFlow
{
    public Wide U, V, Ux, Uy, Vx, Vy;

    /// <summary>The material acceleration.</summary>
    public Wide Ax, Ay;
}

/// <summary>The geometry of a mesh at 3 × 3 Gauss points, laid out so that one vector spans several elements.</summary>
internal sealed class ElementBatches
{
    /// <summary>The number of nodes of an element, and of its Gauss points.</summary>
    public const int Nine = QuadMesh.NodesPerElement;

    private readonly QuadMesh mesh;
    private readonly AlignedBuffer points;

    public ElementBatches(QuadMesh mesh)
    {
        this.mesh = mesh;
        Count = (mesh.ElementCount + Wide.Count - 1) / Wide.Count;
        points = new AlignedBuffer(Count * Nine * Unsafe.SizeOf<GaussPoint>() / sizeof(double));
        double[] coordinates = MemoryMarshal.Cast<Point, double>(mesh.Points).ToArray();
        Span<Wide> nodes = stackalloc Wide[2 * Nine];
        for (int batch = 0; batch < Count; batch++)
        {
            Gather(batch, coordinates, nodes);
            Measure(nodes, PointsOf(batch));
            Orthonormalize(PointsOf(batch));
        }
    }

    /// <summary>Entry 9q + i describes shape i at Gauss point q.</summary>
    public static Shape[] Shapes { get; } = [.. Enumerable.Range(0, Nine * Nine).Select(k => ShapeAt(k % Nine, k / Nine))];

    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Fma(Wide a, Wide b, Wide sum) => Vector.MultiplyAddEstimate(a, b, sum);

    public Span<GaussPoint> PointsOf(int batch) =>
        MemoryMarshal.Cast<double, GaussPoint>(points.Values).Slice(batch * Nine, Nine);

    /// <summary>Reads both components of a field at the nine nodes. Spare lanes repeat the last element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(int batch, ReadOnlySpan<double> field, Span<Wide> nodal)
    {
        ReadOnlySpan<Point> pairs = MemoryMarshal.Cast<double, Point>(field);
        Span<double> lanes = MemoryMarshal.Cast<Wide, double>(nodal);
        for (int lane = 0; lane < Wide.Count; lane++)
        {
            int at = lane;
            foreach (int node in mesh.NodesOf(Math.Min((batch * Wide.Count) + lane, mesh.ElementCount - 1)))
            {
                (lanes[at], lanes[at + Wide.Count]) = pairs[node];
                at += 2 * Wide.Count;
            }
        }
    }

    /// <summary>Adds values at the nine nodes to a field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int batch, ReadOnlySpan<Wide> nodal, Span<double> field)
    {
        Span<Point> pairs = MemoryMarshal.Cast<double, Point>(field);
        ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Wide, double>(nodal);
        int used = Math.Min(Wide.Count, mesh.ElementCount - (batch * Wide.Count));
        for (int lane = 0; lane < used; lane++)
        {
            int at = lane;
            foreach (int node in mesh.NodesOf((batch * Wide.Count) + lane))
            {
                pairs[node] += new Point(lanes[at], lanes[at + Wide.Count]);
                at += 2 * Wide.Count;
            }
        }
    }

    private static Shape ShapeAt(int node, int point)
    {
        double xi = Quadratic.GaussPoints[point % 3], eta = Quadratic.GaussPoints[point / 3];
        double along = Quadratic.Shape(node % 3, xi), across = Quadratic.Shape(node / 3, eta);
        return new Shape(along * across, Quadratic.Slope(node % 3, xi) * across, along * Quadratic.Slope(node / 3, eta));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Measure(ReadOnlySpan<Wide> nodes, Span<GaussPoint> batch)
    {
        for (int q = 0; q < Nine; q++)
        {
            Wide x = default, y = default, xXi = default, yXi = default, xEta = default, yEta = default;
            for (int i = 0; i < Nine; i++)
            {
                Shape shape = Shapes[(q * Nine) + i];
                Wide dx = nodes[2 * i] - nodes[0], dy = nodes[(2 * i) + 1] - nodes[1];
                (x, xXi, xEta) = (x + (shape.Value * dx), xXi + (shape.DXi * dx), xEta + (shape.DEta * dx));
                (y, yXi, yEta) = (y + (shape.Value * dy), yXi + (shape.DXi * dy), yEta + (shape.DEta * dy));
            }

            Wide area = (xXi * yEta) - (xEta * yXi);
            if (!Vector.GreaterThanAll(area, Wide.Zero))
            {
                throw new ArgumentException("The mesh has a folded element.");
            }

            ref GaussPoint point = ref batch[q];
            point.Weight = Quadratic.GaussWeights[q % 3] * Quadratic.GaussWeights[q / 3] * area;
            (point.XiX, point.XiY, point.EtaX, point.EtaY) = (yEta / area, -xEta / area, -yXi / area, xXi / area);
            (point.Mode0, point.Mode1, point.Mode2) = (Wide.One, x, y);
        }
    }

    // Gram-Schmidt. The pressure's mass matrix becomes the identity, so the pressure can be eliminated element by element.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Orthonormalize(Span<GaussPoint> batch)
    {
        for (int mode = 0; mode < 3; mode++)
        {
            for (int other = 0; other <= mode; other++)
            {
                Wide product = Wide.Zero;
                foreach (ref GaussPoint point in batch)
                {
                    product += point.Weight * Mode(ref point, mode) * Mode(ref point, other);
                }

                foreach (ref GaussPoint point in batch)
                {
                    ref Wide value = ref Mode(ref point, mode);
                    value = other < mode ? value - (product * Mode(ref point, other)) : value / Vector.SquareRoot(product);
                }
            }
        }
    }

    private static ref Wide Mode(ref GaussPoint point, int mode) =>
        ref mode == 0 ? ref point.Mode0 : ref mode == 1 ? ref point.Mode1 : ref point.Mode2;
}
