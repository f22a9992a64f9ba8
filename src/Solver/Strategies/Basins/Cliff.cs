namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>Finds costs that are a penalty rather than a measurement, such as 999 or 1e30 returned for a bad design.</summary>
internal static class Cliff
{
    /// <summary>The greatest cost below the cliff, or +∞ where there is no cliff.</summary>
    /// <param name="costs">In increasing order.</param>
    public static double Foot(double[] costs)
    {
        for (int i = 2; i < costs.Length - 1; i++)
        {
            double below = (costs[i] / 2) - (costs[0] / 2), gap = (costs[i + 1] / 2) - (costs[i] / 2);
            bool isPlateau = i < costs.Length - 2 && costs[i + 1] == costs[^1];
            if (below > 0 && (isPlateau ? gap > 10 * below : gap > 1e6 * below && 2 * i >= costs.Length))
            {
                return costs[i];
            }
        }

        return double.PositiveInfinity;
    }
}
