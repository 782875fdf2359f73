using System.Xml.Linq;

namespace GpuSelective.Host.Tests.Reports;

/// <summary>The figures of copy number, and the address that holds their view.</summary>
[Category("Slow")]
internal sealed class ProfileFigureTests : ReportFixture
{
    private const string Profile = "#explorer figure:first-child";

    [Test]
    public async Task FiguresShowTheirValuesGenesNumbersAndTitles()
    {
        await using Tab tab = await OpenCohortAsync(nameof(Chromium));
        Assert.That(await tab.TextsAsync($"{Profile} .off-value"), Is.EqualTo(["4.5"]));
        Assert.That(await tab.TextAsync($"{Profile} figcaption"), Does.Contain("off the scale"));
        foreach (string figure in (string[])[Profile, "#explorer figure:last-child"])
            Assert.That(
                await tab.TextsAsync($"{figure} text"),
                Is.SupersetOf(Enumerable.Range(1, 22).Select(c => $"{c}"))
            );

        await tab.PasteAsync("#segments .search", "s1 MYC");
        await tab.Page.ClickAsync("#segments tr.row");
        Assert.That(await tab.TextsAsync($"{Profile} .off-value"), Is.Empty);

        // The segment's height is read off the axis, as a reader would.
        double height = await tab.Page.EvaluateFunctionAsync<double>(
            """
            figure => {
              const at = label => [...document.querySelectorAll(`${figure} text[text-anchor=end]`)].find(t => t.textContent === label).getAttribute('y') - 4;
              return (4 * (document.querySelector(`${figure} .gain`).getBBox().y - at('0'))) / (at('4') - at('0'));
            }
            """,
            Profile
        );
        Assert.That(height, Is.EqualTo(4.5).Within(0.1));

        await tab.PasteAsync("#segments .search", "s1 RB1");
        await tab.Page.ClickAsync("#segments tr.row");
        Assert.That(await tab.TextsAsync($"{Profile} .gene"), Is.EqualTo(["RB1 →"]));
        Assert.That(
            await tab.TextAsync($"{Profile} figcaption"),
            Does.Contain("1 of the 61 genes")
        );

        await tab.PasteAsync("#chromosome", "chr21");
        Assert.That(
            await tab.TextAsync("#explorer figcaption"),
            Does.Contain("in 2 of 3 samples (67%)")
        );
        await tab.Page.HoverAsync("#explorer .gains");
        Assert.That(await tab.TextAsync("#explorer .readout"), Does.Contain("gained in 2 of 3"));
        await tab.PasteAsync("#frequencies .search", "ADARB1");
        Assert.That(await tab.TextsAsync("#frequencies td:nth-child(5)"), Is.EqualTo(["2"]));
        Assert.That(await tab.TextAsync("#segments .meanings"), Does.Contain("90% interval"));

        await tab.Page.EvaluateExpressionAsync(
            "URL.createObjectURL = blob => { window.saved = blob; return '#'; }; HTMLAnchorElement.prototype.click = () => {}"
        );
        await tab.Page.ClickAsync($"{Profile} .save");
        XElement saved = XDocument
            .Parse(await tab.Page.EvaluateExpressionAsync<string>("saved.text()"))
            .Root!;
        Assert.That(
            saved.Elements(saved.Name.Namespace + "text").Select(text => text.Value),
            Has.Member("s1, chr21 (log2.tsv)")
        );
        Assert.That(tab.Errors, Is.Empty);
    }

    [Test]
    public async Task TheAddressHoldsTheView([Values("Chromium", "Firefox")] string browser)
    {
        await using Tab tab = await OpenCohortAsync(browser);
        async Task ShowsAsync(string sample, string chromosome)
        {
            await tab.UntilAsync($"{Profile} h3", $"{sample}, {chromosome}");
            Assert.That(
                (await tab.ValueAsync("#sample"), await tab.ValueAsync("#chromosome")),
                Is.EqualTo((sample, chromosome))
            );
        }

        await tab.PasteAsync("#chromosome", "chr20");
        await tab.PasteAsync("#sample", "s10");
        await tab.PasteAsync("#sample", "Tumour A");
        await ShowsAsync("Tumour A", "chr20");
        await tab.BackAsync();
        await ShowsAsync("s10", "chr20");

        await tab.PasteAsync("#segments .search", "gain");
        await tab.Page.ClickAsync("#segments th:nth-child(3)");
        string rows = await tab.TextAsync("#segments tr.row");
        string shared = await tab.Page.EvaluateExpressionAsync<string>("location.href");
        string elsewhere = new Uri(Save("elsewhere.html", "<h1>Elsewhere</h1>")).AbsoluteUri;
        foreach (bool goesBack in (bool[])[true, false])
        {
            await tab.Page.GoToAsync(elsewhere);
            await (goesBack ? tab.BackAsync() : tab.Page.GoToAsync(shared));
            await ShowsAsync("s10", "chr20");
            Assert.That(await tab.ValueAsync("#segments .search"), Is.EqualTo("gain"));
            Assert.That(await tab.TextAsync("#segments tr.row"), Is.EqualTo(rows));
        }
    }

    [Test]
    public async Task ARowOfASamplePastThoseWithPointsShowsItsSegments()
    {
        const int Samples = 203;
        var random = new Random(3);
        IEnumerable<IEnumerable<string>> rows = Enumerable
            .Range(1, 60)
            .Select(at =>
                Enumerable
                    .Range(1, Samples)
                    .Select(sample =>
                        $"{(sample == Samples && at > 45 ? 1 : 0) + (0.1 * random.NextDouble()):F3}"
                    )
                    .Prepend($"chr1\t{at}000")
            );
        IEnumerable<string> header = Enumerable
            .Range(1, Samples)
            .Select(sample => $"s{sample}")
            .Prepend("chrom\tpos");
        await using Tab tab = await OpenAsync(
            "changepoints",
            Save("many.tsv", Join(rows.Prepend(header)))
        );
        await tab.PasteAsync("#segments .search", $"s{Samples} gain");
        await tab.Page.ClickAsync("#segments tr.row");
        Assert.That(await tab.ValueAsync("#sample"), Is.EqualTo($"s{Samples}"));
        Assert.That(await tab.TextsAsync($"{Profile} .gain"), Has.Length.EqualTo(1));
        Assert.That(
            await tab.TextAsync($"{Profile} figcaption"),
            Does.Contain("only the first 200")
        );
        Assert.That(tab.Errors, Is.Empty);
    }
}
