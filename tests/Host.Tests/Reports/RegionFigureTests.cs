using System.Text.RegularExpressions;
using GpuSelective.Host.Reports;
using PuppeteerSharp;
using PuppeteerSharp.Media;

namespace GpuSelective.Host.Tests.Reports;

internal sealed class RegionFigureTests : ReportFixture
{
    [Test]
    [Category("Slow")]
    public async Task ALongRegionSaysItIsThinnedAndShowsItsGenesSamplesAndLevel()
    {
        // Sites lie 2 kb apart, so every fifth is beyond the widest gap. The one true gap follows the region.
        var random = new Random(4);
        string[] samples = ["a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4"];
        IEnumerable<IEnumerable<string>> rows = Enumerable
            .Range(1, 3000)
            .Select(site =>
                samples
                    .Select(name =>
                        $"{0.3 + (name[0] == 'b' && site is > 100 and <= 550 ? 0.4 : 0) + (0.1 * random.NextDouble()):F3}"
                    )
                    .Prepend($"cg{site}\tchr1\t{(2000 * site) + (site > 550 ? 50_000 : 0)}")
            );
        string[] genes = [.. Enumerable.Range(1, 9).Select(i => $"NESTED{i}")];
        await using Tab tab = await OpenAsync(
            "regions",
            Save("betas.tsv", Join(rows.Prepend(samples.Prepend("probe\tchrom\tpos")))),
            "--samples",
            Save(
                "sheet.tsv",
                Join(samples.Select(name => new[] { name, name[..1] }).Prepend(["sample", "group"]))
            ),
            "--genes",
            Save(
                "genes.bed",
                Join(genes.Select(name => new[] { "chr1", "300000", "900000", name }))
            ),
            "--level",
            "0.8"
        );
        Assert.That(
            await tab.TextAsync("tr.detail figcaption"),
            Does.Contain("450 sites, so one in 5 is drawn")
        );
        Assert.That(await tab.TextsAsync("tr.detail .gap"), Has.Length.EqualTo(1));
        Assert.That(await tab.TextsAsync("tr.detail .gene"), Is.EquivalentTo(genes));
        Assert.That(await tab.TextsAsync("tr.detail .sample title"), Is.EqualTo(samples));
        Assert.That(await tab.TextAsync("tr.detail text"), Does.Contain("its 80% interval"));
        await tab.Page.EvaluateExpressionAsync(
            "document.querySelector('.sample path').dispatchEvent(new Event('pointermove', { bubbles: true }))"
        );
        Assert.That(await tab.TextAsync("tr.detail .readout"), Is.EqualTo("a1"));

        // A4 within its margins.
        const int Paper = 703;
        await tab.Page.SetViewportAsync(new ViewPortOptions { Width = Paper, Height = 1000 });
        await tab.Page.EmulateMediaTypeAsync(MediaType.Print);
        Assert.That(
            await tab.Page.EvaluateExpressionAsync<double>(
                "document.querySelector('#results th:last-child').getBoundingClientRect().right"
            ),
            Is.LessThanOrEqualTo(Paper)
        );
        Assert.That(tab.Errors, Is.Empty);
    }

    [Test]
    public void AWarningNamesAnInputWithoutItsFolder()
    {
        string genes = Save("private/genes.bed", "chrUn\t1\t100\tLONE\n");
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--genes",
                genes,
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(outcome.Log, Does.Contain($"warning: {genes}"));
        Assert.That(
            File.ReadAllText(Temp("out/report.html")),
            Does.Contain("<li>genes.bed")
                .And.Not.Contain(Temp("private"))
                .And.Not.Contain(Checkout.Root)
        );
    }

    [Test]
    public void EveryHumanChromosomeHasItsLabel()
    {
        int[] lengths = [.. Lengths, 155, 59];
        string[] names = [.. Enumerable.Range(1, 22).Select(c => $"{c}"), "X", "Y"];
        var axis = new GenomeAxis(
            names.Zip(lengths, (name, length) => ($"chr{name}", 1.0, length * 1e6))
        );
        string svg = axis.Chart("y", (0.1, 0.9), 300).Svg("f");
        Assert.That(
            Regex.Matches(svg, ">([^<]+)</text>").Select(text => text.Groups[1].Value),
            Is.SupersetOf(names)
        );
    }
}
