namespace SimCoupledBO.Native.LinearAlgebra.Builtin;

/// <summary>Four or eight doubles in registers. The kernels are written against this once, and compiled for each width.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    /// <summary>The number of lanes, which is also the height of a panel and the side of a tile.</summary>
    static abstract int Count { get; }

    /// <summary>How many tiles, from 1 to 3, fit in the registers together with their operands.</summary>
    static abstract int TilesInRegisters { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    /// <summary>Reads lanes from <paramref name="first"/> up to <paramref name="end"/> only. The others are zero.</summary>
    static abstract TSelf Load(double* source, int first, int end);

    static abstract void Store(TSelf value, double* destination);

    /// <summary>Writes lanes from <paramref name="first"/> up to <paramref name="end"/> only.</summary>
    static abstract void Store(TSelf value, double* destination, int first, int end);

    /// <summary>sum + left · right, fused where the instruction set allows.</summary>
    static abstract TSelf AddProduct(TSelf sum, TSelf left, TSelf right);

    /// <summary>sum − left · right, fused where the instruction set allows.</summary>
    static abstract TSelf SubtractProduct(TSelf sum, TSelf left, TSelf right);

    static abstract double Sum(TSelf value);

    /// <summary>Transposes one tile, possibly in place.</summary>
    static abstract void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride);
}
