namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>A structured block of a mesh. Columns count along the flow, and rows from its right to its left.</summary>
internal sealed class Patch(int columns, int rows)
{
    public int Columns { get; } = columns;

    public int Rows { get; } = rows;

    /// <summary>The mesh's number for each node. Even indices are element corners.</summary>
    public int[,] Nodes { get; } = new int[(2 * columns) + 1, (2 * rows) + 1];

    /// <summary>The mesh's number for each element.</summary>
    public int[,] Elements { get; } = new int[columns, rows];

    /// <summary>The lower sides of the first row, running with the flow.</summary>
    public Edge[] Bottom() =>
        [.. Enumerable.Range(0, Columns).Select(i => Side(i, 0, (2 * i, 0), (1, 0)))];

    /// <summary>The upper sides of the last row between two grid lines, running against the flow.</summary>
    public Edge[] Top(int from, int to) =>
        [.. Enumerable.Range(from, to - from).Reverse().Select(i => Side(i, Rows - 1, ((2 * i) + 2, 2 * Rows), (-1, 0)))];

    public Edge[] Top() => Top(0, Columns);

    /// <summary>The upstream sides of a column.</summary>
    public Edge[] Entry(int column) =>
        [.. Enumerable.Range(0, Rows).Reverse().Select(j => Side(column, j, (2 * column, (2 * j) + 2), (0, -1)))];

    /// <summary>The downstream sides of a column.</summary>
    public Edge[] Exit(int column) =>
        [.. Enumerable.Range(0, Rows).Select(j => Side(column, j, ((2 * column) + 2, 2 * j), (0, 1)))];

    private Edge Side(int column, int row, (int I, int J) start, (int I, int J) step) => new(
        Elements[column, row],
        Nodes[start.I, start.J],
        Nodes[start.I + step.I, start.J + step.J],
        Nodes[start.I + (2 * step.I), start.J + (2 * step.J)]);
}
