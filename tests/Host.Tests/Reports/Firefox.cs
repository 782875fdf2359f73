using PuppeteerSharp;

namespace GpuSelective.Host.Tests.Reports;

internal sealed class Firefox(IBrowser browser, IPage page) : Tab(browser, page)
{
    public static async Task<Firefox> OpenAsync(string url)
    {
        IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                Browser = SupportedBrowser.Firefox,
                Protocol = ProtocolType.WebdriverBiDi,
                ExecutablePath = Checkout.Program("firefox-esr", "firefox"),
                Timeout = Patience,

                // It would fetch settings and experiments at every start. The tests need no host's name.
                Env = { ["MOZ_REMOTE_SETTINGS_DEVTOOLS"] = "1" },
                ExtraPrefsFirefox = new()
                {
                    ["network.dns.disabled"] = true,
                    ["services.settings.server"] = "data:,#remote-settings-dummy/v1",
                    ["app.shield.optoutstudies.enabled"] = false,
                    ["nimbus.rollouts.enabled"] = false,
                },
            }
        );
        var firefox = new Firefox(browser, await browser.NewPageAsync());
        await firefox.StartAsync(url);
        return firefox;
    }
}
