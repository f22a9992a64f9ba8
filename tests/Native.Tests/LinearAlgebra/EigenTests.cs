using SimCoupledBO.Native.LinearAlgebra;

namespace SimCoupledBO.Native.Tests.LinearAlgebra;

public class EigenTests
{
    private readonly Random _random = new(3);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void RandomMatricesAreDiagonalized(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (int n in TestBackends.Orders)
        {
            Diagonalize(algebra, n, (_, _) => _random.NextDouble() - 0.5);
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void SecondDifferenceHasItsClosedFormAtAnyScale(string name)
    {
        const int N = 37;
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (double scale in new[] { 1, 1e-300, 1e300 })
        {
            double[] values = Diagonalize(algebra, N, (i, j) => scale * (i == j ? 2 : i == j + 1 ? -1 : 0));
            for (int k = 0; k < N; k++)
            {
                Assert.Equal(2 - (2 * Math.Cos((k + 1) * Math.PI / (N + 1))), values[k] / scale, 1e-14);
            }
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void RepeatedClusteredAndGradedEigenvaluesKeepTheVectorsOrthonormal(string name)
    {
        ILinearAlgebra algebra = TestBackends.Create(name);
        foreach (int n in new[] { 2, 3, 21, 64 })
        {
            Diagonalize(algebra, n, (_, _) => 0);
            Diagonalize(algebra, n, (i, j) => i == j ? -i % 3 : 0);
            Diagonalize(algebra, n, (_, _) => 1);
            Diagonalize(algebra, n, (i, j) => 1.0 / (i + j + 1));
            Diagonalize(algebra, n, (i, j) => i == j + 1 ? 1 : 0);
            Diagonalize(algebra, n, (i, j) => i == j ? Math.Abs(i - (n / 2)) : i == j + 1 ? 1 : 0);
            Diagonalize(algebra, n, (i, j) => i == j ? 1 : 1e-170 * _random.NextDouble());
            Diagonalize(algebra, n, (i, j) => Math.Pow(0.01, i + j) * _random.NextDouble());
            Diagonalize(algebra, n, (i, j) => Math.Pow(0.01, (2 * n) - i - j) * _random.NextDouble());
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void NonFiniteMatrixGivesNaN(string name)
    {
        foreach (double bad in new[] { double.NaN, double.NegativeInfinity })
        {
            var a = new DenseMatrix(5, 5);
            a[3, 1] = bad;
            double[] values = new double[5];
            TestBackends.Create(name).SymmetricEigen(a, values);
            Assert.All(values.Concat(a.Data), value => Assert.True(double.IsNaN(value)));
        }
    }

    // Checks the definition: Vᵀ V = I and V Λ Vᵀ = A, with Λ in order.
    private double[] Diagonalize(ILinearAlgebra algebra, int n, Func<int, int, double> element)
    {
        Fenced a = Fenced.From(_random, n, n, lower: true, element);
        Fenced vectors = Fenced.From(_random, n, n, lower: false, (i, j) => i >= j ? a[i, j] : double.NaN);
        double[] values = new double[n];
        algebra.SymmetricEigen(vectors, values);

        Assert.Equal(values.Order(), values);
        vectors.AssertNear(vectors);
        var product = new DenseMatrix(n, n);
        Plain.Multiply(1, vectors, Op.Transpose, vectors, Op.None, 0, product);
        Fenced.From(_random, n, n, lower: false, (i, j) => i == j ? 1 : 0).AssertNear(product, 2e-14);
        Fenced scaled = Fenced.From(_random, n, n, lower: false, (i, j) => vectors[i, j] * values[j]);
        Plain.Multiply(1, scaled, Op.None, vectors, Op.Transpose, 0, product);
        a.AssertNear(product, 2e-14 * values.Select(Math.Abs).DefaultIfEmpty().Max());
        return values;
    }
}
