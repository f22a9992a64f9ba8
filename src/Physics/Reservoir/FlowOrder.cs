using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SimCoupledBO.Physics.Reservoir;

/// <summary>
/// Sorts the cells so that each follows those that flow into it (Natvig and Lie 2008), in groups of four that do not depend
/// on each other and so are solved at once. A cell's place in that order is its slot. Idle slots fill up the groups.
/// </summary>
internal sealed class FlowOrder
{
    public const int Width = 4;

    /// <summary>The first group is never solved: its first slot stands for the injected water.</summary>
    public const int InjectedSlot = 0;

    private const int Faces = 4;

    private readonly Waterflood flood;
    private readonly int[] queue, waiting;
    private readonly byte[] inlets, outlets;
    private readonly int[] steps;

    public FlowOrder(Waterflood flood)
    {
        this.flood = flood;
        int cells = flood.Grid.Cells;
        (queue, waiting, SlotOf) = (new int[cells + 1], new int[cells], new int[cells]);
        (inlets, outlets) = (new byte[cells], new byte[cells]);
        steps = [-1, -flood.Grid.Nx, 1, flood.Grid.Nx];
        Outflow = new double[cells];
        CellOf = new int[Width * (cells + 1)];
        FirstInlet = new int[cells + 2];
    }

    public int Groups { get; private set; }

    public int[] SlotOf { get; }

    /// <summary>The cell in each slot, or -1.</summary>
    public int[] CellOf { get; }

    /// <summary>All that leaves each cell, in m³ a day.</summary>
    public double[] Outflow { get; }

    /// <summary>Group g has the inlets from FirstInlet[g] to FirstInlet[g + 1]. An inlet has an entry for each lane.</summary>
    public int[] FirstInlet { get; }

    /// <summary>The slot that an inlet's flow comes from.</summary>
    public int[] Upstream { get; private set; } = [];

    /// <summary>An inlet's flow, in m³ a day.</summary>
    public double[] Inflow { get; private set; } = [];

    public void Sort(FaceValues flux)
    {
        FindDirections(flux);
        FormGroups();
        ListInlets(flux);
    }

    /// <summary>Sets a bit for each face that flows in, and for each that flows out: west, south, east, north.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindDirections(FaceValues flux)
    {
        int nx = flood.Grid.Nx;
        double[] x = flux.X, y = flux.Y;
        for (int cell = 0; cell < x.Length; cell++)
        {
            var outwards = Vector256.Create(cell > 0 ? -x[cell - 1] : 0, cell >= nx ? -y[cell - nx] : 0, x[cell], y[cell]);
            inlets[cell] = (byte)Vector256.LessThan(outwards, Vector256<double>.Zero).ExtractMostSignificantBits();
            outlets[cell] = (byte)Vector256.GreaterThan(outwards, Vector256<double>.Zero).ExtractMostSignificantBits();
            waiting[cell] = BitOperations.PopCount(inlets[cell]);
            Outflow[cell] = Vector256.Sum(Vector256.MaxNative(outwards, Vector256<double>.Zero));
        }

        Outflow[flood.Producer] += flood.Rate;
    }

    /// <summary>Kahn's sort, taking up to four ready cells at a time. Oldest first keeps a group far from its inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FormGroups()
    {
        int head = 0, tail = 0;
        for (int cell = 0; cell < waiting.Length; cell++)
        {
            queue[tail] = cell;
            tail += waiting[cell] == 0 ? 1 : 0;
        }

        CellOf.AsSpan(0, Width).Fill(-1);
        for (Groups = 1; head < tail; Groups++)
        {
            for (int slot = Groups * Width, ready = tail; slot < (Groups + 1) * Width; slot++)
            {
                int cell = CellOf[slot] = head < ready ? queue[head++] : -1;
                if (cell >= 0)
                {
                    SlotOf[cell] = slot;
                    tail = Release(cell, tail);
                }
            }
        }

        if (tail < waiting.Length)
        {
            throw new ModelFailureException("The fluxes run in a circle, so the pressure solve has lost its accuracy.");
        }
    }

    /// <summary>Queues the neighbours that waited only for this cell. Without branches: directions are unpredictable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Release(int cell, int tail)
    {
        int directions = outlets[cell];
        for (int face = 0; face < Faces; face++)
        {
            int flows = (directions >> face) & 1, next = cell + (flows * steps[face]);
            queue[tail] = next;
            tail += flows & ((waiting[next] -= flows) == 0 ? 1 : 0);
        }

        return tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListInlets(FaceValues flux)
    {
        int most = Width * (Faces + 1) * Groups;
        if (Upstream.Length < most)
        {
            (Upstream, Inflow) = (new int[most + (most / 8)], new double[most + (most / 8)]);
        }

        Array.Clear(Upstream);
        Array.Clear(Inflow);
        for (int group = 1; group < Groups; group++)
        {
            int count = 0;
            for (int lane = 0; lane < Width; lane++)
            {
                int cell = CellOf[(group * Width) + lane];
                count = cell < 0 ? count : Math.Max(count, ListInlets(cell, flux, (FirstInlet[group] * Width) + lane));
            }

            FirstInlet[group + 1] = FirstInlet[group] + count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ListInlets(int cell, FaceValues flux, int entry)
    {
        int count = 0;
        for (int directions = inlets[cell]; directions != 0; directions &= directions - 1, count++, entry += Width)
        {
            int face = BitOperations.TrailingZeroCount(directions), neighbour = cell + steps[face];
            Upstream[entry] = SlotOf[neighbour];
            Inflow[entry] = Math.Abs(((face & 1) == 0 ? flux.X : flux.Y)[Math.Min(cell, neighbour)]);
        }

        if (cell == flood.Injector)
        {
            (Upstream[entry], Inflow[entry]) = (InjectedSlot, flood.Rate);
            count++;
        }

        return count;
    }
}
