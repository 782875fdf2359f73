using System.Net;
using System.Text.Json;
using static GpuSelective.Host.Tests.Service.ServerProcess;

namespace GpuSelective.Host.Tests.Service;

internal sealed class ServiceTests : ToolFixture
{
    private const string Tail =
        """{"mean": [0, 0], "covariance": [[1, 0.5], [0.5, 1]], "lower": [2, null]""";

    /// <summary>Every file, byte for byte, but those that hold the inputs' paths or the time.</summary>
    [TestCase("loci", "signs", "gwas.tsv", "genes=genes.tsv")]
    [TestCase(
        "clusters",
        "clusters",
        "subjects.nii.gz",
        "mask=mask.nii.gz",
        "samples=samples.tsv",
        "atlas=atlas.nii.gz",
        "atlas-names=atlas.tsv"
    )]
    [Category("Slow")]
    public async Task AJobWritesTheCommandLinesFiles(
        string simulated,
        string analysis,
        string input,
        params string[] files
    )
    {
        Run("simulate", simulated, "--out", Temp("in")).Succeeded();
        IEnumerable<string> Named(string start, string mark) =>
            files.Select(file =>
                start + file.Replace("=", $"={mark}{Temp("in")}/", StringComparison.Ordinal)
            );
        Run([analysis, Temp($"in/{input}"), .. Named("--", ""), "--out", Temp("out")]).Succeeded();
        using var server = new ServerProcess(Temp("data"));
        JsonElement job = await server.WaitAsync(
            await server.SubmitAsync([
                $"analysis={analysis}",
                $"input=@{Temp($"in/{input}")}",
                .. Named("", "@"),
            ])
        );
        var links = job.GetProperty("results").Deserialize<Dictionary<string, string>>()!;
        Assert.That(
            links.Keys,
            Is.EquivalentTo(Directory.GetFiles(Temp("out")).Select(Path.GetFileName)),
            job.ToString()
        );
        foreach (string name in links.Keys.Except(["run.json", "report.html"]))
            Assert.That(
                await server.Client.GetByteArrayAsync(links[name]),
                Is.EqualTo(File.ReadAllBytes(Temp($"out/{name}"))),
                name
            );
    }

    [Test]
    public async Task ResultsEqualTheCommandLines()
    {
        using var server = new ServerProcess(Temp("data"));
        (string[] Command, string[] Fields, string File)[] jobs =
        [
            (
                ["regions", Betas, "--samples", Sheet, "--level", "0.95", "--pooled"],
                [$"samples=@{Sheet}", "level=0.95", "pooled=true"],
                "regions.tsv"
            ),
            (
                ["changepoints", Profiles, "--test", "marginal", "--seed", "7"],
                ["test=marginal", "seed=7"],
                "changepoints.tsv"
            ),
            (["signs", Effects, "--min-effect", "0.01"], ["min_effect=0.01"], "signs.tsv"),
            (["sample", Problem], [], "draws.tsv"),
        ];
        foreach ((string[] command, string[] fields, string file) in jobs)
            Assert.That(
                await server.ResultAsync(
                    await server.SubmitAsync([
                        $"analysis={command[0]}",
                        $"input=@{command[1]}",
                        .. fields,
                    ]),
                    file
                ),
                Is.EqualTo(Run(command).Succeeded().Output)
            );

        string request =
            Tail + """, "draws": 500, "chains": 5, "method": "hit-and-run", "seed": 9}""";
        Outcome expected = Run(
            "sample",
            Save("p.json", Tail + "}"),
            "--draws",
            "500",
            "--chains",
            "5",
            "--method",
            "hit-and-run",
            "--seed",
            "9"
        );
        JsonElement answer = await ExpectAsync(HttpStatusCode.OK, server.PostSampleAsync(request));
        Assert.That(
            answer.GetProperty("draws").EnumerateArray().Select(draw => draw[1].GetRawText()),
            Is.EqualTo(expected.Rows.Select(row => row["x2"]))
        );
        server.Client.DefaultRequestHeaders.Add("Accept", "text/tab-separated-values");
        Assert.That(
            await (await server.PostSampleAsync(request)).Content.ReadAsStringAsync(),
            Is.EqualTo(expected.Output)
        );
        Assert.That(
            (await ExpectAsync(HttpStatusCode.OK, server.Client.GetAsync("/openapi/v1.json")))
                .GetProperty("paths")
                .EnumerateObject()
                .Select(path => path.Name),
            Is.SupersetOf(new[] { "/v1/sample", "/v1/jobs", "/healthz" })
        );
    }

