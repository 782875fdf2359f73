using GpuSelective.Host.Commands;
using GpuSelective.Host.Tests.Reports;

namespace GpuSelective.Host.Tests.Service;

/// <summary>The form, as a colleague without a command line uses it.</summary>
[Category("Slow")]
internal sealed class PageTests : PageFixture
{
    [Test]
    public async Task FromFilesToAReportItsDownloadsAndBack(
        [Values("Chromium", "Firefox")] string browser
    )
    {
        using var server = new ServerProcess(Temp("data"));
        await using Tab tab = await Tab.OpenAsync(browser, server.Url);
        string sheet = Save("sheet.csv", Join(Cells(Sheet), ","));
        await FillAsync(
            tab,
            "regions",
            $"input=@{Betas}",
            $"samples=@{sheet}",
            "level=0.8",
            "adjust=weight"
        );
        await tab.UntilAsync("#regions-case + .offers", "control");
        Assert.That(
            await tab.TextsAsync("#regions-case + .offers button"),
            Is.EqualTo(["case", "control"])
        );
        Assert.That(
            await tab.TextsAsync("#regions-adjust + .offers button"),
            Is.EqualTo(Cells(Sheet)[0])
        );
        Assert.That(
            await RunAsync(tab, "#status.failed", "no column 'weight'"),
            Does.StartWith("sheet.csv").And.Contain("“Adjust for”").And.Not.Contain("--")
        );

        // The sheet is mended and saved, and Run is pressed again.
        Save(
            "sheet.csv",
            Join(
                Cells(Sheet)
                    .Select((cells, row) => cells.Append(row == 0 ? "weight" : $"{row * row % 7}")),
                ","
            )
        );
        File.SetLastWriteTimeUtc(sheet, DateTime.UtcNow.AddMinutes(1));
        await RunAsync(tab, "#status", "“Sample sheet”: sheet.csv has changed");
        await tab.ChooseAsync("#regions-samples", sheet);
        await tab.UntilAsync("#regions-adjust + .offers", "weight");
        await ClickAsync(tab, "#regions-case + .offers button:last-child");
        await tab.UntilAsync("#regions-case + .offers [aria-pressed=true]", "control");
        Assert.That(await RunAsync(tab, ".methods", "80% confidence"), Does.Contain("weight"));

        // The report has an origin of its own, from which its links must still open.
        Assert.That(await tab.TextsAsync("nav a"), Is.SupersetOf(["findings.tsv", "report.html"]));
        await tab.PasteAsync("#results .search", "chr2");
        Assert.That(
            await tab.Page.EvaluateExpressionAsync<string>("location.hash"),
            Does.Contain("chr2")
        );
        await tab.Page.EvaluateExpressionAsync(
            "const link = document.querySelector('nav [href*=\"run.json\"]'); link.search = ''; void setTimeout(() => link.click())"
        );
        await tab.UntilAsync("body", "format_version");
        await tab.BackAsync();
        await tab.UntilAsync("nav a", "All jobs");
        await ClickAsync(tab, "nav a");
        Assert.That(
            await tab.UntilAsync("#jobs li:first-child", "findings at"),
            Does.Contain("control (8 samples) minus case")
                .And.Contain("Adjust for: weight")
                .And.Contain("Sample sheet: sheet.csv")
        );
    }

    [Test]
    public async Task BackKeepsTheAnalysisWithItsFieldsAndFiles(
        [Values("Chromium", "Firefox")] string browser
    )
    {
        using var server = new ServerProcess(Temp("data"));
        await using Tab tab = await Tab.OpenAsync(browser, server.Url);
        string inputs = Checkout.PathOf("tests/Host.Tests/Release/Inputs");
        await FillAsync(
            tab,
            "signs",
            $"input=@{inputs}/t-map.nii",
            $"mask=@{inputs}/mask.nii",
            "fcr=0.2"
        );
        await RunAsync(tab, ".subtitle", "t-map.nii");
        await tab.BackAsync();
        await tab.UntilAsync("fieldset:not([hidden])", "Mask");
        Assert.That(await tab.ValueAsync("#analysis"), Is.EqualTo("signs"));
        Assert.That(await tab.TextsAsync("fieldset:not([hidden])"), Has.Length.EqualTo(1));
        await RunAsync(tab, ".subtitle", "t-map.nii");
        await ClickAsync(tab, "nav a");
        await tab.UntilAsync("#jobs li:nth-child(2)", "t-map.nii");
        Assert.That(
            await tab.TextsAsync("#jobs small"),
            Is.All.Contains("mask.nii").And.All.Contains(": 0.2")
        );
    }

