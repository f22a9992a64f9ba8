using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>
/// A matrix cut into square tiles as wide as a vector, and padded with zeros. A row of tiles, called a panel, is contiguous
/// and column-major, so a kernel streams through it with aligned loads. A triangle stores only the tiles that it needs.
/// </summary>
internal readonly unsafe struct Panels<T>
    where T : unmanaged, ILanes<T>
{
    // Panel i starts i · step + growth · i (i − 1) / 2 tiles after the origin.
    private readonly double* _origin;
    private readonly nint _step;
    private readonly nint _growth;

    private Panels(double* origin, nint step, nint growth)
    {
        _origin = origin;
        _step = step;
        _growth = growth;
    }

    /// <summary>The number of values in a tile.</summary>
    public static int TileLength
    {
        // Left as a call, this would push the kernel's sums out of their registers.
        [MethodImpl(AggressiveInlining)]
        get => T.Count * T.Count;
    }

    /// <summary>The tiles left of the diagonal that an upper triangle has room for, so that panels can share a kernel.</summary>
    public static int Margin => T.TilesInRegisters - 1;

    /// <summary>The number of tiles that cover so many rows or columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Cover(int length) => (int)((uint)(length + T.Count - 1) / (uint)T.Count);

    public static long RectangleLength(int rows, int columns) => (long)rows * columns * TileLength;

    /// <summary>The room that either triangle needs, for a side of so many tiles.</summary>
    public static long TriangleLength(int side) => (((long)side * (side + 1) / 2) + (side * Margin)) * TileLength;

    public static Panels<T> Rectangle(double* memory, int columns) => new(memory, columns, 0);

    public static Panels<T> Lower(double* memory) => new(memory, 1, 1);

    public static Panels<T> Upper(double* memory, int side) => new(memory + (Margin * TileLength), side + Margin - 1, -1);

    [MethodImpl(AggressiveInlining)]
    public double* Tile(nint row, nint column) =>
        _origin + (((row * _step) + (_growth * ((row * (row - 1)) >> 1)) + column) * TileLength);

    /// <summary>The same rectangle, with its first panel numbered <paramref name="row"/>.</summary>
    public Panels<T> NumberedFrom(int row) => new(Tile(-row, 0), _step, 0);
}
