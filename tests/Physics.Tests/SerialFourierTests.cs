using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace SimCoupledBO.Physics.Tests;

public class SerialFourierTests
{
    public static TheoryData<int> Lengths => [1, 2, 3, 100, 512, 513, 1000, 1024, 4096];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void AgreesWithMathNet(int length)
    {
        Complex[] ours = [.. Enumerable.Range(0, length).Select(k => new Complex(Math.Sin(k * k), Math.Cos(3 * k)))];
        Complex[] theirs = [.. ours];

        SerialFourier.Forward(ours);
        Fourier.Forward(theirs, FourierOptions.NoScaling);

        Assert.All(ours.Zip(theirs), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-10));
    }
}
