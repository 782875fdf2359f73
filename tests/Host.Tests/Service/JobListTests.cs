using System.Net;
using GpuSelective.Host.Tests.Reports;
using static GpuSelective.Host.Tests.Service.ServerProcess;

namespace GpuSelective.Host.Tests.Service;

internal sealed class JobListTests : PageFixture
{
    [Test]
    [Category("Slow")]
    public async Task TheListIsLivePagedAndSearchedAndOutlastsALostConnection()
    {
        using var server = new ServerProcess(Temp("data"));
        await using Tab tab = await Chromium.OpenAsync(server.Url);
        await FillAsync(tab, "sample", $"input=@{Problem}", $"pasted={Endless}");
        await RunAsync(tab, "#jobs .running", "");

        await tab.Page.SetOfflineModeAsync(true);
        await tab.UntilAsync("#connection", "Trying again");
        await tab.Page.SetOfflineModeAsync(false);

        // A second job goes in while the first runs, and then a colleague's.
        await tab.UntilAsync("#connection:empty + form", "");
        await FillAsync(tab, "signs", $"input=@{Effects}");
        await RunAsync(tab, "#status", "effects.tsv: Waiting in the queue");
        for (int job = 1; job <= 21; job++)
            await server.SubmitAsync(
                "analysis=sample",
                $"input=@{Save($"problème {job}.json", File.ReadAllText(Problem))}",
                "draws=8"
            );
        await tab.UntilAsync("#shown", "1 to 20 of 23");
        await ClickAsync(tab, "#older");
        await tab.UntilAsync("#shown", "21 to 23 of 23");
        await ClickAsync(tab, "#jobs li:last-child button");
        await tab.UntilAsync("#jobs li:last-child", "Cancelled");
        await tab.UntilAsync("#status", "Open its results");

        await tab.PasteAsync("#search", "PROBLÈME 17.json");
        await tab.UntilAsync("#shown", "1 to 1 of 1");
        await tab.UntilAsync("#jobs a", "draws.tsv");
        await ClickAsync(tab, "#jobs h3 a");
        await tab.UntilAsync("nav", "draws.tsv");

        string page = await tab.Page.EvaluateExpressionAsync<string>("location.pathname");
        await ExpectAsync(
            HttpStatusCode.NoContent,
            server.Client.DeleteAsync(page[..^"/page".Length])
        );
        await tab.Page.ReloadAsync();
        Assert.That(
            await tab.TextAsync("main"),
            Does.Contain("may have been deleted").And.Contain("All jobs")
        );
    }

    [Test]
    public async Task ASheetIsReadAndNotKeptAndAPageOfJobsIsBounded()
    {
        using var server = new ServerProcess(Temp("data"));
        Task<HttpResponseMessage> PostAsync(string text) =>
            server.Client.PostAsync("/v1/sheet?name=my.csv", new StringContent(text));
        Assert.That(
            (
                await ExpectAsync(
                    HttpStatusCode.OK,
                    PostAsync("id;Condition\na;ill\nb;Ill\nc;well\n")
                )
            ).GetRawText(),
            Is.EqualTo(
                """{"samples":3,"columns":[{"name":"id","levels":["a","b","c"]},{"name":"Condition","levels":["ill","well"]}],"group":"Condition"}"""
            )
        );
        Assert.That(
            (await ExpectAsync(HttpStatusCode.BadRequest, PostAsync("")))
                .GetProperty("detail")
                .GetString(),
            Does.StartWith("my.csv")
        );
        Assert.That(Directory.GetDirectories(Temp("data/jobs")), Is.Empty);
        foreach (string query in (string[])["limit=0", "limit=201", "offset=-1", "limit=many"])
            await ExpectAsync(
                HttpStatusCode.BadRequest,
                server.Client.GetAsync($"/v1/jobs?{query}")
            );
    }

    /// <summary>These only claim to come from another site; each goes to this server on loopback.</summary>
    [Test]
    public async Task ALinkFromElsewhereOpensAResultAndNothingElse()
    {
        using var server = new ServerProcess(Temp("data"));
        string id = await server.SubmitAsync("analysis=signs", $"input=@{Effects}");
        await server.WaitAsync(id);
        (string Path, string Mode, HttpStatusCode Status)[] requests =
        [
            ($"/v1/jobs/{id}/results/run.json", "navigate", HttpStatusCode.OK),
            ($"/v1/jobs/{id}/results/run.json", "no-cors", HttpStatusCode.Forbidden),
            ("/v1/jobs", "navigate", HttpStatusCode.Forbidden),
        ];
        foreach ((string path, string mode, HttpStatusCode status) in requests)
            await ExpectAsync(
                status,
                server.Client.SendAsync(
                    new(HttpMethod.Get, path)
                    {
                        Headers =
                        {
                            { "Sec-Fetch-Site", "cross-site" },
                            { "Sec-Fetch-Mode", mode },
                        },
                    }
                )
            );
    }
}
