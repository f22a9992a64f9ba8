using System.Numerics;

namespace SimCoupledBO.Solver.Numerics;

/// <summary>
/// xoshiro256** (Blackman and Vigna, 2021). System.Random does not promise the same sequence in every release, and a
/// resumed study needs that.
/// </summary>
internal sealed class RandomSource
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong s0, s1, s2, s3;
    private double spareNormal = double.NaN;

    /// <summary>Streams of one seed are independent, so no generator state is ever stored.</summary>
    public RandomSource(long seed, long stream = 0)
    {
        ulong key = Mix(Mix((ulong)seed + Golden) ^ (ulong)stream);
        s0 = Mix(key += Golden);
        s1 = Mix(key += Golden);
        s2 = Mix(key += Golden);
        s3 = Mix(key + Golden);
    }

    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s1 * 5, 7) * 9;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform on 0 … count − 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public double NextNormal()
    {
        if (!double.IsNaN(spareNormal))
        {
            double spare = spareNormal;
            spareNormal = double.NaN;
            return spare;
        }

        double u, v, radius;
        do
        {
            u = (2 * NextDouble()) - 1;
            v = (2 * NextDouble()) - 1;
            radius = (u * u) + (v * v);
        }
        while (radius is >= 1 or 0);
        double factor = Math.Sqrt(-2 * Math.Log(radius) / radius);
        spareNormal = v * factor;
        return u * factor;
    }

    /// <summary>Uniform in the unit cube.</summary>
    public double[] NextPoint(int dimension)
    {
        var point = new double[dimension];
        for (int j = 0; j < dimension; j++)
        {
            point[j] = NextDouble();
        }

        return point;
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
