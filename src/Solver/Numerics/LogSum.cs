using System.Numerics.Tensors;

namespace SimCoupledBO.Solver.Numerics;

/// <summary>Sums of terms that are known by their logarithms, and may all be far too small for a double.</summary>
internal static class LogSum
{
    /// <summary>Returns the log of the sum and, if that is finite, replaces each logarithm by its term's share.</summary>
    public static double Normalize(Span<double> logs)
    {
        double largest = logs.IsEmpty ? double.NegativeInfinity : TensorPrimitives.Max<double>(logs), sum = 0;
        if (!double.IsFinite(largest))
        {
            return largest;
        }

        foreach (ref double term in logs)
        {
            term = Math.Exp(term - largest);
            sum += term;
        }

        TensorPrimitives.Divide(logs, sum, logs);
        return largest + Math.Log(sum);
    }
}
