using System.Runtime.InteropServices;
using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Native.LinearAlgebra.External;

namespace SimCoupledBO.Benchmarks.Micro.LinearAlgebra;

/// <summary>MKL and OpenBLAS, each on one thread, or null with a word on how to get it.</summary>
internal static unsafe class Peers
{
    private static readonly Lazy<BlasLibrary?> LazyMkl =
        new(() => Announce(BlasSearch.Mkl.Library, "MKL is left out. Run: export SCBO_MKL_PATH=$(scripts/fetch-mkl.sh)"));

    private static readonly Lazy<BlasLibrary?> LazyOpenBlas = new(FindOpenBlas);

    public static BlasLibrary? Mkl => LazyMkl.Value;

    public static BlasLibrary? OpenBlas => LazyOpenBlas.Value;

    public static bool Factor(this BlasLibrary library, DenseMatrix a)
    {
        fixed (double* data = a.Data)
        {
            return library.Factor(new Block(data, a));
        }
    }

    public static bool Invert(this BlasLibrary library, DenseMatrix factor)
    {
        fixed (double* data = factor.Data)
        {
            return library.Invert(new Block(data, factor));
        }
    }

    // The product leaves OpenBLAS's threads to its host, and here we are the host.
    private static BlasLibrary? FindOpenBlas()
    {
        BlasLibrary? library = BlasSearch.OpenBlas.Library;
        if (library is not null)
        {
            nint setThreads = NativeLibrary.GetExport(NativeLibrary.Load(library.Path), "openblas_set_num_threads");
            ((delegate* unmanaged<int, void>)setThreads)(1);
            if (Environment.GetEnvironmentVariable("OPENBLAS_CORETYPE") is { Length: > 0 } kernel)
            {
                Console.WriteLine($"OPENBLAS_CORETYPE holds OpenBLAS to its {kernel} kernels. Unset it for a fair comparison.");
            }
        }

        return Announce(library, "OpenBLAS is left out. Install it: apt-get install libopenblas0");
    }

    private static BlasLibrary? Announce(BlasLibrary? library, string advice)
    {
        Console.WriteLine(library?.Description ?? advice);
        return library;
    }
}
