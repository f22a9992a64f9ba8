using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Graft;

/// <summary>
/// A straight host artery with a cosine stenosis, and a graft over it: a rising leg, a bend, a level top, a bend and a
/// descending leg. Lengths are in cm, and angles in radians from the host's axis.
/// </summary>
internal sealed class GraftGeometry
{
    public const double HalfHeight = 0.2;
    public const double Inlet = -3.6;
    public const double Outlet = 5.2;
    public const double StenosisHalfLength = 0.6;
    public const double MouthCentre = 2;
    public const double Width = 0.4;

    private const double Rise = 0.6;
    private const double BendRadius = 0.5;

    private readonly double throat;
    private readonly double firstBendX;

    // The arc lengths along the graft's axis at which each bend starts and ends.
    private readonly (double Start, double End) firstBend;
    private readonly (double Start, double End) secondBend;

    public GraftGeometry(double proximalAngle, double distalAngle, double throat)
    {
        ProximalAngle = proximalAngle;
        DistalAngle = distalAngle;
        this.throat = throat;
        firstBendX = BendOffset(proximalAngle) - MouthCentre;
        double top = MouthCentre - BendOffset(distalAngle) - firstBendX;
        firstBend = (Leg(proximalAngle), Leg(proximalAngle) + (BendRadius * proximalAngle));
        secondBend = (firstBend.End + top, firstBend.End + top + (BendRadius * distalAngle));
        Length = secondBend.End + Leg(distalAngle);
    }

    public double ProximalAngle { get; }

    public double DistalAngle { get; }

    /// <summary>The length of the graft's axis.</summary>
    public double Length { get; }

    /// <summary>Half the length of roof that a leg at this angle opens.</summary>
    public static double HalfMouth(double angle) => 0.5 * Width / Math.Sin(angle);

    /// <summary>The host's half-height.</summary>
    public double Lumen(double x) => Math.Abs(x) >= StenosisHalfLength
        ? HalfHeight
        : double.Lerp(HalfHeight, throat, 0.5 * (1 + Math.Cos(Math.PI * x / StenosisHalfLength)));

    /// <summary>The point of the graft at an arc length along its axis, and an offset towards its outer wall.</summary>
    public Point GraftPoint(double arc, double offset)
    {
        double turned = Math.Clamp(arc, firstBend.Start, firstBend.End) - firstBend.Start
            + Math.Clamp(arc, secondBend.Start, secondBend.End) - secondBend.Start;
        (double sin, double cos) = Math.SinCos(ProximalAngle - (turned / BendRadius));
        double level = Math.Clamp(arc, firstBend.End, secondBend.Start) - firstBend.End;
        double straight = arc - Math.Clamp(arc, firstBend.Start, secondBend.End);
        var centre = new Point(firstBendX + level, HalfHeight + Rise - BendRadius);
        return centre + ((BendRadius + offset) * new Point(-sin, cos)) + (straight * new Point(cos, sin));
    }

    private static double Leg(double angle) => (Rise / Math.Sin(angle)) - (BendRadius * Math.Tan(angle / 2));

    // How far inwards of its mouth a bend's centre lies.
    private static double BendOffset(double angle) => (Rise / Math.Tan(angle)) + (BendRadius * Math.Tan(angle / 2));
}
