using System.CommandLine;
using SimCoupledBO.Benchmarks.Efficiency;

Peer[] peers = [];
Dictionary<string, Action<int>> tables = new()
{
    ["standard"] = seeds => Comparison.Print("Standard boxes", StandardProblems.All, shifted: false, seeds, peers),
    ["shifted"] = seeds => Comparison.Print("Shifted boxes", StandardProblems.All, shifted: true, seeds, peers),
    ["further"] = seeds => Comparison.Print("Further problems, shifted", FurtherProblems.All, shifted: true, seeds, peers),
    ["failures"] = Complications.Failures,
    ["pending"] = Complications.Pending,
    ["noise"] = Complications.Noise,
    ["restricted"] = Complications.Restricted,
};
var chosen = new Argument<string[]>("tables") { Description = "The tables to print; all by default." }
    .AcceptOnlyFromAmong([.. tables.Keys]);
var seedCount = new Option<int>("--seeds") { Description = "Seeds for each problem.", DefaultValueFactory = _ => 20 };
var alone = new Option<bool>("--no-peers") { Description = "Leave out dlib, NLopt and SciPy." };
var command = new RootCommand("How few runs the default method needs.") { chosen, seedCount, alone };
command.SetAction(given =>
{
    peers = given.GetValue(alone) ? [] : Peer.Available();
    foreach (string name in given.GetValue(chosen) is { Length: > 0 } names ? names : [.. tables.Keys])
    {
        tables[name](given.GetValue(seedCount));
        Console.WriteLine();
    }
});
return command.Parse(args).Invoke();
