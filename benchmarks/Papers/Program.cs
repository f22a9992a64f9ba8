using SimCoupledBO.Benchmarks.Papers;

(string Paper, Experiment[] Experiments)[] papers =
[
    ("noe", NoeExperiments.All),
    ("frazier", FrazierExperiments.All),
    ("xie", XieExperiments.All),
    ("pandita", PanditaExperiments.All),
];

int? seeds = args is [.., "--seeds", var text] && int.TryParse(text, out int count) && count > 1 ? count : null;
string[] names = seeds is null ? args : args[..^2];
var chosen = papers.SelectMany(paper => paper.Experiments.Select(experiment => (paper.Paper, Experiment: experiment)))
    .Where(entry => names.SequenceEqual(new[] { entry.Paper, entry.Experiment.Name }.Take(names.Length))).ToArray();
if (chosen.Length == 0)
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/Papers -- [PAPER [EXPERIMENT]] [--seeds N]");
    foreach ((string paper, Experiment[] experiments) in papers)
    {
        Array.ForEach(
            experiments, experiment => Console.Error.WriteLine($"  {paper + " " + experiment.Name,-24}{experiment.Title}"));
    }

    return 2;
}

bool allMet = true;
foreach ((string paper, Experiment experiment) in chosen)
{
    Console.WriteLine($"## {paper} {experiment.Name}: {experiment.Title}\n");
    double seconds = CpuTime.Of(() => allMet &= experiment.Run(seeds));
    Console.WriteLine($"\n({seconds:0} s of processor time)\n");
}

return allMet ? 0 : 1;
