using SimCoupledBO.Physics.Graft;
using SimCoupledBO.Physics.Graft.Flow;
using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Tests.Graft;

public class GraftMeshTests
{
    [Fact]
    public void TheNominalDesignHasItsKnownLengthsAndArea()
    {
        var geometry = new GraftGeometry(Math.PI / 4, Math.PI / 4, 0.05);
        var mesh = new GraftMesh(geometry, Resolution.Fast.Across);
        Assert.Equal(4.45403, geometry.Length, 1e-5);
        Assert.Equal(25.4667, mesh.Walls.Sum(wall => wall.Integrate(_ => 1)), 1e-3);
        Assert.Equal(5.12161, EnclosedArea(mesh), 1e-4);
    }

    [Fact]
    public void EveryValidDesignGivesOneUnfoldedClosedMesh()
    {
        double[] angles = [20, 33, 60, 90];
        foreach (int across in new[] { 3, 4, 8 })
        {
            var designs = from proximal in angles
                          from distal in angles
                          from throat in new[] { 0.035, 0.065 }
                          select (new GraftGeometry(proximal * Math.PI / 180, distal * Math.PI / 180, throat), throat);
            int[]? first = null;
            foreach ((GraftGeometry geometry, double throat) in designs)
            {
                var mesh = new GraftMesh(geometry, across);
                _ = new ElementBatches(mesh.Mesh);
                Assert.True(mesh.Mesh.Connectivity.AsSpan().SequenceEqual(first ??= mesh.Mesh.Connectivity));
                Assert.Equal((8.8 * 0.4) - (1.2 * (0.2 - throat)) + (0.4 * geometry.Length), EnclosedArea(mesh), 0.003);
            }
        }
    }

    [Fact]
    public void AFoldedMeshIsRefused()
    {
        var builder = new MeshBuilder();
        builder.Add([0, 1], [0, 1], (x, y) => new Point(x, -y));
        Assert.Throws<ArgumentException>(() => new ElementBatches(builder.Build()));
    }

    // By Green's theorem, so that a missing or reversed wall shows.
    private static double EnclosedArea(GraftMesh mesh) => mesh.Walls.SelectMany(wall => wall.Edges)
        .Concat(mesh.Inlet).Concat(mesh.Outlet)
        .Sum(edge => Enumerable.Range(0, 3).Sum(k => mesh.Mesh.Points[edge[k]].Cross(edge.Share(mesh.Mesh.Points, k)) / 2));
}