    [Test]
    [Category("Slow")]
    public async Task MixedRequestsFromManyClientsGetTheirOwnAnswers()
    {
        using var server = new ServerProcess(Temp("data"), null, "--queue", "1000");
        string good = Tail + """, "draws": 2000}""",
            alone = await (await server.PostSampleAsync(good)).Content.ReadAsStringAsync(),
            small = Save("t.tsv", "beta\tse\n3\t1\n");
        static ByteArrayContent Broken() =>
            new(
                "--x\r\nContent-Disposition: form-data; name=input; filename=a\r\n\r\ncut"u8.ToArray()
            )
            {
                Headers = { { "Content-Type", "multipart/form-data; boundary=x" } },
            };
        (int Status, Func<Task<HttpResponseMessage>> Send)[] kinds =
        [
            (200, () => server.PostSampleAsync(good)),
            (200, () => server.PostSampleAsync(good)),
            (200, () => server.Client.GetAsync("/healthz")),
            (200, () => server.Client.GetAsync("/v1/jobs")),
            (400, () => server.PostSampleAsync(Tail)),
            (400, () => server.PostSampleAsync("")),
            (400, () => server.PostSampleAsync(Tail + """, "upper": [1, null]}""")),
            (400, () => server.PostSampleAsync(Tail + """, "draws": -1}""")),
            (413, () => server.PostSampleAsync(Tail + """, "draws": 100000000}""")),
            (202, () => server.PostJobAsync("analysis=signs", $"input=@{small}")),
            (400, () => server.PostJobAsync("analysis=signs", $"input=@{small}", "psi=2")),
            (400, () => server.PostJobAsync("analysis=serve")),
            (400, () => server.Client.PostAsync("/v1/jobs", Broken())),
            (400, () => server.Client.PostAsync("/v1/jobs", new StringContent("{}"))),
            (404, () => server.Client.GetAsync("/v1/jobs/' OR 1=1 --")),
            (405, () => server.Client.PutAsync("/v1/sample", null)),
        ];
        await Parallel.ForAsync(
            0,
            2000,
            new ParallelOptions { MaxDegreeOfParallelism = 32 },
            async (i, cancellation) =>
            {
                using HttpResponseMessage response = await kinds[i % kinds.Length].Send();
                string body = await response.Content.ReadAsStringAsync(cancellation);
                Assert.That(
                    (int)response.StatusCode,
                    Is.EqualTo(kinds[i % kinds.Length].Status),
                    body
                );
                Assert.That(i % kinds.Length > 1 || body == alone);
            }
        );

        // A slow request holds the sampler while the others gather.
        await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .Select(_ =>
                    ExpectAsync(
                        HttpStatusCode.OK,
                        server.PostSampleAsync(Tail + """, "draws": 100, "burn_in": 200000}""")
                    )
                )
        );
        JsonElement health = await ExpectAsync(
            HttpStatusCode.OK,
            server.Client.GetAsync("/healthz")
        );
        Assert.That(
            health.GetProperty("sample_batches").GetInt64(),
            Is.LessThan(health.GetProperty("sample_requests").GetInt64())
        );
    }

    [Test]
    public async Task TheQueueIsBoundedAndJobsCanBeCancelledAndDeleted()
    {
        using var server = new ServerProcess(
            Temp("data"),
            null,
            "--queue",
            "2",
            "--max-upload",
            "1"
        );
        string[] slow = ["analysis=sample", $"input=@{Problem}", "burn-in=1000000", "chains=8192"];
        await ExpectAsync(
            HttpStatusCode.RequestEntityTooLarge,
            server.PostJobAsync("analysis=signs", $"input=@{Save("large", new byte[2 << 20])}")
        );
        await ExpectAsync(
            HttpStatusCode.BadRequest,
            server.PostJobAsync("analysis=sample", $"input=@{Problem}", "draws=100000000")
        );
        (string first, string second) = (
            await server.SubmitAsync(slow),
            await server.SubmitAsync(slow)
        );
        await ExpectAsync(HttpStatusCode.TooManyRequests, server.PostJobAsync(slow));
        await server.WaitAsync(first, "queued");
        await ExpectAsync(
            HttpStatusCode.Conflict,
            server.Client.GetAsync($"/v1/jobs/{first}/results/draws.tsv")
        );
        Assert.That(
            (
                await ExpectAsync(
                    HttpStatusCode.OK,
                    server.Client.PostAsync($"/v1/jobs/{first}/cancel", null)
                )
            )
                .GetProperty("status")
                .GetString(),
            Is.EqualTo("cancelled")
        );
        await server.WaitAsync(second, "queued");
        await ExpectAsync(
            HttpStatusCode.NoContent,
            server.Client.DeleteAsync($"/v1/jobs/{second}")
        );
        await ExpectAsync(HttpStatusCode.NotFound, server.Client.GetAsync($"/v1/jobs/{second}"));

        JsonElement comma = await ExpectAsync(
            HttpStatusCode.BadRequest,
            server.PostJobAsync("analysis=signs", $"input=@{Effects}", "min_effect=0,5")
        );
        Assert.That(comma.GetProperty("detail").GetString(), Does.Contain("without a comma"));

        JsonElement failed = await server.WaitAsync(
            await server.SubmitAsync(
                "analysis=signs",
                $"input=@{Save("bad.tsv", "beta\tse\n1\tx\n")}"
            )
        );
        Assert.That(
            failed.GetProperty("error").GetString(),
            Does.StartWith("files/input/bad.tsv, line 2, column 2")
        );
        Assert.That(Directory.GetDirectories(Temp("data/jobs")), Has.Length.EqualTo(2));
    }

    [TestCase("bash", "client.sh", "curl --json {} --version")]
    [TestCase("python3", "client.py", "python3 -c 'import requests'")]
    [TestCase("Rscript", "client.R", "Rscript -e 'library(httr)'")]
    [Category("Slow")]
    public void TheClientExamplesWork(string interpreter, string script, string prerequisite)
    {
        if (Execute(Checkout.Program("bash"), ["-c", prerequisite]).Code != 0)
            Assert.Ignore($"This machine cannot run: {prerequisite}");
        using var server = new ServerProcess(Temp("data"), "secret");
        Outcome outcome = Execute(
                Checkout.Program(interpreter),
                [$"examples/clients/{script}", server.Url],
                null,
                ("GPUSEL_API_KEY", "secret"),
                ("no_proxy", "127.0.0.1")
            )
            .Succeeded();
        Assert.That(
            outcome.Output,
            Does.Match(@"mean: 2\.3|\t2\.")
                .And.Contain($"regions: {Run("regions", Betas, "--samples", Sheet).Rows.Count}")
        );
    }
}
