namespace GpuSelective.Host.Tests.Reports;

[Category("Slow")]
internal sealed class SearchTests : ReportFixture
{
    [Test]
    public async Task NamesMatchOnlyThemselvesAndLociAreReadAsTheyAreWritten(
        [Values("Chromium", "Firefox")] string browser
    )
    {
        await using Tab tab = await OpenCohortAsync(browser);
        const string Loss = "s1 chr13 loss";
        (string Query, string[] Rows)[] searches =
        [
            ("RB1", [Loss, "s10 chr13 neutral", "Tumour A chr13 neutral"]),
            ("rb1 gain", []),
            ("gain chr2", ["s1 chr2 gain"]),
            ("gain 2", ["s1 chr2 gain"]),
            ("s1 chr20", ["s1 chr20 neutral"]),
            ("Tumour A gain", ["Tumour A chr21 gain"]),
            (
                "mour a",
                [
                    .. Enumerable
                        .Range(1, 22)
                        .Select(c => $"Tumour A chr{c} {(c == 21 ? "gain" : "neutral")}"),
                ]
            ),
            ("tumo gain", ["Tumour A chr21 gain"]),
            ("s1 RB1, MYC;ADARB1 NOSUCH", [Loss, "s1 chr8 gain", "s1 chr21 gain"]),
            ("gain chr20 chr22", ["s10 chr20 gain", "s1 chr22 gain"]),
            ("s1 chr13: 48,000,000 - 49,000,000", [Loss]),
            ("s1 13:48 000 000-49 000 000", [Loss]),
            ("chr13 48000000 49000000 s1", [Loss]),
            ("s1 chr13 48-49 Mb", [Loss]),
            ("s1 chr13:48.5Mb", [Loss]),
            (
                "chr21 100 2000000 peak_1 22 +",
                ["s1 chr21 gain", "s10 chr21 neutral", "Tumour A chr21 gain"]
            ),
            // BED counts from 0, so this line starts one base after the loss ends.
            (
                "chr13\t60000000\t61000000\tname\t0\t+",
                ["s1 chr13 neutral", "s10 chr13 neutral", "Tumour A chr13 neutral"]
            ),
        ];
        foreach ((string query, string[] rows) in searches)
            Assert.That(await RowsAsync(tab, query), Is.EquivalentTo(rows), query);

        // The cell lists only twelve of the segment's genes, and RB1 is not among them.
        await RowsAsync(tab, "RB1 loss");
        Assert.That(await tab.TextsAsync("#segments mark"), Is.EqualTo(["loss", "RB1"]));
        Assert.That(await tab.TextAsync("#segments td:last-child"), Does.StartWith("RB1,NEAR0"));

        (string Query, string Reason)[] empty =
        [
            ("chr13:abc", "Not understood"),
            ("chr13:2000-1000", "Not understood"),
            ("RB", "No gene of this run"),
            ("ADAR", "Genes that begin so: ADARB1"),
            ("chrY", "No row has “chrY”"),
            ("s10 loss", "no row has them all"),
        ];
        foreach ((string query, string reason) in empty)
        {
            Assert.That(await RowsAsync(tab, query), Is.Empty, query);
            Assert.That(
                await tab.TextAsync("#segments .notice"),
                Does.Contain(reason).And.Not.Contain("only a part")
            );
        }

        await tab.PasteAsync("#results .search", "TP53");
        Assert.That(await tab.TextAsync("#results .notice"), Does.Contain("Known, but in no row"));
        Assert.That(tab.Errors, Is.Empty);
    }

    /// <summary>Random texts made of what a search understands never throw, and always say why they find nothing.</summary>
    [Test]
    public async Task AnyQueryGivesRowsOrAReason()
    {
        await using Tab tab = await OpenCohortAsync(nameof(Chromium));
        string[] pieces =
        [
            "chr",
            "13",
            "1,000",
            "48",
            "Mb",
            ":",
            "-",
            " ",
            " ",
            "\t",
            ",",
            "RB1",
            "s1",
            "gain",
            "(",
            "\\",
            "é",
            "*",
            ".",
            "[",
            "$&",
        ];
        var random = new Random(2);
        string[] queries =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(_ => string.Concat(random.GetItems(pieces, random.Next(1, 8)))),
        ];
        string[] silent = await tab.Page.EvaluateFunctionAsync<string[]>(
            """
            queries => queries.filter(query => {
              const table = tables.segments;
              const search = new Search(query, () => table.index(), () => [table.index()]);
              return !table.rows.some(row => search.matches(row)) && search.notes(0).length === 0;
            })
            """,
            (object)queries
        );
        Assert.That(silent, Is.Empty);
    }

    [Test]
    public async Task ATableThatIsOnlyAPartSaysSo()
    {
        const int Regions = 31_000;
        IEnumerable<string> rows = Enumerable
            .Range(1, Regions)
            .Select(site => $"1\t{10_000L * site}\t0.1\t0.2\t0.7\t0.{60 + (site % 30)}\n");
        string matrix = Save("betas.tsv", "chrom\tpos\ta\tb\tc\td\n" + string.Concat(rows));
        string sheet = Save("samples.tsv", "sample\tgroup\na\tx\nb\tx\nc\ty\nd\ty\n");
        await using Tab tab = await OpenAsync(
            "regions",
            matrix,
            "--samples",
            sheet,
            "--no-findings"
        );
        await tab.PasteAsync("#results .search", "TP53");
        Assert.That(
            await tab.TextAsync("#results .notice"),
            Does.Contain("no file of genes").And.Contain("only a part: 10,000 of 31,000")
        );
    }

    private static async Task<IEnumerable<string>> RowsAsync(Tab tab, string query)
    {
        await tab.PasteAsync("#segments .search", query);
        return (
            await tab.TextsAsync("#segments td:is(:nth-child(1), :nth-child(2), :nth-child(5))")
        )
            .Chunk(3)
            .Select(cells => string.Join(' ', cells));
    }
}
