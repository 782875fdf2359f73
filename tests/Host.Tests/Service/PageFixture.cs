using GpuSelective.Host.Tests.Reports;

namespace GpuSelective.Host.Tests.Service;

internal abstract class PageFixture : ToolFixture
{
    /// <summary>Hours of work, which keeps the jobs behind it waiting.</summary>
    protected const string Endless = "--draws 20000 --chains 10000 --burn-in 1000000";

    /// <summary>Fills in an analysis's form. A value that starts with @ chooses that file.</summary>
    protected static async Task FillAsync(Tab tab, string analysis, params string[] fields)
    {
        await tab.PasteAsync("#analysis", analysis);
        foreach (string[] field in fields.Select(field => field.Split('=', 2)))
        {
            string selector = $"#{analysis}-{field[0]}";
            await (
                field[1] is ['@', .. var path]
                    ? tab.ChooseAsync(selector, path)
                    : tab.PasteAsync(selector, field[1])
            );
        }
    }

    /// <summary>Presses Run, and waits for an element to say this.</summary>
    protected static async Task<string> RunAsync(Tab tab, string selector, string text)
    {
        await ClickAsync(tab, "#submit");
        return await tab.UntilAsync(selector, text);
    }

    /// <summary>By script, as the page may move under a pointer while it learns of a sheet or a job.</summary>
    protected static Task ClickAsync(Tab tab, string selector) =>
        tab.Page.EvaluateFunctionAsync(
            "s => void setTimeout(() => document.querySelector(s).click())",
            selector
        );
}
