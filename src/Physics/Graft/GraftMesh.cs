using SimCoupledBO.Physics.Graft.Flow;
using SimCoupledBO.Physics.Graft.Meshes;
using static SimCoupledBO.Physics.Graft.GraftGeometry;

namespace SimCoupledBO.Physics.Graft;

/// <summary>The mesh of host and graft. Every design has the same topology, so the outputs vary smoothly.</summary>
internal sealed class GraftMesh
{
    // The shear is infinite at the mouths' corners, and the split of the flow converges only if the lines crowd there.
    private static readonly Func<double, double> TowardsCorners = Crowded(0.75);

    /// <summary>Meshes a design with this many elements across the host and the graft.</summary>
    public GraftMesh(GraftGeometry geometry, int across)
    {
        var builder = new MeshBuilder();
        double[][] pieces = HostPieces(geometry, across);
        Patch host = builder.Add(
            [GraftGeometry.Inlet, .. pieces.SelectMany(lines => lines.Skip(1))],
            MeshBuilder.Lines(-1, 1, across, TowardsCorners),
            (x, height) => new Point(x, height * geometry.Lumen(x)));
        Patch graft = builder.Add(
            MeshBuilder.Lines(0, 1, 7 * across, TowardsCorners),
            MeshBuilder.Lines(-Width / 2, Width / 2, across, TowardsCorners),
            (progress, offset) => geometry.GraftPoint(Arc(geometry, progress, offset), offset));
        Mesh = builder.Build();

        int Line(int piece) => pieces.Take(piece).Sum(lines => lines.Length - 1);
        Edge[] Roof(int from, int to) => host.Top(Line(from), Line(to));
        Edge[][] walls = [host.Bottom(), Roof(0, 1), Roof(2, 5), Roof(6, 7), graft.Bottom(), graft.Top()];
        Walls = Array.ConvertAll(walls, edges => new Wall(Mesh, edges));
        Inlet = host.Entry(0);
        Outlet = host.Exit(host.Columns - 1);
        GraftSection = graft.Exit(graft.Columns / 2);
    }

    public QuadMesh Mesh { get; }

    /// <summary>The floor, the three stretches of roof, and the graft's inner and outer walls.</summary>
    public Wall[] Walls { get; }

    public Wall Floor => Walls[0];

    public Edge[] Inlet { get; }

    public Edge[] Outlet { get; }

    /// <summary>A cut across the middle of the graft.</summary>
    public Edge[] GraftSection { get; }

    // The host is cut at the corners of the mouths and the ends of the stenosis, and its lines crowd towards the corners.
    private static double[][] HostPieces(GraftGeometry geometry, int across)
    {
        double proximal = HalfMouth(geometry.ProximalAngle), distal = HalfMouth(geometry.DistalAngle);
        double[] Piece(double from, double to, double share, Func<double, double> spacing) =>
            MeshBuilder.Lines(from, to, (int)(share * across), spacing);
        return
        [
            Piece(GraftGeometry.Inlet, -MouthCentre - proximal, 1, Shrinking(0.15)),
            Piece(-MouthCentre - proximal, -MouthCentre + proximal, 1, TowardsCorners),
            Piece(-MouthCentre + proximal, -StenosisHalfLength, 2, Growing(0.2)),
            Piece(-StenosisHalfLength, StenosisHalfLength, 2, Crowded(-0.2)),
            Piece(StenosisHalfLength, MouthCentre - distal, 2, Shrinking(0.2)),
            Piece(MouthCentre - distal, MouthCentre + distal, 1, TowardsCorners),
            Piece(MouthCentre + distal, GraftGeometry.Outlet, 2.5, Growing(0.1)),
        ];
    }

    // Shears the graft's cross lines near its ends until they lie in the host's roof.
    private static double Arc(GraftGeometry geometry, double progress, double offset) => (progress * geometry.Length)
        + (offset * ((Math.Pow(progress, 3) / Math.Tan(geometry.DistalAngle))
            - (Math.Pow(1 - progress, 3) / Math.Tan(geometry.ProximalAngle))));

    /// <summary>Elements at both ends are smaller than the mean by this fraction.</summary>
    private static Func<double, double> Crowded(double fraction) => t => t - (fraction * Math.Sin(Math.Tau * t) / Math.Tau);

    /// <summary>The first element has this fraction of the mean size.</summary>
    private static Func<double, double> Growing(double fraction) => t => t * double.Lerp(fraction, 1, t);

    /// <summary>The last element has this fraction of the mean size.</summary>
    private static Func<double, double> Shrinking(double fraction) => t => 1 - Growing(fraction)(1 - t);
}
