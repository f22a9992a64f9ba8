using SimCoupledBO.Native.Threading;

namespace SimCoupledBO.Native.LinearAlgebra;

/// <summary>Chooses a backend by the value of the option <c>linear_algebra</c>.</summary>
internal static class Backends
{
    public static IReadOnlyList<string> Names { get; } = ["auto", "builtin", "mkl", "openblas", "mathnet"];

    /// <summary>The built-in kernels on the calling thread.</summary>
    public static ILinearAlgebra Builtin { get; } = new PlainLinearAlgebra();

    /// <exception cref="BackendUnavailableException">The backend's library is missing.</exception>
    public static ILinearAlgebra Create(string name, WorkerTeam team) => name switch
    {
        "auto" or "builtin" or "mathnet" => Builtin,
        "mkl" or "openblas" => throw new BackendUnavailableException(name, ["this build"], "Use 'builtin'."),
        _ => throw new ArgumentException($"'{name}' is not a linear-algebra backend. Use one of {string.Join(", ", Names)}."),
    };
}
