using SimCoupledBO.Native.LinearAlgebra;
using SimCoupledBO.Solver.Numerics;

namespace SimCoupledBO.Solver.Tests.Numerics;

public class MinimizerTests
{
    [Theory]
    [InlineData(2.0, 1.0, 1.0)]
    [InlineData(0.5, 0.5, 0.25)]
    public void BoxMinimizerSolvesRosenbrockWithoutLeavingTheBox(double upper, double x0, double x1)
    {
        double[] x = [-1.2, 1];
        new BoxMinimizer([-2, -2], [upper, 2]) { MaxEvaluations = 300, Tolerance = 1e-18 }.Minimize(
            (at, gradient) =>
            {
                Assert.InRange(at[0], -2, upper);
                return Rosenbrock(at, gradient);
            },
            x);

        Assert.Equal(x0, x[0], 1e-6);
        Assert.Equal(x1, x[1], 1e-6);
    }

    [Fact]
    public void ConstrainedMinimizerFindsTheFarthestPointOfADisc()
    {
        static double Disc(ReadOnlySpan<double> x, Span<double> gradient)
        {
            (gradient[0], gradient[1]) = (2 * x[0], 2 * x[1]);
            return (x[0] * x[0]) + (x[1] * x[1]) - 1;
        }

        double[] x = [-1.5, 1.9];
        new ConstrainedMinimizer([-2, -2], [2, 2], [Disc]) { Tolerance = 1e-16 }.Minimize(
            (at, gradient) =>
            {
                (gradient[0], gradient[1]) = (3, 4);
                return (3 * at[0]) + (4 * at[1]);
            },
            x);

        Assert.Equal(-0.6, x[0], 1e-6);
        Assert.Equal(-0.8, x[1], 1e-6);
    }

    [Fact]
    public void QuadraticProgramsMeetTheOptimalityConditions()
    {
        var random = new RandomSource(1);
        for (int repeat = 0; repeat < 200; repeat++)
        {
            int d = 1 + random.Next(7);
            double[] Normals() => [.. Enumerable.Range(0, d).Select(_ => random.NextNormal())];
            static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();
            double[][] root = [.. Enumerable.Range(0, d).Select(_ => Normals())];
            double[][] rows = [.. Enumerable.Range(0, 12).Select(_ => Normals())];
            double[] gradient = Normals(), inside = Normals();
            double[] limits = [.. rows.Select(row => Dot(row, inside) + random.NextDouble())];
            var hessian = new DenseMatrix(d, d);
            for (int k = 0; k < d * d; k++)
            {
                hessian.Data[k] = Dot(root[k % d], root[k / d]) + (k % d == k / d ? 0.1 : 0);
            }

            var program = new QuadraticProgram(d);
            rows.Zip(limits).ToList().ForEach(row => program.AddRow(row.First, row.Second));
            double[] s = program.Solve(hessian, gradient)!;

            for (int j = 0; j < d; j++)
            {
                double reaction = Dot([.. rows.Select(row => row[j])], program.Multipliers);
                Assert.Equal(0, gradient[j] + Dot(hessian.Column(j).ToArray(), s) + reaction, 1e-8);
            }

            Assert.All(rows.Index(),
                row => Assert.True(Dot(row.Item, s) <= limits[row.Index] + 1e-9 && program.Multipliers[row.Index] >= 0));
            Assert.All(rows.Index(),
                row => Assert.Equal(0, program.Multipliers[row.Index] * (Dot(row.Item, s) - limits[row.Index]), 1e-8));
        }
    }

    [Fact]
    public void ContradictoryRowsHaveNoSolution()
    {
        var program = new QuadraticProgram(2);
        program.AddRow([1, 1], 0);
        program.AddRow([-1, -1], -1);

        Assert.Null(program.Solve(null, [0, 0]));
    }

    private static double Rosenbrock(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double valley = x[1] - (x[0] * x[0]);
        (gradient[0], gradient[1]) = ((-400 * x[0] * valley) - (2 * (1 - x[0])), 200 * valley);
        return (100 * valley * valley) + ((1 - x[0]) * (1 - x[0]));
    }
}
