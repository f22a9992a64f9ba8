using System.Diagnostics;
using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Solver.Surrogates.Quadrature;

/// <summary>Designs, in the form from which their covariances follow by products of columns.</summary>
/// <param name="Laws">Of each design's coordinates.</param>
/// <param name="Means">The posterior means.</param>
/// <param name="WithRuns">A column L⁻¹ S for each design, where S holds its expected correlations with the runs.</param>
/// <param name="OfTrend">A column for each design from <see cref="TrendUncertainty"/>; null where the trend is a constant.</param>
internal sealed record WhitenedDesigns(InputLaw[][] Laws, double[] Means, DenseMatrix WithRuns, DenseMatrix? OfTrend);

/// <summary>
/// Bayesian quadrature: the posterior of g(x) = E f(x + δ, ω) that follows from a squared-exponential process for f (Xie et
/// al., 2012, equations 3, 4 and 18). A design x is a point of the cube whose environmental coordinates are ignored.
/// </summary>
internal sealed class IntegratedProcess
{
    private const double LeastVariance = 1e-15;
    private readonly Func<double, InputLaw>[] lawAlong;
    private readonly InputLaw?[] environment;
    private readonly double[]?[] environmentMoments;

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

        // A constant is known well enough to be taken at its estimate, as in the paper. Further terms are not, and the
        // likelihood, which ignores that they were fitted, understates the amplitude.
        int terms = process.Basis.Count, count = process.Points.Count;
        environmentMoments = [.. environment.Select(law => law?.Nodes.Moments(0.5))];
        Trend = terms > 1 ? new TrendUncertainty(process.Factor, process.Basis, process.Points, process.Model.Algebra) : null;
        Amplitude = process.Amplitude * (terms > 1 ? (double)count / (count - terms) : 1);
    }

    public GaussianProcess Process { get; }

    /// <summary>What turns correlations into covariances.</summary>
    public double Amplitude { get; }

    /// <summary>Null where the trend is a constant.</summary>
    public TrendUncertainty? Trend { get; }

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
        double mean = ExpectedTrend(laws);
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

    public WhitenedDesigns Whiten(IEnumerable<double[]> designs)
    {
        InputLaw[][] laws = [.. designs.Select(design => LawsOf(design))];
        DenseMatrix withRuns = new(Process.Points.Count, laws.Length), terms = new(Process.Basis.Count, laws.Length);
        var means = new double[laws.Length];
        Process.Model.Team.For(laws.Length, (k, _) =>
        {
            Span<double> column = withRuns.Column(k);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = Math.Max(environmentWithRuns[i] * Correlate(laws[k], DesignAxes, Process.Points[i]), 1e-50);
            }

            means[k] = ExpectedTrend(laws[k], terms.Column(k)) + TensorPrimitives.Dot(column, Process.Weights);
        });
        Process.Model.Algebra.SolveTriangular(Side.Left, Op.None, Process.Factor, withRuns);
        Trend?.Whiten(terms, withRuns);
        return new WhitenedDesigns(laws, means, withRuns, Trend is null ? null : terms);
    }

    public (double[] Means, double[] Variances) Predict(IEnumerable<double[]> designs)
    {
        (InputLaw[][] laws, double[] means, DenseMatrix withRuns, DenseMatrix? ofTrend) = Whiten(designs);
        double Squares(DenseMatrix? columns, int k) => columns is null ? 0 : TensorPrimitives.SumOfSquares<double>(columns.Column(k));
        return (means, [.. laws.Select((own, k) =>
            Amplitude * Math.Max(PriorCorrelation(own, own) - Squares(withRuns, k) + Squares(ofTrend, k), LeastVariance))]);
    }

    /// <summary>The means and, in its lower triangle, their joint covariance.</summary>
    public (double[] Means, DenseMatrix Covariance) PredictJointly(IEnumerable<double[]> designs)
    {
        (InputLaw[][] laws, double[] means, DenseMatrix withRuns, DenseMatrix? ofTrend) = Whiten(designs);
        var covariance = new DenseMatrix(laws.Length, laws.Length);
        Process.Model.Team.For(laws.Length, (column, _) =>
        {
            for (int row = column; row < laws.Length; row++)
            {
                covariance[row, column] = PriorCorrelation(laws[row], laws[column]);
            }
        });
        Process.Model.Algebra.RankUpdate(-Amplitude, withRuns, Op.Transpose, Amplitude, covariance);
        if (ofTrend is not null)
        {
            Process.Model.Algebra.RankUpdate(Amplitude, ofTrend, Op.Transpose, 1, covariance);
        }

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

    /// <summary>Unless the span is empty, it receives the expectation of each term.</summary>
    private double ExpectedTrend(InputLaw[] laws, Span<double> terms = default)
    {
        double[][] moments = Trend is null ? [] : [.. laws.Select((law, j) => environmentMoments[j] ?? law.Nodes.Moments(0.5))];
        double sum = 0;
        for (int k = 0; k < Process.Basis.Count; k++)
        {
            double term = Process.Basis.ExpectedTerm(k, moments);
            sum += Process.Coefficients[k] * term;
            if (!terms.IsEmpty)
            {
                terms[k] = term;
            }
        }

        return sum;
    }

    /// <summary>By central differences, which for so low a degree are good to ten digits.</summary>
    private void TrendGradient(ReadOnlySpan<double> design, Span<double> gradient)
    {
        const double Step = 1e-5;
        gradient.Clear();
        foreach (int j in gradient.IsEmpty || Trend is null ? [] : DesignAxes)
        {
            double[] above = [.. design], below = [.. design];
            above[j] += Step;
            below[j] -= Step;
            gradient[j] = (ExpectedTrend(LawsOf(above)) - ExpectedTrend(LawsOf(below))) / (2 * Step);
        }
    }
}
