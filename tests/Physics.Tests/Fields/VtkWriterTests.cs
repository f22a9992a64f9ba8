using SimCoupledBO.Physics.Fields;

namespace SimCoupledBO.Physics.Tests.Fields;

public class VtkWriterTests
{
    [Fact]
    public void WritesMeshFieldsAndMarkers()
    {
        Field[] fields =
        [
            new(new("k", "mD", "Permeability"), FieldLocation.Cells, [1.5, 2e-7]),
            new(new("flow rate", "m/s", "Flow"), FieldLocation.Points, [1, 2, 3, 4, 5, 6], [0, 0, 0, -1, -1, -1]),
        ];
        using var text = new StringWriter();
        VtkWriter.Write(new FieldSet(PlanarMesh.Grid(2, 1, 0.5, 3, "m"), fields, [new("well", 0.25, 1.5)]), text);
        Assert.Equal(
            "# vtk DataFile Version 3.0|SimCoupledBO, lengths in m|ASCII|DATASET UNSTRUCTURED_GRID|"
            + "FIELD markers 1|well 3 1 double|0.25 1.5 0|POINTS 6 double|0 0 0|0.5 0 0|1 0 0|0 3 0|0.5 3 0|1 3 0|"
            + "CELLS 2 10|4 0 1 4 3|4 1 2 5 4|CELL_TYPES 2|9|9|CELL_DATA 2|FIELD fields 1|k 1 2 double|1.5|2E-07|"
            + "POINT_DATA 6|FIELD fields 1|flow_rate 3 6 double|1 0 0|2 0 0|3 0 0|4 -1 0|5 -1 0|6 -1 0|",
            text.ToString().Replace('\n', '|'));
    }
}
