namespace SimCoupledBO.Cli.Terminal;

/// <summary>
/// The last lines of a terminal, redrawn in place while other text scrolls above them. The cursor stays visible and rests
/// below them, so neither the echo of Ctrl-C nor a killed process leaves the terminal in disorder.
/// </summary>
internal sealed class LiveRegion(TextWriter terminal)
{
    private const string Escape = "\u001b[", ClearBelow = Escape + "J", NoWrap = Escape + "?7l", Wrap = Escape + "?7h";
    private readonly Lock gate = new();
    private string[] shown = [];

    public static int Width => Console.WindowWidth is > 0 and int columns ? columns : 80;

    public static string Dim(string text) => Styled(2, text);

    public static string Green(string text) => Styled(32, text);

    /// <summary>Replaces the lines. With none, the region is gone.</summary>
    public void Show(string[] lines) => Redraw("", lines);

    public void WriteAbove(string text) => Redraw(text + "\n", null);

    private static string Styled(int code, string text) => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        ? FormattableString.Invariant($"{Escape}{code}m{text}{Escape}0m")
        : text;

    private void Redraw(string above, string[]? lines)
    {
        lock (gate)
        {
            string back = shown.Length > 0 ? FormattableString.Invariant($"\r{Escape}{shown.Length}A{ClearBelow}") : "";
            shown = lines ?? shown;
            try
            {
                terminal.Write(back + above + string.Concat(shown.Select(line => $"{NoWrap}{line}{Wrap}\n")));
            }
            catch (IOException)
            {
                // A terminal that has gone away ends the display, not the study.
            }
        }
    }
}
