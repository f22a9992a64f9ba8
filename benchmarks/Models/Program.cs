using SimCoupledBO.Benchmarks.Models;

(string Name, string Summary, Func<string[], int> Run)[] commands =
[
    ("pulmonary", "time and error over the box, and the share of the wide box that fails", _ => PulmonaryBenchmark.Run()),
    ("reservoir", "the corner case beside OPM Flow; takes NAME=VALUE", ReservoirBenchmark.Run),
    ("wells", "the well-placement example, judged on 50 fresh realizations; takes seeds", WellPlacementBenchmark.Run),
    ("graft", "a fast and a fine run beside FreeFEM; takes NAME=VALUE", GraftBenchmark.Run),
];

foreach ((string name, _, Func<string[], int> run) in commands)
{
    if (args.Length > 0 && args[0] == name)
    {
        return run(args[1..]);
    }
}

Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/Models -- COMMAND");
foreach ((string name, string summary, _) in commands)
{
    Console.Error.WriteLine($"  {name,-16}{summary}");
}

return 2;
