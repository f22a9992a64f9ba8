using System.Numerics;

namespace SimCoupledBO.Physics.Reservoir;

/// <summary>
/// Exact samples, at the cell centres, of a field with unit variance and the correlation exp(−√((dx/ℓx)² + (dy/ℓy)²)).
/// By circulant embedding (Dietrich and Newsam 1997): on a torus that is large enough the Fourier modes are independent.
/// </summary>
internal sealed class GaussianField
{
    private const int LargestTorus = 1 << 22;

    private static GaussianField? latest;

    private readonly (Grid Grid, double LengthX, double LengthY) shape;
    private readonly int width, height;
    private readonly double[] amplitudes;

    private GaussianField(Grid grid, double lengthX, double lengthY)
    {
        shape = (grid, lengthX, lengthY);
        width = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, 2 * (grid.Nx - 1)));
        height = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, 2 * (grid.Ny - 1)));
        double[] eigenvalues;
        while ((eigenvalues = Eigenvalues()).Min() < -1e-9)
        {
            bool widen = width * grid.Dx / lengthX < height * grid.Dy / lengthY;
            (width, height) = widen ? (2 * width, height) : (width, 2 * height);
            if (width * height > LargestTorus)
            {
                throw new ModelInputException(FormattableString.Invariant(
                    $"field_length = {lengthX} m is too long for cells this small to be sampled exactly. Shorten it."));
            }
        }

        SmallestEigenvalue = eigenvalues.Min();
        amplitudes = [.. eigenvalues.Select(value => Math.Sqrt(Math.Max(0, value) / eigenvalues.Length))];
    }

    public double SmallestEigenvalue { get; }

    /// <summary>The runs of a study mostly share one shape, so the latest is kept.</summary>
    public static GaussianField For(Grid grid, double lengthX, double lengthY) =>
        latest is { } known && known.shape == (grid, lengthX, lengthY) ? known : latest = new(grid, lengthX, lengthY);

    public double[] Sample(NormalSource normals) => Transform(shape.Grid.Nx, shape.Grid.Ny, (a, b) =>
    {
        (double re, double im) = normals.NextPair();
        return new Complex(re, im) * amplitudes[a + (width * b)];
    });

    private double[] Eigenvalues() => Transform(width, height, (a, b) => Math.Exp(-double.Hypot(
        Math.Min(a, width - a) * shape.Grid.Dx / shape.LengthX, Math.Min(b, height - b) * shape.Grid.Dy / shape.LengthY)));

    /// <summary>The real part of the torus's Fourier transform, cut to nx × ny.</summary>
    private double[] Transform(int nx, int ny, Func<int, int, Complex> value)
    {
        var row = new Complex[width];
        Complex[][] columns = [.. Enumerable.Range(0, nx).Select(_ => new Complex[height])];
        for (int b = 0; b < height; b++)
        {
            for (int a = 0; a < width; a++)
            {
                row[a] = value(a, b);
            }

            SerialFourier.Forward(row);
            for (int i = 0; i < nx; i++)
            {
                columns[i][b] = row[i];
            }
        }

        Array.ForEach(columns, SerialFourier.Forward);
        return [.. Enumerable.Range(0, nx * ny).Select(cell => columns[cell % nx][cell / nx].Real)];
    }
}
