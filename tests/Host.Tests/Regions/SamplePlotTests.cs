using GpuSelective.Host.Tests.Reports;

namespace GpuSelective.Host.Tests.Regions;

[Category("Slow")]
internal sealed class SamplePlotTests : ToolFixture
{
    [Test]
    public async Task SamplesAreColouredByAnyColumnOfTheSheet()
    {
        const string Odd = "<img src=x>";
        string sheet = Save(
            "s.tsv",
            $"sample\tgroup\tage\t{Odd}\n"
                + Join(
                    Cells(Sheet)[1..]
                        .Select((row, i) => new[] { row[0], row[1], $"{i}", $"{Odd}{i % 3}" })
                )
        );
        Run("regions", Betas, "--samples", sheet, "--out", Temp("out")).Succeeded();
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri(Temp("out/report.html")).AbsoluteUri
        );
        async Task<int> ColoursAsync(string column)
        {
            await browser.Page.SelectAsync("#components select", column);
            return await browser.Page.EvaluateExpressionAsync<int>(
                "new Set([...document.querySelectorAll('#components circle')].map(dot => dot.getAttribute('fill'))).size"
            );
        }

        Assert.That(
            await browser.TextsAsync("#components h3"),
            Is.EqualTo(new[] { "Samples by group" })
        );
        Assert.That(
            new[]
            {
                await ColoursAsync("group"),
                await ColoursAsync("age"),
                await ColoursAsync(Odd),
            },
            Is.EqualTo(new[] { 2, 16, 3 })
        );
        Assert.That(
            await browser.TextsAsync("#components circle title"),
            Has.Member($"control_2: {Odd}1")
        );
        Assert.That(
            await browser.TextsAsync("#covariates td:first-child"),
            Is.EqualTo(new[] { "age", Odd })
        );
        Assert.That(browser.Errors, Is.Empty);
    }
}
