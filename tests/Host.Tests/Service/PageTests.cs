using GpuSelective.Host.Tests.Reports;

namespace GpuSelective.Host.Tests.Service;

[Category("Slow")]
internal sealed class PageTests : ToolFixture
{
    [Test]
    public async Task OptionsAreSplitAsAShellDoes()
    {
        using var server = new ServerProcess(Temp("data"));
        await using Chromium browser = await Chromium.OpenAsync(server.Url);
        const string Fields =
            "text => { const form = new FormData(); try { addOptions(form, text); } catch (e) { return e.message; } return [...form].join(';'); }";
        Task<string> FieldsAsync(string text) =>
            browser.Page.EvaluateFunctionAsync<string>(Fields, text);
        Assert.That(
            await FieldsAsync("""--a 'x --y' --flag --b="say \"hi\"" --c a\ b --d -0.5"""),
            Is.EqualTo("a,x --y;flag,true;b,say \"hi\";c,a b;d,-0.5")
        );
        Assert.That(await FieldsAsync("--only \"Tumour A"), Does.Contain("does not close"));
        Assert.That(await FieldsAsync("--only Tumour A"), Does.Contain("'A' is not an option"));

        string profiles = Save(
            "log2.tsv",
            File.ReadAllText(Profiles).Replace("sample_2", "Tumour A", StringComparison.Ordinal)
        );
        await browser.Page.SelectAsync("#analysis", "changepoints");
        await (await browser.Page.QuerySelectorAsync("#input")).UploadFileAsync(profiles);
        await (await browser.Page.QuerySelectorAsync("[name=genes]")).UploadFileAsync(Genes);
        await browser.Page.TypeAsync("#options", "--only \"Tumour A\"");
        await Task.WhenAll(
            browser.Page.WaitForNavigationAsync(),
            browser.Page.ClickAsync("#submit")
        );
        Assert.That(
            await browser.TextsAsync("#results td:first-child"),
            Is.Not.Empty.And.All.EqualTo("Tumour A")
        );

        await browser.Page.GoToAsync(server.Url);
        await browser.Page.WaitForSelectorAsync("#jobs td");
        Assert.That(
            await browser.TextsAsync("#jobs td:nth-child(2)"),
            Has.One.Contains("log2.tsv").And.One.Contains("genes: genes.tsv")
        );
    }
}
