// Mixed kinds of parameters, from .NET: the insulation that makes a steam pipe cheapest to own.
//     dotnet run -c Release --project examples/csharp
using SimCoupledBO.Solver.Spaces;
using SimCoupledBO.Solver.Studies;

(string Name, double Conductivity, double PricePerCubicMetre)[] materials =
    [("calcium silicate", 0.060, 900), ("mineral wool", 0.040, 600), ("aerogel", 0.020, 9000)];

var definition = new StudyDefinition
{
    Parameters =
    {
        Parameter.Categorical("material", materials.Select(material => material.Name)),
        Parameter.Stepped("thickness", 0.01, 0.25, step: 0.005),
    },
    Options = { Budget = 30, Seed = 1 },
};

using var study = new Study(definition);
Recommendation best = study.Run(trial => [YearlyCost((int)trial.Point[0], trial.Point[1])]);
foreach ((Parameter parameter, double value) in definition.Parameters.Zip(best.Point))
{
    Console.WriteLine($"{parameter.Name} = {parameter.Format(value)}");
}

Console.WriteLine(FormattableString.Invariant($"cost = {best.Value:F2} a metre and year"));

// The surface settles where conduction through the layer equals what convection and radiation carry off.
double YearlyCost(int material, double thickness)
{
    const double Steam = 450, Air = 290, Radius = 0.05, PricePerWattYear = 0.4, Years = 10;
    double outer = Radius + thickness, conductance = 2 * Math.PI * materials[material].Conductivity / Math.Log(outer / Radius);
    double cold = Air, hot = Steam;
    while (hot - cold > 1e-9)
    {
        double surface = (cold + hot) / 2;
        double flux = (5 * (surface - Air)) + (5.1e-8 * (Math.Pow(surface, 4) - Math.Pow(Air, 4)));
        (cold, hot) = 2 * Math.PI * outer * flux < conductance * (Steam - surface) ? (surface, hot) : (cold, surface);
    }

    double volume = Math.PI * ((outer * outer) - (Radius * Radius));
    return (PricePerWattYear * conductance * (Steam - cold)) + (volume * materials[material].PricePerCubicMetre / Years);
}
