using static System.FormattableString;

namespace SimCoupledBO.Physics.Fields;

/// <summary>Writes an unstructured grid in VTK's legacy text format. Markers become arrays of the data set.</summary>
internal static class VtkWriter
{
    private const int Line = 3, Triangle = 5, Quadrilateral = 9;

    public static void Write(FieldSet set, TextWriter writer)
    {
        writer.Write($"# vtk DataFile Version 3.0\nSimCoupledBO, lengths in {set.Mesh.Unit}\nASCII\nDATASET UNSTRUCTURED_GRID\n");
        if (set.Markers.Count > 0)
        {
            writer.Write(Invariant($"FIELD markers {set.Markers.Count}\n"));
            foreach (Marker marker in set.Markers)
            {
                writer.Write(Invariant($"{Word(marker.Name)} 3 1 double\n{marker.X:G9} {marker.Y:G9} 0\n"));
            }
        }

        WriteMesh(set.Mesh, writer);
        WriteFields(Invariant($"CELL_DATA {set.Mesh.CellCount}\n"), set, FieldLocation.Cells, writer);
        WriteFields(Invariant($"POINT_DATA {set.Mesh.X.Length}\n"), set, FieldLocation.Points, writer);
    }

    private static void WriteMesh(PlanarMesh mesh, TextWriter writer)
    {
        writer.Write(Invariant($"POINTS {mesh.X.Length} double\n"));
        WriteValues(mesh.X, mesh.Y, writer);
        writer.Write(Invariant($"CELLS {mesh.CellCount} {mesh.CellCount + mesh.Corners.Length}\n"));
        foreach (int[] cell in mesh.Corners.Chunk(mesh.CornersPerCell))
        {
            writer.Write(Invariant($"{cell.Length} {string.Join(' ', cell)}\n"));
        }

        int type = mesh.CornersPerCell switch { 2 => Line, 3 => Triangle, _ => Quadrilateral };
        writer.Write(Invariant($"CELL_TYPES {mesh.CellCount}\n"));
        writer.Write(string.Concat(Enumerable.Repeat(Invariant($"{type}\n"), mesh.CellCount)));
    }

    /// <summary>As FIELD arrays, since by default VTK's reader keeps only the first SCALARS and the first VECTORS.</summary>
    private static void WriteFields(string heading, FieldSet set, FieldLocation location, TextWriter writer)
    {
        Field[] fields = [.. set.Fields.Where(field => field.Location == location)];
        if (fields.Length > 0)
        {
            writer.Write(Invariant($"{heading}FIELD fields {fields.Length}\n"));
        }

        foreach (Field field in fields)
        {
            int components = field.ValuesY is null ? 1 : 3;
            writer.Write(Invariant($"{Word(field.Quantity.Name)} {components} {field.Values.Length} double\n"));
            WriteValues(field.Values, field.ValuesY, writer);
        }
    }

    private static void WriteValues(double[] x, double[]? y, TextWriter writer)
    {
        for (int i = 0; i < x.Length; i++)
        {
            writer.Write(y is null ? Invariant($"{x[i]:G9}\n") : Invariant($"{x[i]:G9} {y[i]:G9} 0\n"));
        }
    }

    private static string Word(string name) => name.Replace(' ', '_');
}
