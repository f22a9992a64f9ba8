namespace SimCoupledBO.Physics.Graft.Meshes;

/// <summary>Quadratic interpolation through nodes 0, 1 and 2 at -1, 0 and 1, and the rules that integrate it.</summary>
internal static class Quadratic
{
    public static ReadOnlySpan<double> GaussPoints => [-0.7745966692414834, 0, 0.7745966692414834];

    public static ReadOnlySpan<double> GaussWeights => [5.0 / 9, 8.0 / 9, 5.0 / 9];

    public static ReadOnlySpan<double> SimpsonWeights => [1.0 / 3, 4.0 / 3, 1.0 / 3];

    public static double Shape(int node, double t) => node == 1 ? 1 - (t * t) : 0.5 * t * (t + node - 1);

    public static double Slope(int node, double t) => node == 1 ? -2 * t : t + (0.5 * (node - 1));
}
