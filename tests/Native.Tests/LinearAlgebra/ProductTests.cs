using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Native.Tests.LinearAlgebra;

public class ProductTests
{
    private static readonly (double Alpha, double Beta)[] Scalings = [(1, 0), (-1, 1), (0.3, -1.7), (0, 0.5), (0, 0)];

    private readonly Random _random = new(2);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void ProductsMatchThePlainLoops(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        (int, int, int)[] large = [(53, 301, 9), (301, 5, 200), (9, 17, 1001), (11, 6, 3101), (100, 1, 37), (37, 2, 100)];
        foreach ((int m, int n, int k) in Enumerable.Range(0, 60).Select(_ => (Order(), Order(), Order())).Concat(large))
        {
            for (int variant = 0; variant < 4; variant++)
            {
                (Op opA, Op opB) = ((Op)(variant / 2), (Op)(variant % 2));
                (double alpha, double beta) = Scalings[_random.Next(Scalings.Length)];
                Fenced a = Fenced.Uniform(_random, m, k, opA), b = Fenced.Uniform(_random, k, n, opB);
                Fenced actual = Target(m, n, beta, lower: false), expected = actual.Copy();
                Plain.Multiply(alpha, a, opA, b, opB, beta, expected);
                algebra.Multiply(alpha, a, opA, b, opB, beta, actual);
                actual.AssertNear(expected, 1e-15 * (k + 10));
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void VectorProductsMatchThePlainLoops(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach ((int m, int k) in TestBackends.Orders.SelectMany(m => TestBackends.Orders.Select(k => (m, k))))
        {
            foreach (Op op in Enum.GetValues<Op>())
            {
                (double alpha, double beta) = Scalings[_random.Next(Scalings.Length)];
                Fenced a = Fenced.Uniform(_random, m, k, op), x = Fenced.Uniform(_random, k, 1);
                Fenced actual = Target(m, 1, beta, lower: false), expected = actual.Copy();
                Plain.Multiply(alpha, a, op, x, Op.None, beta, expected);
                algebra.MultiplyVector(alpha, a, op, x.Vector, beta, actual.Vector);
                actual.AssertNear(expected);
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void RankUpdatesMatchThePlainLoops(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach ((int n, int k) in TestBackends.Orders.Select(n => (n, Order())).Concat([(5, 0), (311, 7), (21, 3203)]))
        {
            foreach (Op op in Enum.GetValues<Op>())
            {
                foreach ((double alpha, double beta) in Scalings)
                {
                    Fenced a = Fenced.Uniform(_random, n, k, op);
                    Fenced actual = Target(n, n, beta, lower: true), expected = actual.Copy();
                    Plain.Multiply(alpha, a, op, a, op.Flip(), beta, expected);
                    algebra.RankUpdate(alpha, a, op, beta, actual);
                    actual.AssertNear(expected, 1e-15 * (k + 10));
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void MismatchedShapesAreRefusedBeforeAnyMemoryIsTouched(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        DenseMatrix wide = new(2, 3), square = new(2, 2);

        Assert.Contains("is 2 × 3, and must be 2 × 2", Assert.Throws<ArgumentException>(() => algebra.Cholesky(wide)).Message);
        Assert.Throws<ArgumentException>(() => algebra.CholeskyInverse(wide));
        Assert.Throws<ArgumentException>(() => algebra.CholeskySolve(square, new DenseMatrix(3, 1)));
        Assert.Throws<ArgumentException>(() => algebra.SolveTriangular(Side.Right, Op.None, square, wide));
        Assert.Throws<ArgumentException>(() => algebra.Multiply(1, wide, Op.None, square, Op.None, 0, square));
        Assert.Throws<ArgumentException>(() => algebra.MultiplyVector(1, wide, Op.Transpose, new double[3], 0, new double[2]));
        Assert.Throws<ArgumentException>(() => algebra.RankUpdate(1, wide, Op.Transpose, 0, square));
        Assert.Throws<ArgumentException>(() => algebra.SymmetricEigen(square, new double[1]));
    }

    private int Order() => TestBackends.Orders[_random.Next(TestBackends.Orders.Length)];

    // With β = 0 the target must not be read, so it starts as NaN.
    private Fenced Target(int rows, int columns, double beta, bool lower) =>
        Fenced.From(_random, rows, columns, lower, (_, _) => beta == 0 ? double.NaN : _random.NextDouble());
}
