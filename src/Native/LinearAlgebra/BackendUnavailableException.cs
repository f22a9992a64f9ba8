namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>A backend was asked for by name, and its library was not found or cannot be used.</summary>
internal sealed class BackendUnavailableException(string backend, IReadOnlyList<string> tried, string remedy)
    : Exception($"The linear-algebra backend '{backend}' is not available. Tried: {string.Join("; ", tried)}. {remedy}")
{
    /// <summary>Each place that was tried, with what was wrong there.</summary>
    public IReadOnlyList<string> Tried { get; } = tried;
}
