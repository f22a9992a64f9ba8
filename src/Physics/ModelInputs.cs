using System.Collections.Concurrent;
using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Physics;

/// <summary>
/// The values of a model's settings. Immutable: set what is fixed once, and derive each run's inputs from that.
/// All inputs derived from one <see cref="ForwardModel.CreateInputs"/> read each file once.
/// </summary>
public sealed class ModelInputs
{
    private readonly string baseFolder;
    private readonly ConcurrentDictionary<object, Lazy<object>> cache = new();
    private Dictionary<string, object> values = [];
    private ulong trialSeed;

    internal ModelInputs(ForwardModel model, string? baseFolder)
    {
        Model = model;
        this.baseFolder = Path.GetFullPath(string.IsNullOrEmpty(baseFolder) ? "." : baseFolder);
    }

    /// <summary>The model that these inputs belong to.</summary>
    public ForwardModel Model { get; }

    /// <summary>The study's backend, or null where the model chooses.</summary>
    internal ILinearAlgebra? Backend { get; private set; }

    /// <summary>The setting <c>seed</c> where it was given, otherwise the trial's.</summary>
    internal ulong Seed => values.TryGetValue("seed", out object? seed) ? unchecked((ulong)(Int128)(decimal)seed) : trialSeed;

    /// <summary>A copy with one setting changed.</summary>
    /// <exception cref="ModelInputException">There is no such setting, or it does not take this value.</exception>
    public ModelInputs With(string name, double value)
    {
        ModelSetting setting = Model.GetSetting(name);
        return With(setting, setting.Accept(value));
    }

    /// <summary>A copy with one setting changed, from text: a number, a choice or a path.</summary>
    /// <exception cref="ModelInputException">There is no such setting, or it does not take this value.</exception>
    public ModelInputs With(string name, string value)
    {
        ArgumentNullException.ThrowIfNull(value);
        ModelSetting setting = Model.GetSetting(name);
        return With(setting, setting.Accept(value, baseFolder));
    }

    /// <summary>A copy with a trial's seed. A deterministic model ignores it, and the setting <c>seed</c> overrides it.</summary>
    public ModelInputs WithTrialSeed(ulong seed)
    {
        var copy = (ModelInputs)MemberwiseClone();
        copy.trialSeed = seed;
        return copy;
    }

    internal ModelInputs WithBackend(ILinearAlgebra backend)
    {
        var copy = (ModelInputs)MemberwiseClone();
        copy.Backend = backend;
        return copy;
    }

    internal bool IsSet(string name) => values.ContainsKey(Model.GetSetting(name).Name);

    internal double Number(string name) => (double)Value(name)!;

    internal double? OptionalNumber(string name) => Value(name) as double?;

    internal int Integer(string name) => (int)(decimal)Value(name)!;

    internal string Choice(string name) => (string)Value(name)!;

    /// <summary>The full path, or null where the setting holds none.</summary>
    internal string? File(string name) => Value(name) as string;

    /// <summary>Makes a value once for all related inputs. The key holds all that the value depends on.</summary>
    internal T Cached<T>(object key, Func<T> make)
        where T : class
    {
        Lazy<object> entry = cache.GetOrAdd(key, _ => new Lazy<object>(make));
        try
        {
            return (T)entry.Value;
        }
        catch
        {
            // The caller may mend the file and try again.
            cache.TryRemove(KeyValuePair.Create(key, entry));
            throw;
        }
    }

    private object? Value(string name)
    {
        ModelSetting setting = Model.GetSetting(name);
        return values.GetValueOrDefault(setting.Name) ?? setting.DefaultValue;
    }

    private ModelInputs With(ModelSetting setting, object value)
    {
        var copy = (ModelInputs)MemberwiseClone();
        copy.values = new Dictionary<string, object>(values) { [setting.Name] = value };
        return copy;
    }
}
