using PuppeteerSharp;

namespace GpuSelective.Host.Tests.Reports;

/// <summary>One headless page, with everything that it complained of and asked for.</summary>
internal abstract class Tab(IBrowser browser, IPage page) : IAsyncDisposable
{
    protected const int Patience = 120_000;

    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public List<string> Requests { get; } = [];

    public static async Task<Tab> OpenAsync(string browser, string url) =>
        browser == nameof(Firefox) ? await Firefox.OpenAsync(url) : await Chromium.OpenAsync(url);

    public Task<string[]> TextsAsync(string selector) =>
        page.EvaluateFunctionAsync<string[]>(
            "s => [...document.querySelectorAll(s)].map(e => e.textContent)",
            selector
        );

    public async Task<string> TextAsync(string selector) =>
        string.Join('\n', await TextsAsync(selector));

    public Task<string> ValueAsync(string selector) =>
        page.EvaluateFunctionAsync<string>("s => document.querySelector(s).value", selector);

    /// <summary>Replaces a field's text, as pasting does.</summary>
    public Task PasteAsync(string selector, string text) =>
        page.EvaluateFunctionAsync(
            "(s, value) => { for (const type of ['input', 'change']) Object.assign(document.querySelector(s), { value }).dispatchEvent(new Event(type, { bubbles: true })); }",
            selector,
            text
        );

    public async Task ChooseAsync(string selector, params string[] files) =>
        await (await page.QuerySelectorAsync(selector)).UploadFileAsync(files);

    /// <summary>Waits, across any change of page, until some such element holds this text.</summary>
    public async Task<string> UntilAsync(string selector, string text)
    {
        string seen = "";
        for (
            long end = Environment.TickCount64 + (Patience / 2);
            Environment.TickCount64 < end;
            await Task.Delay(50)
        )
        {
            try
            {
                seen = await TextAsync(selector);
            }
            catch (Exception error) when (error is not AssertionException)
            {
                // The page was being replaced, which each browser reports in its own way.
                seen = error.Message;
                continue;
            }

            if (seen.Length > 0 && seen.Contains(text, StringComparison.Ordinal))
                return seen;
        }

        throw new AssertionException(
            $"{selector} never held '{text}', but '{seen}'. {await TextAsync("#status")} {string.Join(' ', Errors)}"
        );
    }

    public Task BackAsync() =>
        page.EvaluateExpressionAsync("void setTimeout(() => history.back())");

    public async ValueTask DisposeAsync() => await browser.DisposeAsync();

    protected async Task StartAsync(string url)
    {
        await page.SetViewportAsync(new ViewPortOptions { Width = 1366, Height = 768 });
        page.DefaultTimeout = Patience;
        page.Console += (_, e) => Errors.Add(e.Message.Text);
        page.PageError += (_, e) => Errors.Add(e.Message);
        page.Request += (_, e) => Requests.Add(e.Request.Url);
        await page.GoToAsync(url);
    }
}
