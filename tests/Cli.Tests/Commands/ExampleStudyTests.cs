namespace SimCoupledBO.Cli.Tests.Commands;

public sealed class ExampleStudyTests
{
    public static TheoryData<string> Examples =>
    [
        .. Directory.GetFiles(Checkout.PathOf("examples"), "*.toml", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Checkout.Root, path)).Order(StringComparer.Ordinal),
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void EveryStudyFileRunsAtASmallBudget(string example)
    {
        using var folder = new ScratchFolder();
        Reply reply = Reply.Of("run", Checkout.PathOf(example), "--budget", "6", "--out", folder.Root, "--json").Ends(0);
        Assert.InRange(reply.Number("evaluations") - reply.Number("failed"), 1, 6);
        Assert.True(double.IsFinite(reply.Number("best", "value")));
    }
}
