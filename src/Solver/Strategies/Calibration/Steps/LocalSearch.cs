using System.Numerics.Tensors;
using SimCoupledBO.Solver.Numerics;
using SimCoupledBO.Solver.Strategies.Calibration.Modelling;
using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Calibration.Steps;

/// <summary>One decision in the basin of the best run: go to the model's minimum, learn the slopes, or be done.</summary>
internal sealed class LocalSearch
{
    private readonly StudyContext context;
    private readonly StepLog log;
    private readonly OutputModel model;
    private readonly Trial anchor;
    private readonly TrustRegion region;
    private readonly SlopeErrors errors;
    private readonly Trial[] misses;
    private readonly double tolerance;

    public LocalSearch(OutputModel model, StepLog log)
    {
        (context, this.log, this.model, anchor) = (model.Context, log, model, model.Data.Anchor);
        (region, errors, misses) = (new TrustRegion(model), new SlopeErrors(model), log.Misses(anchor));
        tolerance = Math.Max(CalibrationStrategy.Tolerance, 1e-8 * region.ChiSquare);
    }

    /// <summary>The share of χ² that the step of <see cref="Next"/> is expected to remove, or to reveal as removable.</summary>
    public double Prospect { get; private set; }

    /// <summary>Null once the basin is finished.</summary>
    public Step? Next()
    {
        double radius = log.Radius(anchor);
        if (!anchor.IsFeasible)
        {
            Prospect = 1;
            return misses.Length < 3 && !IsAwaitingFit() ? region.Within(radius, FailureEdge.Near(context, anchor), 0) : null;
        }

        Trial[] idle = [.. log.SinceGain(tolerance).Where(trial => log[trial] is { Kind: not StepKind.None, Explores: false })];
        if (idle.Length > (3 * anchor.Unit.Length) + 10 + context.History.Pending.Count && !context.IsNoisy)
        {
            return null;
        }

        SmoothFunction? edge = FailureEdge.Near(context, anchor);
        Step? fit = Worthwhile(radius, edge);
        Prospect = (fit?.Note.Promise ?? 0) + (errors.HiddenGain / region.ChiSquare);
        if (fit is not null)
        {
            return IsAwaitingFit() ? Beside(fit) : IsMisled(fit) ? ForSlopes(radius, 2 * radius) ?? fit : fit;
        }

        if (edge is not null && !idle.Any(trial => log[trial].Kind == StepKind.Leap) && Worthwhile(4 * radius, null) is { } leap)
        {
            return leap with { Note = leap.Note with { Kind = StepKind.Leap, Radius = radius } };
        }

        return errors.HiddenGain > tolerance * 0.3 || errors.RelativeError > 0.05 ? ForSlopes(radius, 0.3) : null;
    }

    private bool IsAwaitingFit() => context.History.Pending.Any(trial => log[trial] is { Kind: StepKind.Fit } note && note.Anchor == anchor.Id);

    /// <summary>A step that promises more than the tolerance, with less caution or more room if it takes that.</summary>
    private Step? Worthwhile(double radius, SmoothFunction? edge)
    {
        bool Suffices(Step? step) => step?.Note.Promise * region.ChiSquare > tolerance;
        Step? step = region.Within(radius, edge, 0.1);
        step = Suffices(step) ? step : region.Within(radius, edge, 0);
        for (; !Suffices(step) && step?.Note.Length > 0.9 * radius && radius < 1 && misses.Length < 6; radius *= 3)
        {
            step = region.Within(3 * radius, edge, 0);
        }

        return Suffices(step) ? step : null;
    }

    /// <summary>Whether steps keep missing, and poor slopes are the likely cause.</summary>
    private bool IsMisled(Step fit) => misses.Reverse().TakeWhile(trial => log[trial].Kind == StepKind.Fit).Count(trial => trial.State == TrialState.Completed) >= 3
        && errors.HiddenGain > 0.5 * fit.Note.Promise * region.ChiSquare;

    /// <summary>
    /// The run that most improves the slopes. Of those nearly as good it takes the farthest, since rounding and small jumps
    /// in the outputs, which the model may not have met yet, spoil a short step.
    /// </summary>
    private Step? ForSlopes(double radius, double longest)
    {
        var options = new List<(double[] Unit, double Benefit, double Length)>();
        SmoothFunction? edge = FailureEdge.Near(context, anchor);
        foreach (double[] direction in errors.WeakDirections())
        {
            double size = Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction));
            for (double length = context.IsNoisy ? 0.3 : Math.Min(longest, 0.3); length > 1e-6 && size > 0; length /= 2.5)
            {
                options.AddRange(((double[])[length, -length]).Select(signed => anchor.Unit.Zip(direction, (u, v) => u + (signed * v / size)).ToArray())
                    .Where(unit => IsOpen(unit, edge)).Select(unit => (unit, errors.Benefit(unit), length)));
            }
        }

        double most = options.Select(option => option.Benefit).Where(double.IsFinite).DefaultIfEmpty().Max();
        return most > (context.IsNoisy ? 0 : Math.Min(0.05, 0.3 / anchor.Unit.Length))
            && options.Where(option => option.Benefit >= 0.9 * most).MaxBy(option => (option.Length, option.Benefit)) is var chosen
            ? new Step(chosen.Unit, new StepNote(StepKind.Slope, anchor.Id, radius, chosen.Length))
            : null;
    }

    /// <summary>While the model's minimum is being run, other workers measure the slopes that the step after it will need.</summary>
    private Step? Beside(Step fit)
    {
        RandomSource random = context.Random(RandomPurpose.Algorithm, context.History.Count);
        double reach = 0.3 * Math.Max(fit.Note.Length, 1e-6);
        double[]? Draw()
        {
            double[] unit = [.. fit.Unit.Select((u, j) => context.Space.Categorical[j] ? u : u + (reach * random.NextNormal()))];
            return IsOpen(unit, null) ? unit : null;
        }

        double Worth(double[] unit) => model.At(unit) is var forecast ? model.DoubtAt(forecast).Variance / Math.Pow(forecast.ChiSquare + 1e-9, 0.5) : 0;
        return Enumerable.Range(0, 64).Select(_ => Draw()).OfType<double[]>().MaxBy(Worth) is { } unit
            ? new Step(unit, new StepNote(StepKind.Slope, anchor.Id, fit.Note.Radius))
            : ForSlopes(fit.Note.Radius, 0.3);
    }

    /// <summary>Repairs a point, and tells whether it is new and unlikely to fail.</summary>
    private bool IsOpen(double[] unit, SmoothFunction? edge) => context.Space.TryRepair(unit) && !context.History.Repeats(unit)
        && !(edge?.Invoke(unit, new double[unit.Length]) > 0)
        && !misses.Any(miss => miss.State == TrialState.Failed
            && context.Space.SquaredDistance(unit, miss.Unit) < 0.1 * context.Space.SquaredDistance(unit, anchor.Unit));
}
