using System.Diagnostics;
using System.Numerics.Tensors;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Spaces;

namespace SimCoupledBO.Solver.Surrogates.Quadrature;

/// <summary>Designs, in the form from which their covariances follow by products of columns.</summary>
/// <param name="Laws">Of each design's coordinates.</param>
/// <param name="Means">The posterior means.</param>
/// <param name="WithRuns">A column L⁻¹ S for each design, where S holds its expected correlations with the runs.</param>
/// <param name="OfTrend">A column for each design from <see cref="TrendUncertainty"/>; null for a constant trend.</param>
internal sealed record WhitenedDesigns(InputLaw[][] Laws, double[] Means, DenseMatrix WithRuns, DenseMatrix? OfTrend);

/// <summary>
/// Bayesian quadrature: the posterior of g(x) = E f(x + δ, ω) that follows from a squared-exponential process for f (Xie et
/// al., 2012, equations 3, 4 and 18). A design x is a point of the cube whose environmental coordinates are ignored.
/// With aversion to risk, g is the certainty equivalent instead, and its posterior is right to first order.
/// </summary>
internal sealed class IntegratedProcess
{
    private const double LeastVariance = 1e-15;
    private readonly Func<double, InputLaw>[] lawAlong;
    private readonly RiskPremium? risk;
    private readonly int[] designAxes;

    /// <summary>The laws that all designs share. Aversion to risk weighs the environment differently for each.</summary>
    private readonly InputLaw?[] environment;
    private readonly double[]?[] environmentMoments;

    /// <summary>The environment's factor of each run's correlation with any design, and of that between two designs.</summary>
    private readonly double[] environmentWithRuns;
    private readonly double environmentWithItself = 1;

    public IntegratedProcess(GaussianProcess process, Axis[] axes, double aversion = 0, double widening = 1)
    {
        Debug.Assert(process.Kernel.Shape == KernelShape.SquaredExponential);
        Process = process;
        lawAlong = [.. axes.Select((axis, j) => InputLaw.Along(axis, process.Kernel.LengthScales[j]))];
        risk = aversion > 0 ? new RiskPremium(process, axes, aversion) : null;
        designAxes = [.. Enumerable.Range(0, axes.Length).Where(j => axes[j].Parameter.Environment is null)];
        environment = [.. axes.Select((_, j) => risk is not null || designAxes.Contains(j) ? null : lawAlong[j](0))];
        OwnAxes = [.. Enumerable.Range(0, axes.Length).Where(j => environment[j] is null)];
        SharedAxes = [.. Enumerable.Range(0, axes.Length).Except(OwnAxes)];
        environmentWithRuns = [.. process.Points.Rows.Select(run => Correlate(environment!, SharedAxes, run))];
        foreach (InputLaw law in environment.OfType<InputLaw>())
        {
            environmentWithItself *= law.Correlate(law);
        }

        // A constant is known well enough to be taken at its estimate, as in the paper. Further terms are not, and the
        // likelihood, which ignores that they were fitted, understates the amplitude.
        int terms = process.Basis.Count, count = process.Points.Count;
        environmentMoments = [.. environment.Select(law => law?.Nodes.Moments(0.5))];
        Trend = terms > 1 ? new TrendUncertainty(process.Factor, process.Basis, process.Points, process.Model.Algebra) : null;
        Amplitude = widening * process.Amplitude * (terms > 1 ? (double)count / (count - terms) : 1);
    }

    public GaussianProcess Process { get; }

    /// <summary>What turns correlations into covariances.</summary>
    public double Amplitude { get; }

    /// <summary>Null where the trend is a constant.</summary>
    public TrendUncertainty? Trend { get; }

    /// <summary>The axes whose laws differ between designs.</summary>
    public int[] OwnAxes { get; }

    public int[] SharedAxes { get; }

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
        // The trend and the premium are cheap and smooth, so central differences give their gradient to ten digits.
        const double Step = 1e-5;
        gradient.Clear();
        foreach (int j in gradient.IsEmpty || (Trend is null && risk is null) ? [] : designAxes)
        {
            double[] above = [.. design], below = [.. design];
            above[j] += Step;
            below[j] -= Step;
            gradient[j] = (TrendAndPremium(above) - TrendAndPremium(below)) / (2 * Step);
        }

        return TrendAndPremium([.. design]) + FromRuns(LawsOf(design), gradient);
    }

    public WhitenedDesigns Whiten(IEnumerable<double[]> designs)
    {
        double[][] points = [.. designs];
        InputLaw[][] laws = Array.ConvertAll(points, design => LawsOf(design));
        DenseMatrix withRuns = new(Process.Points.Count, laws.Length), terms = new(Process.Basis.Count, laws.Length);
        var means = new double[laws.Length];
        Process.Model.Team.For(laws.Length, (k, _) =>
        {
            double? averse = null;
            if (risk is not null)
            {
                double neutral = ExpectedTrend(laws[k]) + FromRuns(laws[k], default);
                (double premium, laws[k]) = risk.At(points[k], laws[k]);
                averse = neutral + premium;
            }

            Span<double> column = withRuns.Column(k);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = Math.Max(environmentWithRuns[i] * Correlate(laws[k], OwnAxes, Process.Points[i]), 1e-50);
            }

            double trend = ExpectedTrend(laws[k], terms.Column(k));
            means[k] = averse ?? (trend + TensorPrimitives.Dot(column, Process.Weights));
        });
        Process.Model.Algebra.SolveTriangular(Side.Left, Op.None, Process.Factor, withRuns);
        Trend?.Whiten(terms, withRuns);
        return new WhitenedDesigns(laws, means, withRuns, Trend is null ? null : terms);
    }

    public (double[] Means, double[] Variances) Predict(IEnumerable<double[]> designs)
    {
        (InputLaw[][] laws, double[] means, DenseMatrix withRuns, DenseMatrix? ofTrend) = Whiten(designs);
        double Squares(DenseMatrix? columns, int k) => columns is null
            ? 0
            : TensorPrimitives.SumOfSquares<double>(columns.Column(k));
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
        foreach (int j in OwnAxes)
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

    private double TrendAndPremium(double[] design)
    {
        InputLaw[] laws = LawsOf(design);
        return ExpectedTrend(laws) + (risk?.At(design, laws).Premium ?? 0);
    }

    /// <summary>The runs' part of the expectation. Its gradient is added to the span, unless that is empty.</summary>
    private double FromRuns(InputLaw[] laws, Span<double> gradient)
    {
        double sum = 0;
        var logSlopes = new double[laws.Length];
        for (int i = 0; i < Process.Points.Count; i++)
        {
            double term = Process.Weights[i] * environmentWithRuns[i];
            foreach (int j in OwnAxes)
            {
                (double value, _, double byDesign) = laws[j].Correlate(Process.Points[i][j]);
                term *= value;
                logSlopes[j] = value > 0 ? byDesign / value : 0;
            }

            sum += term;
            foreach (int j in gradient.IsEmpty ? [] : designAxes)
            {
                gradient[j] += term * logSlopes[j];
            }
        }

        return sum;
    }
}
