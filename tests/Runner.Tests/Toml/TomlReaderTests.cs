using SimCoupledBO.Runner.Toml;

namespace SimCoupledBO.Runner.Tests.Toml;

public sealed class TomlReaderTests
{
    [Theory]
    [InlineData("0.15D+04", 1500)]
    [InlineData("0.25-119", 2.5e-120)]
    [InlineData("1.d0 # one", 1)]
    [InlineData(".5", 0.5)]
    [InlineData("5.", 5)]
    [InlineData("1.e-3", 1e-3)]
    [InlineData("−2", -2)]
    [InlineData("\u00A0007", 7)]
    [InlineData("1_000", 1000)]
    [InlineData("“3”", 3)]
    public void NumbersAreReadAsPeopleTypeThem(string text, double value)
    {
        Assert.Equal(value, Parse($"a = {text}")["a"]!.Number());
        Assert.Equal(value, Parse($"t = {{ a = [{text.Split('#')[0]}] }}")["t"]!["a"]!.Items[0].Number());
    }

    [Theory]
    [InlineData("\"x = 1.d0, True ] “q” \\\" .5 \"", "x = 1.d0, True ] “q” \" .5 ")]
    [InlineData("'[ .5, # \"'", "[ .5, # \"")]
    [InlineData("\"\"\"\n a \"\" = .5\n\"\"\"", " a \"\" = .5\n")]
    [InlineData("'''it's = .5\n'''", "it's = .5\n")]
    [InlineData("00:30:00", "00:30:00")]
    [InlineData("True", "true")]
    public void TextIsLeftAlone(string written, string text) =>
        Assert.Equal(text, Parse($"# don't\na = {written}\nb = .5")["a"]!.Scalar());

    [Theory]
    [InlineData("a = 1\nb = 0,5", "line 2", "decimal point")]
    [InlineData("a = 1\n\ntimeout = 10m", "line 3", "in quotes")]
    [InlineData("model = pulmonary", "line 1", "in quotes")]
    [InlineData("My study\na = 1", "line 1", "start a comment")]
    [InlineData("a = \"C:\\data\\x\"", "line 1", "single quotes")]
    [InlineData("a = \"open\nb = 1", "line 1", "Close the quotation marks")]
    [InlineData("[t]\na = 1\n[t]\na = 2", "line 4", "given twice")]
    [InlineData("a = 1\n[a.b]", "line 2", "given twice")]
    public void AFaultIsNamedByItsLine(string text, string line, string advice)
    {
        string message = Assert.Throws<InputException>(() => Parse(text)).Message;
        Assert.StartsWith($"s.toml, {line}:", message, StringComparison.Ordinal);
        Assert.Contains(advice, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a=")]
    public void DeepNestingIsRefused(string opening) => Assert.Contains(
        "limit of 32", Assert.Throws<InputException>(() => Parse("a = " + string.Concat(Enumerable.Repeat(opening, 100_000))))
            .Message, StringComparison.Ordinal);

    private static TomlNode Parse(string text) => TomlReader.Parse(text, "s.toml");
}
