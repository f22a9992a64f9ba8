namespace SimCoupledBO.Physics.Reservoir;

/// <summary>The independent uses of one seed.</summary>
internal enum Draw
{
    Field = 1,
    Price = 2,
    LookAlike = 3,
}

/// <summary>
/// Standard normal numbers by SplitMix64 and the polar method. The libraries' generators take 32-bit seeds, and a
/// realization must stay the same in every release.
/// </summary>
internal sealed class NormalSource(ulong seed, Draw use)
{
    private ulong state = Mix(Mix(seed) + (ulong)use);

    public (double First, double Second) NextPair()
    {
        while (true)
        {
            double u = NextSigned(), v = NextSigned(), square = (u * u) + (v * v);
            if (square is > 0 and < 1)
            {
                double factor = Math.Sqrt(-2 * Math.Log(square) / square);
                return (u * factor, v * factor);
            }
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private double NextSigned() => ((long)Mix(state += 0x9E3779B97F4A7C15) >> 11) / (double)(1L << 52);
}
