using SimCoupledBO.Solver.Studies;

namespace SimCoupledBO.Solver.Strategies.Basins;

/// <summary>Where the search stands among the basins. It passes from proposal to proposal in the memo.</summary>
internal sealed class Itinerary
{
    public Itinerary(double[] section, History history)
    {
        Trial? Run(double id) =>
            id >= 1 && id <= history.Count && history.Trials[(int)id - 1] is { IsFeasible: true } run ? run : null;

        if (section is [var start, var globalSteps, var finished, .. var left])
        {
            (Start, GlobalSteps, Finished) = (Run(start), (int)globalSteps, Run(finished));
            Left.AddRange(left.Select(Run).OfType<Trial>());
        }
    }

    /// <summary>The run from which the present descent set out, if there is one.</summary>
    public Trial? Start { get; set; }

    /// <summary>The global steps to take before another descent sets out.</summary>
    public int GlobalSteps { get; set; }

    /// <summary>The best run, if no local step can improve it any more.</summary>
    public Trial? Finished { get; set; }

    /// <summary>The lowest run of each descent that has been left.</summary>
    public List<Trial> Left { get; } = [];

    /// <summary>Ends the present descent at its lowest run.</summary>
    public void Leave(Trial lowest, int globalSteps)
    {
        Left.Remove(lowest);
        Left.Add(lowest);
        (Start, GlobalSteps) = (null, globalSteps);
    }

    public double[] ToArray() => [Start?.Id ?? 0, GlobalSteps, Finished?.Id ?? 0, .. Left.Select(run => (double)run.Id)];
}
