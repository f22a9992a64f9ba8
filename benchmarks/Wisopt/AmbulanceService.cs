using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Benchmarks.Wisopt;

/// <summary>Five ambulances in a square city, with the defaults of SimOpt's problem AMBULANCE-1. Times are in minutes.</summary>
internal static class AmbulanceService
{
    private const double DayLength = 1440;

    public static double Mean(IReadOnlyList<double> freeBases, int days) =>
        Enumerable.Range(0, days).Average(day => Day(freeBases, new RandomSource(-1, day)));

    /// <summary>The mean response of the calls dispatched in one day.</summary>
    public static double Day(IReadOnlyList<double> freeBases, RandomSource random)
    {
        (double X, double Y)[] bases = [(15, 15), (5, 15), (5, 5), (freeBases[0], freeBases[1]), (freeBases[2], freeBases[3])];
        var homeAt = new double[bases.Length];
        double Exponential() => -10 * Math.Log(1 - random.NextDouble());
        double clock = 0, total = 0;
        for (int calls = 0; ; calls++)
        {
            clock += Exponential();
            (double x, double y, double scene) =
                (20 * Math.Sqrt(random.NextDouble()), 20 * Math.Sqrt(random.NextDouble()), Exponential());

            // Calls are served in order, so each takes whoever can leave first, and of those the nearest.
            (double Leaves, double Drive, int Base) first = (double.PositiveInfinity, 0, 0);
            for (int i = 0; i < bases.Length; i++)
            {
                (double, double, int) offer =
                    (Math.Max(clock, homeAt[i]), Math.Abs(x - bases[i].X) + Math.Abs(y - bases[i].Y), i);
                first = offer.CompareTo(first) < 0 ? offer : first;
            }

            if (first.Leaves >= DayLength)
            {
                return total / calls;
            }

            total += first.Leaves - clock + first.Drive;
            homeAt[first.Base] = first.Leaves + (2 * first.Drive) + scene;
        }
    }
}
