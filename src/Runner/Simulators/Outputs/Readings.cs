using SimCoupledBO.Native.Text;

namespace SimCoupledBO.Runner.Simulators.Outputs;

/// <summary>The numbers that one run gave, in order, some with names.</summary>
internal sealed class Readings
{
    public const int MostOutputs = 2_000_000;

    private readonly List<double> values = [];
    private readonly Dictionary<string, double> named = [];
    private readonly Dictionary<string, double> folded = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<double> Values => values;

    /// <summary>Whether the names were asked for. Otherwise they are labels that happened to stand beside the numbers.</summary>
    public bool IsNamed { get; set; }

    /// <summary>Text such as 1,5 that was read as two numbers, and may be one with a decimal comma.</summary>
    public string? Doubtful { get; set; }

    /// <summary>A name that comes again takes the later value, as in a log of iterations.</summary>
    public void Add(double value, string? name = null)
    {
        values.Add(values.Count < MostOutputs ? value : throw new OutputException($"There are more than {MostOutputs} outputs."));
        if (name is not null)
        {
            folded[name] = named[name] = value;
        }
    }

    public bool Has(string name) => folded.ContainsKey(name);

    public double Get(string name) => named.TryGetValue(name, out double value) || folded.TryGetValue(name, out value)
        ? value
        : throw new OutputException(named.Count == 0
            ? $"There is no output '{name}', since the outputs have no names. Name them under [simulator.outputs]."
            : $"There is no output '{name}'. {Suggestions.Hint(name, named.Keys)}");
}
