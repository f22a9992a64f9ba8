using SimCoupledBO.Physics.Graft;
using SimCoupledBO.Physics.Graft.Meshes;
using SimCoupledBO.Physics.Graft.Sparse;

namespace SimCoupledBO.Physics.Tests.Graft.Sparse;

public class MultifrontalLuTests
{
    [Theory]
    [InlineData(3, 0.0)]
    [InlineData(4, 0.3)]
    [InlineData(5, 0.9)]
    public void RecoversAKnownSolutionOnAMeshWithALoop(int across, double fixedShare)
    {
        QuadMesh mesh = new GraftMesh(new GraftGeometry(1, 1, 0.05), across).Mesh;
        var random = new Random(across);
        bool[] isFixed = Array.ConvertAll(mesh.Points, _ => random.NextDouble() < fixedShare);
        double[] solution = [.. Enumerable.Range(0, 2 * isFixed.Length).Select(i => isFixed[i / 2] ? 0 : random.NextDouble())];
        var factors = new MultifrontalLu(mesh, isFixed);

        // Twice, since the second factorization finds the first one's numbers in its buffers.
        foreach (int seed in new[] { 1, 2 })
        {
            var elements = new UnsymmetricElements(seed);
            double[] values = elements.Multiply(mesh, solution);
            factors.Factor(elements);
            factors.Solve(values);
            Assert.Equal(solution, values, (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    private sealed class UnsymmetricElements(int seed) : IElementMatrices
    {
        public void AddTo(int element, ReadOnlySpan<int> rows, Span<double> matrix, int stride)
        {
            foreach ((int i, int j, double value) in Entries(element))
            {
                if (rows[i / 2] >= 0 && rows[j / 2] >= 0)
                {
                    matrix[((rows[i / 2] + (i % 2)) * stride) + rows[j / 2] + (j % 2)] += value;
                }
            }
        }

        public double[] Multiply(QuadMesh mesh, double[] x)
        {
            var product = new double[x.Length];
            for (int element = 0; element < mesh.ElementCount; element++)
            {
                ReadOnlySpan<int> nodes = mesh.NodesOf(element);
                foreach ((int i, int j, double value) in Entries(element))
                {
                    product[(2 * nodes[i / 2]) + (i % 2)] += value * x[(2 * nodes[j / 2]) + (j % 2)];
                }
            }

            return product;
        }

        private IEnumerable<(int Row, int Column, double Value)> Entries(int element)
        {
            var random = new Random((1000 * seed) + element);
            return Enumerable.Range(0, 18 * 18).Select(k => (k / 18, k % 18, random.NextDouble() + (k % 19 == 0 ? 10 : -0.5)));
        }
    }
}
