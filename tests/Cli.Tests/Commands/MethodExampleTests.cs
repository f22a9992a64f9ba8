namespace SimCoupledBO.Cli.Tests.Commands;

/// <summary>The examples of the acquisition functions and of the knowledge gradient.</summary>
public sealed class MethodExampleTests : IDisposable
{
    private readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("scaled-ei", 1)]
    [InlineData("scaled-ei", 3)]
    [InlineData("scaled-ei", 5)]
    [InlineData("wide", 1)]
    public void ScaledImprovementCalibratesThePulmonaryModel(string example, int seed)
    {
        Reply reply = Run($"pulmonary/{example}", "--method", "scaled-ei", "--seed", $"{seed}");
        Assert.Equal(2.6e5, reply.Number("best", "parameters", "fL"), 0.12 * 2.6e5);
        Assert.Equal(5e4, reply.Number("best", "parameters", "fS"), 0.03 * 5e4);
        Assert.Equal(2.76, reply.Number("best", "parameters", "xi"), 0.003 * 2.76);
        Assert.InRange(reply.Number("failed"), 0, 10);
    }

    [Theory]
    [InlineData("ei", 0.002)]
    [InlineData("scaled-ei", 0.002)]
    [InlineData("pi", 0.002)]
    [InlineData("lcb", 0.002)]
    [InlineData("mes", 0.002)]
    [InlineData("mean", 0.05)]
    [InlineData("random", 0.1)]
    public void EachAcquisitionTunesTheReactor(string method, double shortfall) =>
        Assert.InRange(Run($"acquisitions/{method}").Number("best", "value"), 0.63 - shortfall, 0.63);

    [Theory]
    [InlineData("continuous")]
    [InlineData("finite")]
    public void TheKnowledgeGradientPricesTheBread(string example) =>
        Assert.Equal(3.25, Run($"knowledge-gradient/{example}").Number("best", "parameters", "price"), 0.55);

    [Fact]
    public void TheSearchForACompoundRuns() =>
        Assert.Equal(17, Run("knowledge-gradient/compounds", "--budget", "17").Number("evaluations"));

    private Reply Run(string example, params string[] flags) =>
        Reply.Of(["run", Checkout.PathOf($"examples/{example}.toml"), "--out", bench.Root, "--json", .. flags]).Ends(0);
}
