using SimCoupledBO.Physics.Pulmonary;

namespace SimCoupledBO.Physics.Tests.Pulmonary;

public class VesselMarcherTests
{
    private static readonly Circulation Usual = PulmonarySettings.Read(ForwardModels.Get("pulmonary").CreateInputs());
    private static readonly BeatGrid Grid = BeatGrid.For(Usual.Harmonics);
    private static readonly Vessel Tube = new("tube", 20, 0.5, 0.5);
    private static readonly double F = Usual.PressureLimit, Rho = Usual.Density, RestArea = Math.PI / 4;

    [Fact]
    public void SteadyFlowKeepsItsFirstIntegral()
    {
        const double Flow = 80, Start = 2e4;
        double Integral(double p, double x) =>
            (F * Math.Sqrt(RestArea) * Area(p) / (2 * Rho)) + (2 * Flow * Flow / Math.Sqrt(Area(p)))
            + (2 * Math.Sqrt(Math.PI) * Usual.KinematicViscosity * Flow * x / Usual.BoundaryLayer);
        double[] state = March(Usual, _ => Start, _ => Flow);
        Assert.InRange(Start - state[0], 1000, 5000);
        Assert.Equal(Integral(Start, 0), Integral(state[0], 10), 1e-6);
    }

    [Fact]
    public void WithoutFrictionASmallPulseTravelsAtTheWaveSpeed()
    {
        const double Speed = 405.3;
        static double Pulse(double t) => Math.Cos(6 * Math.PI * t / 0.7);
        double[] state = March(Usual with { BoundaryLayer = 1e30 }, Pulse, t => Pulse(t) * RestArea / (Rho * Speed));
        Assert.All(state[..Grid.Samples], (p, i) => Assert.Equal(Pulse((0.7 * i / Grid.Samples) - (10 / Speed)), p, 2e-4));
    }

    [Fact]
    public void WithoutFrictionALargeSimpleWaveKeepsItsRiemannInvariant()
    {
        static double Speed(double p) => Math.Sqrt((F - p) / (2 * Rho));
        static double Flow(double p) => 4 * (Speed(0) - Speed(p)) * Area(p);
        static double Pulse(double t) => 3e4 * Math.Sin(2 * Math.PI * t / 0.7);
        double[] state = March(Usual with { BoundaryLayer = 1e30 }, Pulse, t => Flow(Pulse(t)));
        Assert.InRange(state[0], -1e4, -5e3);
        Assert.All(state[Grid.Samples..], (q, i) => Assert.Equal(Flow(state[i]), q, 1e-5));
    }

    private static double Area(double p) => RestArea / Math.Pow(1 - (p / F), 2);

    private static double[] March(Circulation circulation, Func<double, double> pressure, Func<double, double> flow)
    {
        double[] times = [.. Enumerable.Range(0, Grid.Samples).Select(i => 0.7 * i / Grid.Samples)];
        double[] state = [.. times.Select(pressure), .. times.Select(flow)];
        Assert.Equal(RangeFault.None, new VesselMarcher(circulation, Grid, 0).MarchHalf(Tube, 0, state));
        return state;
    }
}
