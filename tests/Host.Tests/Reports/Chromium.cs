using PuppeteerSharp;

namespace GpuSelective.Host.Tests.Reports;

internal sealed class Chromium(IBrowser browser, IPage page) : Tab(browser, page)
{
    public static async Task<Chromium> OpenAsync(string url)
    {
        IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Checkout.Program("chromium", "chromium-browser", "google-chrome"),
                Timeout = Patience,

                // Chromium will not start its sandbox as root. Without its cache of whole pages, Back
                // rebuilds a page, which is the harder case.
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-back-forward-cache",
                    .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
                ],
            }
        );
        var chromium = new Chromium(browser, await browser.NewPageAsync());
        await chromium.StartAsync(url);
        return chromium;
    }
}
