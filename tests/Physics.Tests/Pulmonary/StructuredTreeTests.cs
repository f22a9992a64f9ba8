using System.Numerics;
using SimCoupledBO.Physics.Pulmonary;

namespace SimCoupledBO.Physics.Tests.Pulmonary;

public class StructuredTreeTests
{
    private static readonly StructuredTree Tree = PulmonarySettings.Read(ForwardModels.Get("pulmonary").CreateInputs()).Tree;
    private static readonly Complex I = Complex.ImaginaryOne;

    [Fact]
    public void TheDaughtersObeyThePowerLaw()
    {
        Assert.Equal(0.9113103, Tree.Alpha, 1e-7);
        Assert.Equal(1, Math.Pow(Tree.Alpha, 2.76) + Math.Pow(Tree.Beta, 2.76), 1e-14);
    }

    [Theory]
    [InlineData(1, 0.271622, 0.230099)]
    [InlineData(2.5, 0.858770, 0.429997)]
    [InlineData(10, 0.926247, 0.080158)]
    public void WomersleysFactorHasTheKnownValues(double w, double re, double im) =>
        Near(new(re, im), Complex.Sqrt(StructuredTree.Mobility(new Vector<double>(w * w))[0] * I * w * w), 3e-6);

    [Theory]
    [InlineData(0.55, 1.179876, 1.662176, 2.172541, -0.995390, 0.759243, 1.697609, 2.229946)]
    [InlineData(0.46, 0.740669, 0.995417, 1.220760, -0.630810, 0.438802, 1.016378, 1.259026)]
    [InlineData(0.90, 4.319628, 8.436770, 10.12264, -2.639210, 4.527605, 8.496488, 10.25631)]
    [InlineData(0.58, 1.356103, 1.943587, 2.577136, -1.135611, 0.898368, 1.985217, 2.640978)]
    public void TheFourBedsHaveTheKnownAdmittances(
        double radius, double steady, double re11, double im11, double re12, double im12, double re22, double im22)
    {
        Admittance[] y = Tree.Admittances(radius, 0.1 * 2 * Math.PI / 0.7, 16);
        Assert.All([y[0].Y11, -y[0].Y12, y[0].Y22], value => Near(steady, 1e3 * value, 1e-6));
        Near(new(re11, im11), 1e3 * y[1].Y11, 1e-6);
        Near(new(re12, im12), 1e3 * y[1].Y12, 1e-6);
        Near(new(re22, im22), 1e3 * y[1].Y22, 1e-6);
        Assert.All(y, value => Assert.True(value.Y11.Real > 0));
    }

    [Theory]
    [InlineData(0.5, 0.08, 0.9)]
    [InlineData(0.9, 0.2, 9)]
    [InlineData(0.02, 0.005, 30)]
    [InlineData(0.1, 0.5, 2)]
    public void TheVectorRecursionEqualsTheFullyExpandedTree(double radius, double smallest, double fundamental)
    {
        StructuredTree tree = Tree with { MinimumRadius = smallest };
        Admittance[] fast = tree.Admittances(radius, fundamental, 19);
        for (int k = 1; k < fast.Length; k++)
        {
            Admittance plain = Expand(tree, radius, k * fundamental);
            Near(plain.Y11, fast[k].Y11, 1e-9);
            Near(plain.Y12, fast[k].Y12, 1e-9);
            Near(plain.Y22, fast[k].Y22, 1e-9);
        }
    }

    private static void Near(Complex expected, Complex actual, double relative) =>
        Assert.True((expected - actual).Magnitude <= relative * expected.Magnitude, $"{actual} is not {expected}.");

    private static Admittance Expand(StructuredTree tree, double radius, double omega)
    {
        Admittance path = Tube(tree, radius, tree.ArteryLength.At(radius), omega);
        if (radius >= tree.MinimumRadius)
        {
            Admittance a = Expand(tree, radius * tree.Alpha, omega), b = Expand(tree, radius * tree.Beta, omega);
            path = Join(path, new(a.Y11 + b.Y11, a.Y12 + b.Y12, a.Y22 + b.Y22));
        }

        return Join(path, Tube(tree, radius, tree.VeinLength.At(radius), omega));
    }

    private static Admittance Join(Admittance u, Admittance v)
    {
        Complex d = u.Y22 + v.Y11;
        return new(u.Y11 - (u.Y12 * u.Y12 / d), -u.Y12 * v.Y12 / d, v.Y22 - (v.Y12 * v.Y12 / d));
    }

    /// <summary>The textbook form, with complex roots and trigonometric functions.</summary>
    private static Admittance Tube(StructuredTree tree, double radius, double length, double omega)
    {
        double area = Math.PI * radius * radius, compliance = 1.5 * area / tree.Stiffness;
        double w = radius * Math.Sqrt(omega * tree.Density / tree.Viscosity), share = Math.Clamp(w - 2, 0, 1);
        Complex low = Complex.Sqrt((I * w * w / 8) + (Math.Pow(w, 4) / 48));
        Complex high = Complex.Sqrt(1 - (2 * Complex.Exp(-I * Math.PI / 4) / w * (1 + (0.5 / w))));
        Complex factor = ((1 - share) * low) + (share * high), g = factor * Math.Sqrt(area * compliance / tree.Density);
        Complex kappa = omega * length / (factor * Math.Sqrt(area / (tree.Density * compliance)));
        return new(-I * g / Complex.Tan(kappa), I * g / Complex.Sin(kappa), -I * g / Complex.Tan(kappa));
    }
}
