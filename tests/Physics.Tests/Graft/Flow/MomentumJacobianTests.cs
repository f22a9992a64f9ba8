using SimCoupledBO.Physics.Graft.Flow;
using SimCoupledBO.Physics.Graft.Meshes;

namespace SimCoupledBO.Physics.Tests.Graft.Flow;

public class MomentumJacobianTests
{
    // At the least viscosity the penalty is of the size of the other terms, and so does not hide them.
    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.04)]
    public void MatchesCentralDifferencesOnCurvedElements(double viscosity)
    {
        const double Inertia = 7;
        var builder = new MeshBuilder();
        double[] lines = Channel.Even(0, 1, 3);
        builder.Add(lines, lines, (s, t) => new Point(s + (0.2 * t * t), t + (0.1 * Math.Sin(3 * s))));
        QuadMesh mesh = builder.Build();
        int size = 2 * mesh.Points.Length;
        var random = new Random(1);
        double[] velocity = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)];
        var batches = new ElementBatches(mesh);
        var residual = new MomentumResidual(batches, viscosity);
        var jacobian = new MomentumJacobian(batches, residual, velocity) { Inertia = Inertia };
        var matrix = new double[size * size];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            jacobian.AddTo(element, [.. mesh.NodesOf(element).ToArray().Select(node => 2 * node)], matrix, size);
        }

        double[] Shifted(int unknown, double shift)
        {
            double[] moved = [.. velocity], values = new double[size];
            moved[unknown] += shift;
            residual.Evaluate(moved, Array.ConvertAll(moved, u => Inertia * u), values);
            return values;
        }

        // The residual is quadratic, so a central difference of any width is exact.
        for (int column = 0; column < size; column++)
        {
            double[] above = Shifted(column, 0.5), below = Shifted(column, -0.5);
            for (int row = 0; row < size; row++)
            {
                Assert.Equal(above[row] - below[row], matrix[(row * size) + column], 1e-13 * (1 + residual.Penalty));
            }
        }
    }
}
