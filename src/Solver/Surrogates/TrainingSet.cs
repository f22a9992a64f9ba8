using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Solver.Surrogates;

/// <summary>What a Gaussian process learns from. The values should be of order one.</summary>
internal sealed record TrainingSet(PointSet Points, double[] Values)
{
    /// <summary>The known noise variance of each value.</summary>
    public double[]? KnownVariances { get; init; }

    /// <summary>Each value's multiple of the common noise variance, where that is not 1 throughout.</summary>
    public double[]? NoiseShares { get; init; }

    public int Count => Points.Count;
}

/// <summary>The fitted constants of a Gaussian process.</summary>
/// <param name="LengthScales">In units of the cube.</param>
/// <param name="Amplitude">The prior variance.</param>
/// <param name="NoiseVariance">The common noise variance, on top of any known ones.</param>
internal sealed record Hyperparameters(double[] LengthScales, double Amplitude, double NoiseVariance);

/// <summary>The fixed choices behind a Gaussian process, and the means to compute it.</summary>
internal sealed record ProcessModel(KernelShape Shape, bool[] Categorical, ILinearAlgebra Algebra, WorkerTeam Team)
{
    public Trend Trend { get; init; } = Trend.Constant;

    /// <summary>Added to the diagonal, as a share of the amplitude, so that close points do not make it singular.</summary>
    public double Nugget { get; init; } = 1e-10;

    public int Dimension => Categorical.Length;

    public Kernel KernelWith(double[] lengthScales) =>
        Shape.IsAdditive ? new AdditiveKernel(lengthScales, Categorical) : new Kernel(Shape, lengthScales, Categorical);
}
