using System.Globalization;
using System.Xml.Linq;
using SimCoupledBO.Runner.Reports;

namespace SimCoupledBO.Runner.Tests.Reports;

[Trait("Category", "Slow")]
public sealed class BrowserTests
{
    private const string ShownPlots = "[...document.querySelectorAll('svg')].filter(svg => svg.checkVisibility())";

    /// <summary>The plots in which a label is cut off by the edge, or is too small to read.</summary>
    private const string BadLabels = ShownPlots + """
        .flatMap(svg => [...svg.querySelectorAll('text')].filter(text => {
            const frame = svg.getBoundingClientRect(), box = text.getBoundingClientRect();
            return box.left < frame.left - 3 || box.right > frame.right + 3 || box.top < frame.top - 3
                || box.bottom > frame.bottom + 3 || 12 * frame.width / svg.viewBox.baseVal.width < 10;
        }).map(text => `${svg.firstChild.textContent}: ${text.textContent}`))
        """;

    private const string DecodeImages = """
        Promise.all([...document.querySelectorAll('image')].map(source =>
            Object.assign(new Image(), { src: source.getAttribute('href') }).decode())).then(() => true)
        """;

    private static readonly (string Sample, string Headline)[] Pages =
    [
        ("empty", "No run has finished yet."), ("all-failed", "Every run so far has failed."), ("mixed", "The lowest"),
        ("infeasible", "No run meets"), ("failing", "The highest"), ("noisy", "estimated"), ("robust", "expected"),
        ("selection", "estimated"), ("signals", "χ²"), ("pulmonary", "mean pressure"), ("reservoir", "net present value"),
        ("graft", "low wall shear"), ("tiny", "e-300"), ("huge", "e308"), ("awkward", Samples.Awkward), ("large", "The lowest"),
    ];

    [Fact]
    public async Task EveryKindOfReportOpensCleanlyOnADesktopAndAPhone()
    {
        using var browser = new Browser();
        await browser.Start();
        List<string> faults = [];
        foreach ((string sample, string headline) in Pages)
        {
            Report report = Samples.Of(sample);
            await browser.Open(sample, report.Html);
            Assert.Contains(headline, await browser.Evaluate<string>("document.querySelector('.headline').textContent"));
            Assert.Equal(1, await browser.Evaluate<int>("document.querySelectorAll('script, img').length"));
            Assert.True(await browser.Evaluate<bool>(DecodeImages));
            foreach (int width in (int[])[1280, 360])
            {
                await browser.Resize(width, 720);
                Assert.Equal(report.Plots.Count(), await browser.Evaluate<int>($"{ShownPlots}.length"));
                Assert.InRange(await browser.Evaluate<int>("document.documentElement.scrollWidth"), 1, width);
                Assert.InRange(await browser.Evaluate<double>("document.querySelector('.headline').offsetTop"), 1, 400);
                faults.AddRange((await browser.Evaluate<string[]>(BadLabels)).Select(label => $"{sample} at {width}: {label}"));
            }

            faults.AddRange(browser.Errors.Concat(browser.Requests).Select(fault => $"{sample}: {fault}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public async Task APlotCanBeSavedAndTheTrialsSorted()
    {
        using var browser = new Browser();
        await browser.Start();
        Report report = Samples.Of("awkward");
        await browser.Open("awkward", report.Html);
        Assert.Equal(Samples.Awkward, await browser.Evaluate<string>("document.querySelector('h1').textContent"));

        await browser.Evaluate<bool>("document.querySelector('[data-save=\"map.svg\"]').click(), true");
        XElement drawn = XElement.Parse(report.Plots.Single(plot => plot.Name == "map.svg").Svg.ToString());
        XElement saved = XElement.Parse(await browser.Downloaded("map.svg"));
        Assert.Equal(drawn.Elements().Select(part => (part.Name, part.Value)), saved.Elements().Select(p => (p.Name, p.Value)));

        string[] cells = await browser.Evaluate<string[]>("document.querySelectorAll('#trials button')[2].click(), "
            + "[...document.querySelectorAll('#trials td:nth-child(3)')].map(cell => cell.textContent)");
        Assert.Equal(
            cells.OrderBy(cell => cell == "" ? double.MaxValue : double.Parse(cell, CultureInfo.InvariantCulture)), cells);
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task TheBrowserWouldNoticeAnErrorOrARequest()
    {
        using var browser = new Browser();
        await browser.Start();
        await browser.Open("faulty", "<!DOCTYPE html><img src=missing.png><script>missing()</script>");
        Assert.Contains(browser.Errors, error => error.Contains("missing is not defined", StringComparison.Ordinal));
        Assert.EndsWith("missing.png", Assert.Single(browser.Requests), StringComparison.Ordinal);
    }
}
