using System.Runtime.InteropServices;
using System.Text;
using unsafe Gemm = delegate* unmanaged<
    byte*, byte*, long*, long*, long*, double*, double*, long*, double*, long*, double*, double*, long*, nint, nint, void>;
using unsafe Potrf = delegate* unmanaged<byte*, long*, double*, long*, long*, nint, void>;
using unsafe Syevd = delegate* unmanaged<
    byte*, byte*, long*, double*, long*, double*, double*, long*, void*, long*, long*, nint, nint, void>;
using unsafe Syrk = delegate* unmanaged<
    byte*, byte*, long*, long*, double*, double*, long*, double*, double*, long*, nint, nint, void>;
using unsafe Trsm = delegate* unmanaged<
    byte*, byte*, byte*, byte*, long*, long*, double*, double*, long*, double*, long*, nint, nint, nint, nint, void>;

namespace SimCoupledBO.Native.LinearAlgebra.External;

/// <summary>
/// The Fortran entry points of one BLAS and LAPACK library. Integers are passed by address in 64 bits: on a little-endian
/// machine a library with 32-bit integers reads the same value there, and writes the lower half.
/// Each call ends with the lengths of its strings, which Fortran passes unseen.
/// </summary>
internal sealed unsafe class BlasLibrary
{
    private readonly Potrf _potrf;
    private readonly Potrf _potri;
    private readonly Trsm _trsm;
    private readonly Gemm _gemm;
    private readonly Syrk _syrk;
    private readonly Syevd _syevd;
    private readonly delegate* unmanaged<int, int> _setLocalThreads;

    /// <param name="path">The path or name by which the library was opened.</param>
    /// <param name="find">Gives the address of one of its symbols, or zero.</param>
    /// <exception cref="EntryPointNotFoundException">A routine is missing.</exception>
    /// <exception cref="NotSupportedException">The library fails a trial factorization.</exception>
    public BlasLibrary(string path, Func<string, nint> find)
    {
        nint Require(string name) =>
            find(name) is not 0 and nint address ? address : throw new EntryPointNotFoundException($"it has no {name}");

        _potrf = (Potrf)Require("dpotrf_");
        _potri = (Potrf)Require("dpotri_");
        _trsm = (Trsm)Require("dtrsm_");
        _gemm = (Gemm)Require("dgemm_");
        _syevd = (Syevd)Require("dsyevd_");
        _syrk = (Syrk)find("dsyrk_");
        _setLocalThreads = (delegate* unmanaged<int, int>)find("MKL_Set_Num_Threads_Local");
        Path = path;
        IntegerBits = MeasureIntegers();
        Description = $"{ReadVersion(find)}, {IntegerBits}-bit integers, {path}";
    }

    public string Path { get; }

    public int IntegerBits { get; }

    public string Description { get; }

    public bool Factor(Block a) => Triangular(_potrf, a, 0) == 0;

    public bool Invert(Block factor) => Triangular(_potri, factor, 0) == 0;

    public void Solve(Side side, Op op, Block factor, Block b)
    {
        byte from = (byte)(side == Side.Left ? 'L' : 'R'), lower = (byte)'L', transposed = Letter(op), unit = (byte)'N';
        long m = b.Rows, n = b.Columns, lda = factor.Stride, ldb = b.Stride;
        double one = 1;
        using var single = new OneThread(this);
        _trsm(&from, &lower, &transposed, &unit, &m, &n, &one, factor.Data, &lda, b.Data, &ldb, 1, 1, 1, 1);
    }

    /// <summary>Without <c>dsyrk_</c>, a Gram matrix is computed whole, upper triangle included.</summary>
    public void Multiply(in Product product)
    {
        (double alpha, Block a, Op opA, Block b, Op opB, double beta, Block c, bool isGram) = product;
        byte lower = (byte)'L', letterA = Letter(opA), letterB = Letter(opB);
        long m = c.Rows, n = c.Columns, k = product.Depth, lda = a.Stride, ldb = b.Stride, ldc = c.Stride;
        using var single = new OneThread(this);
        if (isGram && (nint)_syrk != 0)
        {
            _syrk(&lower, &letterA, &n, &k, &alpha, a.Data, &lda, &beta, c.Data, &ldc, 1, 1);
        }
        else
        {
            _gemm(&letterA, &letterB, &m, &n, &k, &alpha, a.Data, &lda, b.Data, &ldb, &beta, c.Data, &ldc, 1, 1);
        }
    }

    /// <summary>The values of scratch memory that <see cref="Diagonalize"/> needs.</summary>
    public static long EigenScratchLength(int order) => EigenReals(order) + EigenIntegers(order);

    public bool Diagonalize(Block a, double* eigenvalues, double* scratch)
    {
        byte vectors = (byte)'V', lower = (byte)'L';
        long n = a.Rows, lda = a.Stride, reals = EigenReals(n), integers = EigenIntegers(n), info = 0;
        using var single = new OneThread(this);
        _syevd(&vectors, &lower, &n, a.Data, &lda, eigenvalues, scratch, &reals, scratch + reals, &integers, &info, 1, 1);
        return info == 0;
    }

    // LAPACK's least sizes, with 64 n more to let it reduce the matrix in blocks.
    private static long EigenReals(long n) => 1 + (70 * n) + (2 * n * n);

    private static long EigenIntegers(long n) => 3 + (5 * n);

    private static byte Letter(Op op) => (byte)(op == Op.None ? 'N' : 'T');

    private static string ReadVersion(Func<string, nint> find)
    {
        if (find("MKL_Get_Version_String") is not 0 and nint mkl)
        {
            byte[] text = new byte[256];
            fixed (byte* buffer = text)
            {
                ((delegate* unmanaged<byte*, int, void>)mkl)(buffer, text.Length - 1);
            }

            return Encoding.ASCII.GetString(text).Split('\0')[0].Split(" Build ")[0].Trim();
        }

        return find("openblas_get_config") is not 0 and nint openBlas
            ? Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)openBlas)()) ?? "OpenBLAS"
            : "BLAS and LAPACK of unknown version";
    }

    // Factoring the matrix (−1) sets the status to 1. The bits of the status that change give the width.
    private int MeasureIntegers()
    {
        double negative = -1;
        return Triangular(_potrf, new Block(&negative, 1, 1, 1), -1) switch
        {
            1 => 64,
            (-1L << 32) + 1 => 32,
            _ => throw new NotSupportedException("its dpotrf_ does not answer with a 32-bit or 64-bit status"),
        };
    }

    private long Triangular(Potrf routine, Block a, long info)
    {
        byte lower = (byte)'L';
        long n = a.Rows, lda = a.Stride;
        using var single = new OneThread(this);
        routine(&lower, &n, a.Data, &lda, &info, 1);
        return info;
    }

    /// <summary>Keeps MKL, whose rounding changes with its threads, to one, and then restores this thread's setting.</summary>
    private readonly ref struct OneThread
    {
        private readonly delegate* unmanaged<int, int> _set;
        private readonly int _before;

        public OneThread(BlasLibrary library)
        {
            _set = library._setLocalThreads;
            _before = (nint)_set == 0 ? 0 : _set(1);
        }

        public void Dispose()
        {
            if ((nint)_set != 0)
            {
                _ = _set(_before);
            }
        }
    }
}
