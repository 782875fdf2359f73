namespace GpuSelective.Host.Tests.Reports;

[Category("Slow")]
internal sealed class ReportTests : ToolFixture
{
    private const string Tag = "</script><img src=x onerror=alert(1)>&amp;",
        Formula = "=HYPERLINK(1)";

    [Test]
    public async Task SortsSearchesAndKeepsNamesAsText(
        [Values("regions", "changepoints", "signs", "rectangles")] string kind
    )
    {
        string Renamed(string path, params (string From, string To)[] names) =>
            Save(
                Path.GetFileName(path),
                names.Aggregate(File.ReadAllText(path), (text, name) =>
                    text.Replace(name.From, name.To, StringComparison.Ordinal)
                )
            );
        string[] command = kind switch
        {
            "regions" =>
            [
                "regions",
                Renamed(Betas, ("chr2", Tag), ("chr3", Formula)),
                "--samples",
                Renamed(Sheet, ("\tcase", $"\t{Tag}")),
            ],
            "changepoints" =>
            [
                "changepoints",
                Renamed(Profiles, ("sample_1", Tag), ("sample_2", Formula)),
            ],
            "signs" => ["signs", Renamed(Effects, ("variant1", Tag), ("variant2", Formula))],
            _ =>
            [
                "signs",
                Save(
                    "counts",
                    $"id\tcase_0\tcase_1\tcase_2\tcontrol_0\tcontrol_1\tcontrol_2\n{Tag}\t50\t90\t99\t90\t80\t40\n{Formula}\t90\t50\t9\t50\t80\t40\n"
                ),
                "--model",
                "dominance-recessiveness",
            ],
        };
        Run([.. command, "--out", Temp("out")]).Succeeded();
        Assert.That(
            File.ReadAllText(Temp($"out/{command[0]}.tsv")),
            Does.Contain($"\n'{Formula}").And.Not.Contain($"\n{Formula}")
        );

        string url = new Uri(Temp("out/report.html")).AbsoluteUri;
        await using Chromium browser = await Chromium.OpenAsync(url);
        string numeric = kind == "regions" ? "effect" : "estimate";
        int column = Array.IndexOf(await browser.TextsAsync("#results th"), numeric) + 1;
        async Task<double[]> SortedAsync()
        {
            await browser.Page.ClickAsync($"#results th:nth-child({column})");
            return
            [
                .. (await browser.TextsAsync($"#results tr.row td:nth-child({column})"))
                    .Where(text => text != "NA")
                    .Select(text => double.Parse(text, provider: null)),
            ];
        }

        Assert.That(await SortedAsync(), Is.Ordered.Ascending.And.Length.GreaterThan(1));
        Assert.That(await SortedAsync(), Is.Ordered.Descending);
        await browser.Page.TypeAsync("#results .search", "onerror");
        Assert.That(
            await browser.TextsAsync("#results tr.row td:first-child"),
            Is.Not.Empty.And.All.StartsWith(Tag)
        );
        Assert.That(await browser.TextsAsync("figure svg"), Has.Length.GreaterThan(1));
        Assert.That(await browser.TextsAsync("img"), Is.Empty);

        // The blob is caught on its way to the download.
        await browser.Page.EvaluateExpressionAsync(
            "URL.createObjectURL = blob => { window.saved = blob; return '#'; }; HTMLAnchorElement.prototype.click = () => {}"
        );
        await browser.Page.ClickAsync("figure .save");
        Assert.That(
            System
                .Xml.Linq.XDocument.Parse(
                    await browser.Page.EvaluateExpressionAsync<string>("saved.text()")
                )
                .Root!.Name.NamespaceName,
            Is.EqualTo("http://www.w3.org/2000/svg")
        );
        Assert.That(browser.Errors, Is.Empty);
        Assert.That(
            browser.Requests.Where(request =>
                !request.StartsWith("data:", StringComparison.Ordinal)
            ),
            Is.EqualTo(new[] { url })
        );
    }

    [Test]
    public async Task AGenomesReportStaysSmallAndShowsOnePage()
    {
        Run("simulate", "--rows", "300000", "--samples", "6", "--out", Temp("data")).Succeeded();
        Run(
                "regions",
                Temp("data/betas.tsv"),
                "--samples",
                Temp("data/samples.tsv"),
                "--method",
                "polyhedral",
                "--threshold",
                "0.08",
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(File.ReadLines(Temp("out/regions.tsv")).Count(), Is.GreaterThan(59_000));
        Assert.That(new FileInfo(Temp("out/report.html")).Length, Is.LessThan(10_000_000));
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri(Temp("out/report.html")).AbsoluteUri
        );
        await browser.Page.ClickAsync("#results th:nth-child(2)");
        await browser.Page.TypeAsync("#results .search", "chr3");
        await browser.Page.ClickAsync("#results .next");
        Assert.That(
            await browser.TextsAsync("#results tr.row td:first-child"),
            Has.Length.EqualTo(25).And.All.EqualTo("chr3")
        );
        Assert.That(browser.Errors, Is.Empty);
    }
}
