using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Native.Tests.LinearAlgebra;

public class CholeskyTests
{
    private readonly Random _random = new(1);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void FactorAndInverseMatchThePlainLoops(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (int n in TestBackends.Orders.Append(257))
        {
            Fenced actual = Fenced.Definite(_random, n), expected = actual.Copy();
            Assert.True(Plain.Cholesky(expected));
            Assert.True(algebra.Cholesky(actual));
            actual.AssertNear(expected);

            Plain.CholeskyInverse(expected);
            algebra.CholeskyInverse(actual);
            actual.AssertNear(expected);
        }
    }

    // The covariance of a random walk, min(i, j) + 1, has a factor of ones and a second difference for its inverse.
    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void RandomWalkHasItsClosedForms(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        int n = name == "mathnet" ? 101 : 803;
        Fenced Lower(Func<int, int, double> element) => Fenced.From(_random, n, n, lower: true, element);
        Fenced a = Lower((_, j) => j + 1);

        Assert.True(algebra.Cholesky(a));
        a.AssertNear(Lower((_, _) => 1));
        algebra.CholeskyInverse(a);
        a.AssertNear(Lower((i, j) => i == j ? (i == n - 1 ? 1 : 2) : i == j + 1 ? -1 : 0));
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void NearlySingularKernelMatrixIsReproducedToRounding(string name)
    {
        const int N = 150;
        Fenced a = Fenced.From(
            _random, N, N, lower: true, (i, j) => Math.Exp(-Math.Pow((i - j) / 40.0, 2)) + (i == j ? 1e-12 : 0));
        Fenced factor = a.Copy();
        Assert.True(TestBackends.Create(name).Cholesky(factor));

        Fenced full = Fenced.From(_random, N, N, lower: false, (i, j) => i >= j ? factor[i, j] : 0);
        var product = new DenseMatrix(N, N);
        Plain.Multiply(1, full, Op.None, full, Op.Transpose, 0, product);
        a.AssertNear(product, 1e-14);
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void IndefiniteOrNonFiniteMatrixIsRefusedAndLeavesNoTrace(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (int n in new[] { 1, 2, 7, 8, 9, 50, 101 })
        {
            foreach (double bad in new[] { -30, double.NaN, double.PositiveInfinity, double.NegativeInfinity })
            {
                foreach ((int i, int j) in new[] { (0, 0), (n - 1, 0), (n - 1, n / 2), (n / 2, n / 2), (n - 1, n - 1) })
                {
                    Fenced a = Fenced.Definite(_random, n);
                    a[i, j] = bad;
                    Assert.False(algebra.Cholesky(a), $"{bad} at ({i}, {j}) of order {n}");
                }
            }

            Assert.False(algebra.Cholesky(new DenseMatrix(n, n)));
            Assert.True(algebra.Cholesky(Fenced.Definite(_random, n)));
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SingularFactorHasNoFiniteInverse(string name)
    {
        Fenced factor = Fenced.Factor(_random, 11);
        factor[4, 4] = 0;
        TestBackends.Create(name).CholeskyInverse(factor);
        Assert.False(double.IsFinite(factor[4, 4]));
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void TriangularSolvesMatchThePlainLoops(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (int n in TestBackends.Orders)
        {
            Fenced factor = Fenced.Factor(_random, n);
            foreach (int systems in new[] { 0, 1, 2, 3, 8, 13, 32, 53 })
            {
                for (int variant = 0; variant < 4; variant++)
                {
                    (Side side, Op op) = ((Side)(variant / 2), (Op)(variant % 2));
                    Fenced actual = Fenced.Uniform(_random, n, systems, side == Side.Left ? Op.None : Op.Transpose);
                    Fenced expected = actual.Copy();
                    Plain.SolveTriangular(side, op, factor, expected);
                    algebra.SolveTriangular(side, op, factor, actual);
                    actual.AssertNear(expected);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SolveRecoversAKnownSolution(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach ((int n, int systems) in new[] { (1, 1), (9, 1), (203, 1), (50, 2), (67, 19) })
        {
            Fenced a = Fenced.Definite(_random, n), x = Fenced.Uniform(_random, n, systems), b = x.Copy(offset: 3, gap: 1);
            Fenced full = Fenced.From(_random, n, n, lower: false, (i, j) => a[Math.Max(i, j), Math.Min(i, j)]);
            Plain.Multiply(1, full, Op.None, x, Op.None, 0, b);

            Assert.True(algebra.Cholesky(a));
            algebra.CholeskySolve(a, b);
            b.AssertNear(x);
        }
    }
}
