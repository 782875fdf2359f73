namespace GpuSelective.Host.Tests.Reports;

/// <summary>What a reader does with a report, at a laptop's width.</summary>
[Category("Slow")]
internal sealed class ExploringTests : ReportFixture
{
    [Test]
    public async Task SearchingAGeneLeadsToItsFindingAndItsPlot()
    {
        await using Chromium browser = await OpenAsync(
            "regions",
            Betas,
            "--samples",
            Sheet,
            "--genes",
            Genes
        );
        Dictionary<string, string> finding = Table("findings")
            .Last(row => row["genes"].Length == "GENE10".Length);
        await browser.Page.TypeAsync("#results .search", finding["genes"].ToLowerInvariant());
        string[] starts = await browser.TextsAsync("#results tr.row td:nth-child(2)");
        Assert.That(
            starts,
            Is.EquivalentTo(
                Table("regions")
                    .Where(row => row["genes"].Split(',').Contains(finding["genes"]))
                    .Select(row => row["start"])
            )
        );
        Assert.That(await browser.TextsAsync("tr.detail"), Is.Empty);

        await browser.Page.ClickAsync(
            $"#results tr.row:nth-child({Array.IndexOf(starts, finding["start"]) + 1})"
        );
        Assert.That(
            await browser.TextsAsync("tr.detail h3"),
            Has.One.StartsWith($"{finding["chrom"]}:{finding.Number("start"):N0}")
        );
        Assert.That(
            await browser.TextsAsync("tr.detail svg .sample"),
            Has.Length.EqualTo(Cells(Sheet).Length - 1)
        );
        Assert.That(
            await browser.TextsAsync("tr.detail svg text"),
            Has.Some.Contains(finding["genes"]).And.Some.EqualTo("Methylation (beta)")
        );
        Assert.That(
            await browser.Page.EvaluateExpressionAsync<bool>(
                "document.querySelector('tr.detail svg').getBoundingClientRect().right <= document.querySelector('.scroll').getBoundingClientRect().right"
            ),
            "the plot is whole"
        );

        foreach (
            string words in (string[])
                [
                    finding["probes"].Split(',')[^1],
                    $"{finding["chrom"][3..]}:{finding.Number("end"):N0}",
                ]
        )
        {
            await browser.Page.EvaluateExpressionAsync(
                "document.querySelector('.search').select()"
            );
            await browser.Page.TypeAsync("#results .search", words);
            Assert.That(
                await browser.TextsAsync("#results tr.row td:nth-child(2)"),
                Does.Contain(finding["start"]).And.Length.LessThan(5),
                words
            );
        }

        Assert.That(browser.Errors, Is.Empty);
    }

    [Test]
    public async Task AProfileZoomsToAChromosomeAndColoursItsCalls()
    {
        await using Chromium browser = await OpenAsync("changepoints", Profiles, "--genes", Genes);
        List<Dictionary<string, string>> segments = Table("segments");
        Dictionary<string, string> gain = segments.Last(row =>
            row["call"] == "gain" && row["genes"] != "NA"
        );
        async Task ShowsAsync(string axis, Func<Dictionary<string, string>, bool> inView)
        {
            Assert.That(await browser.TextsAsync("#explorer svg text"), Has.Some.StartsWith(axis));
            foreach (string call in (string[])["gain", "loss", "neutral"])
            {
                int expected = segments.Count(row =>
                    row["sample"] == gain["sample"] && row["call"] == call && inView(row)
                );
                Assert.That(
                    await browser.TextsAsync($"#explorer svg .{call}"),
                    Has.Length.EqualTo(expected),
                    $"{axis}: {call}"
                );
            }
        }

        await browser.Page.SelectAsync("#sample", gain["sample"]);
        await ShowsAsync("Chromosome", _ => true);
        await browser.Page.SelectAsync("#chromosome", gain["chrom"]);
        await ShowsAsync($"Position on {gain["chrom"]}", row => row["chrom"] == gain["chrom"]);
        Assert.That(
            await browser.TextsAsync("#explorer svg text"),
            Has.Some.Contains(gain["genes"].Split(',')[0])
        );
        await browser.Page.ClickAsync("#out");
        await ShowsAsync("Chromosome", _ => true);
        Assert.That(await browser.TextsAsync("#explorer h3"), Has.Some.Contains("cohort"));

        await browser.Page.TypeAsync(
            "#segments .search",
            $"{gain["sample"]} gain {gain["genes"].Split(',')[0]}"
        );
        Assert.That(
            await browser.TextsAsync("#segments tr.row td:nth-child(3)"),
            Does.Contain(gain["start"])
        );
        Assert.That(browser.Errors, Is.Empty);
    }

    [Test]
    public async Task APValueTooSmallForANumberIsNotShownAsZero()
    {
        var random = new Random(1);
        IEnumerable<string> values = Enumerable
            .Range(0, 400)
            .Select(i => $"{(i < 200 ? 0 : 3) + (0.05 * random.NextDouble()):F4}\n");
        await using Chromium browser = await OpenAsync(
            "changepoints",
            Save("one sample.txt", string.Concat(values))
        );
        Dictionary<string, string> jump = Table("changepoints").Single(row => row["row"] == "200");
        Assert.That(jump["p_value"], Is.EqualTo("0"));

        string[] names = await browser.TextsAsync("#results th");
        Dictionary<string, string> shown = names
            .Zip(await browser.TextsAsync("#results tr.row:first-child td"))
            .ToDictionary();
        Assert.That(shown["p_value"], Does.EndWith($"e{Math.Floor(jump.Number("log10_p"))}"));
        Assert.That(shown["p_adjusted"], Is.EqualTo("<1e-300"));
        Assert.That(await browser.TextsAsync("#results .meanings dt"), Is.EqualTo(names));
        string page = (await browser.TextsAsync("main"))[0];
        Assert.That(
            page,
            Does.Contain("one sample.txt")
                .And.Contain("(2021)")
                .And.Not.Match(@"\b1 (samples|changepoints|segments)")
        );
    }

    [Test]
    public async Task AScanHasManhattanAndQqPlotsAndSaysWhatWentUntested()
    {
        IEnumerable<string> rows = Cells(Effects)
            .Skip(1)
            .Select(
                (cells, i) =>
                    $"{cells[0]}\t{1 + (i % 3)}\t{1000 * (i + 1)}\t{cells[1]}\t{(i < 2 ? "0" : cells[2])}\n"
            );
        await using Chromium browser = await OpenAsync(
            "signs",
            Save("scan.tsv", "id\tchrom\tpos\tbeta\tse\n" + string.Concat(rows))
        );
        Assert.That(
            await browser.TextsAsync("figure h3"),
            Is.SupersetOf(["Manhattan plot", "QQ plot"])
        );
        Assert.That(
            await browser.TextsAsync("figure:first-of-type text"),
            Is.SupersetOf(["1", "2", "3", "Chromosome", "-log10 p"])
        );
        Assert.That(
            await browser.TextsAsync("li"),
            Has.One.StartsWith("2 items (variant1, variant2): the standard error is 0")
        );
        await browser.Page.TypeAsync(
            "#results .search",
            $"chr{Table("signs").First(row => row["selected"] == "true")["chrom"]}:1-1000000"
        );
        Assert.That(
            (await browser.TextsAsync("#results tr.row td:nth-child(2)")).Distinct(),
            Has.One.Items
        );
        Assert.That(browser.Errors, Is.Empty);
    }
}
