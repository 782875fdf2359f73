using GpuSelective.Host.Tests.Reports;

namespace GpuSelective.Host.Tests.Signs;

[Category("Slow")]
internal sealed class LociReportTests : ToolFixture
{
    [Test]
    public async Task APeakIsNamedAndOpensItsRegion()
    {
        const string Hostile = "</script><b>x";
        Run("simulate", "loci", "--rows", "30000", "--out", Temp("scan")).Succeeded();
        string genes = Save(
            "genes.tsv",
            File.ReadAllText(Temp("scan/genes.tsv"))
                .Replace("GENE", Hostile, StringComparison.Ordinal)
        );
        Run("signs", Temp("scan/gwas.tsv"), "--genes", genes, "--out", Temp("out")).Succeeded();
        List<Dictionary<string, string>> loci = Checkout.Rows(
            File.ReadAllText(Temp("out/loci.tsv"))
        );
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri(Temp("out/report.html")).AbsoluteUri
        );
        Assert.That(
            await browser.TextsAsync("figure h3"),
            Is.SupersetOf(["Manhattan plot", "Raw and corrected effects", "QQ plot"])
        );
        Assert.That(await browser.TextsAsync(".facts dt"), Does.Contain("genomic inflation"));
        Assert.That(await browser.TextsAsync(".lead-variant"), Has.Length.EqualTo(loci.Count));

        // The strongest is drawn last.
        string nearest = loci[0]["genes"].Split(',')[0];
        Assert.That((await browser.TextsAsync(".peak"))[^1], Is.EqualTo(nearest));
        await (await browser.Page.QuerySelectorAllAsync(".peak"))[^1].ClickAsync();
        Assert.That(
            await browser.TextsAsync("#region svg text"),
            Does.Contain(loci[0]["lead"]).And.Some.Contains(Hostile)
        );

        await browser.Page.ClickAsync("#loci tr.row:nth-child(2)");
        Assert.That(
            await browser.TextsAsync("#region h3"),
            Has.One.StartsWith($"Locus 2: {loci[1]["chrom"]}:{loci[1].Number("start"):N0}")
        );
        Assert.That(browser.Errors, Is.Empty);
    }
}