    [Test]
    public async Task EveryOptionHasAFieldAndNoneIsOverridden()
    {
        using var server = new ServerProcess(Temp("data"));
        await using Tab tab = await Chromium.OpenAsync(server.Url);
        foreach (AnalysisCommand command in Analyses.Create())
        {
            Assert.That(
                await tab.Page.EvaluateFunctionAsync<string[]>(
                    "name => [...new Set([...document.querySelectorAll(`[data-analysis=${name}] [name]`)].map(e => `--${e.name}`))]",
                    command.Name
                ),
                Is.EquivalentTo(
                    command
                        .Options.Select(option => option.Name)
                        .Except(AnalysisCommand.MachineOptions)
                        .Concat(["--input", "--pasted"])
                )
            );
            Assert.That(
                await tab.Page.EvaluateFunctionAsync<string[]>(
                    "name => [...document.querySelectorAll(`[data-analysis=${name}] [type=file]`)].map(e => `--${e.name}`)",
                    command.Name
                ),
                Is.EquivalentTo(
                    command
                        .Options.Where(option => option is FileOption or SamplesOption)
                        .Select(option => option.Name)
                        .Append("--input")
                )
            );
        }

        await RunAsync(tab, "#status", "“Data”: choose a file");
        await FillAsync(tab, "regions", $"input=@{Betas}", $"samples=@{Sheet}", "case=case");
        (string Pasted, string Message)[] refused =
        [
            ("--adjust age --adjust sex", "“Adjust for” is twice"),
            ("--case control", "“Case level” is filled in"),
            ("--control \"Tumour A", "a quote does not close"),
            ("--control Tumour A", "'A' is not an option"),
            ("--fdr few", "“False discovery rate” must be a number, but is 'few'"),
        ];
        foreach ((string pasted, string message) in refused)
        {
            await tab.PasteAsync("#regions-pasted", pasted);
            await RunAsync(tab, "#status", message);
        }

        Assert.That(await server.Client.GetStringAsync("/v1/jobs"), Is.EqualTo("[]"));
        Assert.That(
            await tab.Page.EvaluateFunctionAsync<string>(
                "text => { const form = new FormData(); addOptions(form, text); return [...form].join(';'); }",
                """--a 'x --y' --flag --b="say \"hi\"" --c a\ b --d -0.5"""
            ),
            Is.EqualTo("a,x --y;flag,true;b,say \"hi\";c,a b;d,-0.5")
        );
    }

    [Test]
    public async Task TheKeySurvivesAReloadAndAWrongOneIsCalledWrong()
    {
        using var server = new ServerProcess(Temp("data"), "secret");
        await using Tab tab = await Chromium.OpenAsync(server.Url);
        await tab.UntilAsync("#connection", "Enter this server's API key");
        await tab.PasteAsync("#key", "guess");
        await tab.UntilAsync("#connection", "The API key is wrong");
        await tab.PasteAsync("#key", "secret");
        await tab.Page.ReloadAsync();
        await tab.UntilAsync("#shown", "No jobs yet");

        await FillAsync(tab, "signs", $"input=@{Effects}");
        await RunAsync(tab, "nav", "signs.tsv");
        string link = await tab.Page.EvaluateExpressionAsync<string>(
            "document.querySelector('nav [href*=\"signs.tsv\"]').href"
        );
        using HttpResponseMessage download = await server.Client.GetAsync(link);
        Assert.That(download.Content.Headers.ContentDisposition?.FileName, Is.EqualTo("signs.tsv"));
        Assert.That(
            await download.Content.ReadAsStringAsync(),
            Is.EqualTo(Run("signs", Effects).Output)
        );

        await tab.Page.GoToAsync(link.Replace("token=", "token=0", StringComparison.Ordinal));
        Assert.That(await tab.TextAsync("h1"), Is.EqualTo("This link does not open"));
    }
}
