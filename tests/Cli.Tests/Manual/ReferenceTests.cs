using System.Text.RegularExpressions;

namespace SimCoupledBO.Cli.Tests.Manual;

/// <summary>Whatever the manual points to exists.</summary>
public sealed class ReferenceTests
{
    public static TheoryData<string> Pages => [.. Page.All];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkAndAnchorResolves(string page) => Assert.All(new Page(page).Links, link =>
    {
        Assert.True(Path.Exists(Checkout.PathOf(link.File)), $"There is no {link.File}.");
        Assert.True(link.Anchor.Length == 0 || new Page(link.File).Anchors.Contains(link.Anchor), "There is no such heading.");
    });

    [Fact]
    public void TheReadmeLinksToEveryPage() =>
        Assert.Empty(Page.All.Skip(1).Except(new Page("README.md").Links.Select(link => link.File)));

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryPathOfTheCheckoutThatIsNamedExists(string page) => Assert.All(
        new Page(page).InlineCode.Concat(new Page(page).Blocks.Select(block => block.Text))
            .SelectMany(code => Regex.Matches(code, @"(?<![\w/])(benchmarks(?!/nist)|examples|scripts|src|tests)/[\w./-]*")),
        path => Assert.True(Path.Exists(Checkout.PathOf(path.Value)), $"There is no {path.Value}."));

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandAndFlagInTheTextIsInTheHelp(string page) => Assert.All(
        new Page(page).InlineCode.Select(code => Regex.Match(code, "(?s)^scbo ([a-z]+)(.*)")).Where(call => call.Success),
        call =>
        {
            string command = call.Groups[1].Value, help = Reply.Of(command, "--help").Ends(0).Output;
            Assert.Matches($@"Usage:\s+\S+ {command} ", help);
            Assert.All(Regex.Matches(call.Value, "--[a-z-]+"), flag => Assert.Matches($@"{flag.Value}\s", help));
        });
}
