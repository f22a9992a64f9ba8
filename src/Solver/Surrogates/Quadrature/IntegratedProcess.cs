using System.Diagnostics;
using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Solver.Surrogates.Quadrature;

/// <summary>
/// Bayesian quadrature: the posterior of g(x) = E f(x + δ, ω) that follows from a squared-exponential process for f (Xie et
/// al., 2012, equations 3, 4 and 18). A design x is a point of the cube whose environmental coordinates are ignored.
/// </summary>
internal sealed class IntegratedProcess
{
    private const double LeastVariance = 1e-15;
    private readonly Func<double, InputLaw>[] lawAlong;
    private readonly InputLaw?[] environment;

    /// <summary>The environment's factor of each run's correlation with any design, and of that between two designs.</summary>
    private readonly double[] environmentWithRuns;
    private readonly double environmentWithItself = 1;

    public IntegratedProcess(GaussianProcess process, Axis[] axes)
    {
        Debug.Assert(process.Kernel.Shape == KernelShape.SquaredExponential);
        Process = process;
        lawAlong = [.. axes.Select((axis, j) => InputLaw.Along(axis, process.Kernel.LengthScales[j]))];
        environment = [.. axes.Select((axis, j) => axis.Parameter.Environment is null ? null : lawAlong[j](0))];
        DesignAxes = [.. Enumerable.Range(0, axes.Length).Where(j => environment[j] is null)];
        EnvironmentAxes = [.. Enumerable.Range(0, axes.Length).Except(DesignAxes)];
        environmentWithRuns = [.. process.Points.Rows.Select(run => Correlate(environment!, EnvironmentAxes, run))];
        foreach (InputLaw law in environment.OfType<InputLaw>())
        {
            environmentWithItself *= law.Correlate(law);
        }
    }

    public GaussianProcess Process { get; }

    public int[] DesignAxes { get; }

    public int[] EnvironmentAxes { get; }

    /// <summary>The product, over some axes, of the expected correlations with a point.</summary>
    public static double Correlate(InputLaw[] laws, int[] axes, ReadOnlySpan<double> point)
    {
        double product = 1;
        foreach (int j in axes)
        {
            product *= laws[j].Correlate(point[j]).Value;
        }

        return product;
    }

    /// <summary>The law of every coordinate when this design is built and used.</summary>
    public InputLaw[] LawsOf(ReadOnlySpan<double> design)
    {
        var laws = new InputLaw[design.Length];
        for (int j = 0; j < laws.Length; j++)
        {
            laws[j] = environment[j] ?? lawAlong[j](design[j]);
        }

        return laws;
    }

    /// <summary>The posterior mean of g and, unless the span is empty, its gradient.</summary>
    public double Mean(ReadOnlySpan<double> design, Span<double> gradient = default)
    {
        InputLaw[] laws = LawsOf(design);
        double mean = Trend(laws);
        TrendGradient(design, gradient);
        double[] logSlopes = new double[design.Length];
        for (int i = 0; i < Process.Points.Count; i++)
        {
            double term = Process.Weights[i] * environmentWithRuns[i];
            foreach (int j in DesignAxes)
            {
                (double value, _, double byDesign) = laws[j].Correlate(Process.Points[i][j]);
                term *= value;
                logSlopes[j] = value > 0 ? byDesign / value : 0;
            }

            mean += term;
            TensorPrimitives.MultiplyAdd(logSlopes.AsSpan(0, gradient.Length), term, gradient, gradient);
        }

        return mean;
    }

    /// <summary>The designs' means, and a column L⁻¹ S for each, where S holds its expected correlations with the runs.</summary>
    public (double[] Means, DenseMatrix Whitened) Whiten(InputLaw[][] designs)
    {
        var whitened = new DenseMatrix(Process.Points.Count, designs.Length);
        var means = new double[designs.Length];
        Process.Model.Team.For(designs.Length, (k, _) =>
        {
            Span<double> column = whitened.Column(k);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = Math.Max(environmentWithRuns[i] * Correlate(designs[k], DesignAxes, Process.Points[i]), 1e-50);
            }

            means[k] = Trend(designs[k]) + TensorPrimitives.Dot(column, Process.Weights);
        });
        Process.Model.Algebra.SolveTriangular(Side.Left, Op.None, Process.Factor, whitened);
        return (means, whitened);
    }

    public (double[] Means, double[] Variances) Predict(IEnumerable<double[]> designs)
    {
        InputLaw[][] laws = [.. designs.Select(design => LawsOf(design))];
        (double[] means, DenseMatrix whitened) = Whiten(laws);
        return (means, [.. laws.Select((own, k) => Process.Amplitude
            * Math.Max(PriorCorrelation(own, own) - TensorPrimitives.SumOfSquares<double>(whitened.Column(k)), LeastVariance))]);
    }

    /// <summary>The means and, in its lower triangle, their joint covariance.</summary>
    public (double[] Means, DenseMatrix Covariance) PredictJointly(IEnumerable<double[]> designs)
    {
        InputLaw[][] laws = [.. designs.Select(design => LawsOf(design))];
        (double[] means, DenseMatrix whitened) = Whiten(laws);
        var covariance = new DenseMatrix(laws.Length, laws.Length);
        Process.Model.Team.For(laws.Length, (column, _) =>
        {
            for (int row = column; row < laws.Length; row++)
            {
                covariance[row, column] = PriorCorrelation(laws[row], laws[column]);
            }
        });
        Process.Model.Algebra.RankUpdate(-Process.Amplitude, whitened, Op.Transpose, Process.Amplitude, covariance);
        return (means, covariance);
    }

    private double PriorCorrelation(InputLaw[] first, InputLaw[] second)
    {
        double product = environmentWithItself;
        foreach (int j in DesignAxes)
        {
            product *= first[j].Correlate(second[j]);
        }

        return product;
    }

    /// <summary>A trend is at most quadratic, so second differences over one standard deviation give its expectation exactly.</summary>
    private double Trend(InputLaw[] laws)
    {
        if (Process.Model.Trend <= Surrogates.Trend.Constant)
        {
            return Process.PriorMean(Process.Points[0]);
        }

        (double Mean, double Variance)[] moments = Array.ConvertAll(laws, law => law.Moments);
        double[] point = Array.ConvertAll(moments, moment => moment.Mean);
        double centre = Process.PriorMean(point), sum = centre;
        for (int j = 0; j < point.Length; j++)
        {
            foreach (int side in (ReadOnlySpan<int>)[-1, 1])
            {
                point[j] = moments[j].Mean + (side * Math.Sqrt(moments[j].Variance));
                sum += (Process.PriorMean(point) - centre) / 2;
            }

            point[j] = moments[j].Mean;
        }

        return sum;
    }

    /// <summary>By central differences, which are exact for a quadratic unless an error is added on a log scale.</summary>
    private void TrendGradient(ReadOnlySpan<double> design, Span<double> gradient)
    {
        const double Step = 1e-5;
        gradient.Clear();
        foreach (int j in gradient.IsEmpty || Process.Model.Trend <= Surrogates.Trend.Constant ? [] : DesignAxes)
        {
            double[] above = [.. design], below = [.. design];
            above[j] += Step;
            below[j] -= Step;
            gradient[j] = (Trend(LawsOf(above)) - Trend(LawsOf(below))) / (2 * Step);
        }
    }
}
