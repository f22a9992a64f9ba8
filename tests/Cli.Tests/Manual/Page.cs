using System.Text.RegularExpressions;

namespace SimCoupledBO.Cli.Tests.Manual;

/// <summary>A fenced block, the <paramref name="Index"/>th of its language on its page.</summary>
internal sealed record Block(string Language, int Index, string Text)
{
    /// <summary>Its lines as a shell joins them, without comments and blank ones.</summary>
    public string[] Commands =>
    [
        .. Text.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n')
            .Select(line => Regex.Replace(line, @"(^|\s)#.*", "").Trim()).Where(line => line.Length > 0),
    ];
}

/// <summary>The README, or a page under docs/.</summary>
internal sealed class Page(string path)
{
    private const string Fence = @"(?ms)^( *)```(\w*)\n(.*?)^\1```$";
    private readonly string text = File.ReadAllText(Checkout.PathOf(path)).ReplaceLineEndings("\n");

    public static string[] All =>
    [
        "README.md",
        .. Directory.GetFiles(Checkout.PathOf("docs"), "*.md").Select(file => $"docs/{Path.GetFileName(file)}")
            .Order(StringComparer.Ordinal),
    ];

    public string Prose => Regex.Replace(text, Fence, "");

    public IEnumerable<Block> Blocks => Regex.Matches(text, Fence).GroupBy(match => match.Groups[2].Value)
        .SelectMany(kind => kind.Select((match, index) => new Block(kind.Key, index, match.Groups[3].Value)));

    public IEnumerable<string> InlineCode => Regex.Matches(Prose, "`([^`]+)`").Select(match => match.Groups[1].Value);

    /// <summary>Each relative link's file, from the root of the checkout, and its anchor, which may be empty.</summary>
    public IEnumerable<(string File, string Anchor)> Links =>
        Regex.Matches(Regex.Replace(Prose, "`[^`]+`", ""), @"\]\((?!\w+:)([^)#]*)#?([^)]*)\)").Select(match => (
            match.Groups[1].Length == 0 ? path : Path.GetRelativePath(
                Checkout.Root, Path.Combine(Path.GetDirectoryName(Checkout.PathOf(path))!, match.Groups[1].Value)),
            match.Groups[2].Value));

    /// <summary>The headings, as GitHub turns them into anchors.</summary>
    public IEnumerable<string> Anchors => Regex.Matches(Prose, "(?m)^#+ (.*)").Select(match => match.Groups[1].Value)
        .Select(title => Regex.Replace(string.Concat(title.Select(char.ToLowerInvariant)), @"[^\w -]", "").Replace(' ', '-'));
}
