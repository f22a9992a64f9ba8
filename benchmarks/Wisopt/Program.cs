using SimCoupledBO.Benchmarks.Wisopt;

var tables = new Dictionary<string, Action>
{
    ["reach"] = Reach.Print,
    ["selection"] = SelectionTable.Print,
    ["overhead"] = Overhead.Print,
    ["crossover"] = Crossover.Print,
};
string[] wanted = args.Length > 0 ? args : ["reach", "selection", "overhead"];
if (wanted.Except(tables.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no table '{unknown}': choose from {string.Join(", ", tables.Keys)}.");
    return 2;
}

foreach (string name in wanted)
{
    tables[name]();
    Console.WriteLine();
}

return 0;
