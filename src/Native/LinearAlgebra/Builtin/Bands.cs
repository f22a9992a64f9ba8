using System.Runtime.CompilerServices;
using SimCoupledBO.Native.Threading;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>How the panels of a matrix are dealt into bands, each of which is one thread's task and stays in its cache.</summary>
internal readonly struct Bands<T>
    where T : unmanaged, ILanes<T>
{
    // Multiply-adds below which waking a thread costs more than it saves.
    private const double LeastSharedWork = 400_000;
    private const int RowsInThinBand = 24;

    private readonly int _panels;

    /// <param name="team">The threads on offer.</param>
    /// <param name="rows">The rows to deal out.</param>
    /// <param name="work">The multiply-adds of the whole operation.</param>
    [MethodImpl(AggressiveInlining)]
    public Bands(WorkerTeam team, int rows, double work)
    {
        IsShared = IsWorthSharing(team, work);
        _panels = Panels<T>.Cover(rows);

        // Thick bands use each panel that they fetch twice. Thin ones keep more threads evenly busy.
        Height = (IsShared && rows < 16 * RowsInThinBand * team.Threads ? 1 : 2) * RowsInThinBand / T.Count;
        Count = (_panels + Height - 1) / Height;
    }

    public bool IsShared { get; }

    /// <summary>The panels in a band.</summary>
    public int Height { get; }

    public int Count { get; }

    public static bool IsWorthSharing(WorkerTeam team, double work) => work >= LeastSharedWork && team.IsAvailable;

    public int First(int band) => band * Height;

    public int End(int band) => Math.Min((band + 1) * Height, _panels);

    /// <summary>The team to run the bands on.</summary>
    public WorkerTeam Choose(WorkerTeam team) => IsShared ? team : WorkerTeam.Single;
}
