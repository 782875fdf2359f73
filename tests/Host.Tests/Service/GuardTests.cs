using System.Net;
using static GpuSelective.Host.Tests.Service.ServerProcess;

namespace GpuSelective.Host.Tests.Service;

/// <summary>What the service refuses: paths on the server, foreign pages, and calls without its key.</summary>
internal sealed class GuardTests : ToolFixture
{
    [Test]
    public async Task RequestsCannotNameServerPathsOrComeFromForeignPages()
    {
        using var server = new ServerProcess(Temp("data"));
        string[][] refused =
        [
            ["analysis=signs", $"input={Effects}"],
            ["analysis=regions", $"input=@{Betas}", $"samples={Sheet}"],
            ["analysis=signs", $"input=@{Effects}", $"out={Temp("stolen")}"],
            ["analysis=regions", $"input=@{Betas}", $"pooled=--samples={Sheet}"],
        ];
        foreach (string[] fields in refused)
            await ExpectAsync(HttpStatusCode.BadRequest, server.PostJobAsync(fields));

        using MultipartFormDataContent form = Form("analysis=signs");
        form.Add(new ByteArrayContent(File.ReadAllBytes(Effects)), "input", "../../../../escaped");
        string id = (
            await ExpectAsync(HttpStatusCode.Accepted, server.Client.PostAsync("/v1/jobs", form))
        )
            .GetProperty("id")
            .GetString()!;
        await server.ResultAsync(id, "signs.tsv");
        Assert.That(
            Directory.GetFiles(Temp(""), "escaped", SearchOption.AllDirectories),
            Is.EqualTo(new[] { Path.GetFullPath(Temp($"data/jobs/{id}/files/input/escaped")) })
        );
        await ExpectAsync(
            HttpStatusCode.NotFound,
            server.Client.GetAsync($"/v1/jobs/{id}/results/..%2F..%2F..%2Fjobs.sqlite")
        );

        // These only claim another origin; each goes to this server on loopback.
        foreach (
            (string name, string value) in new[]
            {
                ("Origin", "http://page.invalid"),
                ("Origin", "null"),
                ("Host", "page.invalid"),
                ("Sec-Fetch-Site", "cross-site"),
            }
        )
            await ExpectAsync(
                HttpStatusCode.Forbidden,
                server.Client.SendAsync(
                    new(HttpMethod.Post, "/v1/sample")
                    {
                        Content = new StringContent("""{"mean": [0], "covariance": [[1]]}"""),
                        Headers = { { name, value } },
                    }
                )
            );
    }

    [Test]
    [Category("Slow")]
    public async Task AKeyIsNeededBeyondLoopbackAndThenOnEveryCall()
    {
        foreach (string urls in (string[])["http://0.0.0.0:0", "http://127.0.0.1:0;http://*:0"])
            Execute(
                    Executable,
                    ["serve", "--urls", urls, "--data", Temp("data")],
                    null,
                    ("GPUSEL_API_KEY", "")
                )
                .Refused("needs an API key");

        using var server = new ServerProcess(Temp("data"), "right");
        await ExpectAsync(HttpStatusCode.OK, server.Client.GetAsync("/healthz"));
        await ExpectAsync(HttpStatusCode.Unauthorized, server.Client.GetAsync("/V1/jobs"));
        await ExpectAsync(
            HttpStatusCode.Unauthorized,
            server.Client.SendAsync(
                new(HttpMethod.Get, "/v1/jobs") { Headers = { { "X-API-Key", "wrong" } } }
            )
        );
        server.Client.DefaultRequestHeaders.Add("Authorization", "Bearer right");
        (string id, string other) = (
            await server.SubmitAsync("analysis=signs", $"input=@{Effects}"),
            await server.SubmitAsync("analysis=signs", $"input=@{Effects}")
        );
        string link = (await server.WaitAsync(id))
            .GetProperty("results")
            .GetProperty("run.json")
            .GetString()!;
        server.Client.DefaultRequestHeaders.Remove("Authorization");
        await ExpectAsync(HttpStatusCode.OK, server.Client.GetAsync(link));
        await ExpectAsync(
            HttpStatusCode.Unauthorized,
            server.Client.GetAsync(link.Replace(id, other, StringComparison.Ordinal))
        );
    }
}
