namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>Joins structured patches into one mesh, numbering the elements by nested dissection.</summary>
internal sealed class MeshBuilder
{
    private const double SamePoint = 1e-9;
    private const int LeafElements = 2;

    private readonly List<Point> points = [];
    private readonly List<int> rim = [];
    private readonly List<int> connectivity = [];
    private readonly List<Cluster> dissection = [];

    private int ElementCount => connectivity.Count / QuadMesh.NodesPerElement;

    /// <summary>The grid lines that <paramref name="spacing"/> puts between two values when fed even steps from 0 to 1.</summary>
    public static double[] Lines(double from, double to, int elements, Func<double, double> spacing) =>
        [.. Enumerable.Range(0, elements + 1).Select(i => from + ((to - from) * spacing((double)i / elements)))];

    /// <summary>Adds the image of a grid under a map that keeps orientation. Nodes that meet on a rim become one.</summary>
    public Patch Add(double[] along, double[] across, Func<double, double, Point> map)
    {
        var patch = new Patch(along.Length - 1, across.Length - 1);
        for (int i = 0; i <= 2 * patch.Columns; i++)
        {
            for (int j = 0; j <= 2 * patch.Rows; j++)
            {
                Point point = map(Between(along, i), Between(across, j));
                bool onRim = i == 0 || j == 0 || i == 2 * patch.Columns || j == 2 * patch.Rows;
                patch.Nodes[i, j] = onRim ? RimNode(point) : NewNode(point);
            }
        }

        bool joins = ElementCount > 0;
        Dissect(patch, 0, 0, patch.Columns, patch.Rows);
        if (joins)
        {
            dissection.Add(new Cluster(0, ElementCount, IsLeaf: false));
        }

        return patch;
    }

    public QuadMesh Build() => new([.. points], [.. connectivity], [.. dissection]);

    private static double Between(double[] lines, int node) => 0.5 * (lines[node / 2] + lines[(node + 1) / 2]);

    private int NewNode(Point point)
    {
        points.Add(point);
        return points.Count - 1;
    }

    private int RimNode(Point point)
    {
        foreach (int node in rim)
        {
            if (Math.Abs(points[node].X - point.X) < SamePoint && Math.Abs(points[node].Y - point.Y) < SamePoint)
            {
                return node;
            }
        }

        rim.Add(NewNode(point));
        return rim[^1];
    }

    // Each call halves the block, so the recursion is as deep as the logarithm of its size.
    private void Dissect(Patch patch, int column, int row, int columns, int rows)
    {
        int first = ElementCount;
        bool isLeaf = columns * rows <= LeafElements;
        if (isLeaf)
        {
            for (int k = 0; k < columns * rows; k++)
            {
                AddElement(patch, column + (k / rows), row + (k % rows));
            }
        }
        else if (columns >= rows)
        {
            Dissect(patch, column, row, Half(columns), rows);
            Dissect(patch, column + Half(columns), row, columns - Half(columns), rows);
        }
        else
        {
            Dissect(patch, column, row, columns, Half(rows));
            Dissect(patch, column, row + Half(rows), columns, rows - Half(rows));
        }

        dissection.Add(new Cluster(first, ElementCount, isLeaf));
    }

    // Even parts end in full leaves.
    private static int Half(int count) => count < 4 ? count / 2 : (count + 2) / 4 * 2;

    private void AddElement(Patch patch, int column, int row)
    {
        patch.Elements[column, row] = ElementCount;
        for (int k = 0; k < QuadMesh.NodesPerElement; k++)
        {
            connectivity.Add(patch.Nodes[(2 * column) + (k % 3), (2 * row) + (k / 3)]);
        }
    }
}
