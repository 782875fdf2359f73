using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using GpuSelective.Host.Tests.Service;
using static GpuSelective.Host.Tests.Service.ServerProcess;

namespace GpuSelective.Host.Tests.Release;

[TestFixture("0.1.0")]
[TestFixture("0.2.0")]
internal sealed class ReleasedServiceTests(string release) : ToolFixture
{
    private static readonly string[] s_signs = ["analysis=signs", Upload("effects.tsv"), "fcr=0.1"];
    private static readonly string[] s_sample =
    [
        "analysis=sample",
        Upload("problems.json"),
        "draws=8",
    ];

    /// <summary>Hours of work, which keeps the jobs behind it waiting.</summary>
    private static readonly string[] s_endless =
    [
        "analysis=sample",
        Upload("problems.json"),
        "draws=20000",
        "chains=10000",
        "burn_in=1000000",
    ];

    /// <summary>Read counts and probabilities came with the second release.</summary>
    private bool IsFirst => release == Recording.Releases[0];

    private static string[] CountsJob =>
        [
            "analysis=regions",
            "fdr=0.1",
            .. Directory.GetFiles(Path.Combine(Recording.Inputs, "reads")).Order().Select(Upload),
        ];

    [Test]
    public async Task TheRoutesAnswerAsReleased()
    {
        using ServerProcess server = Start(Temp("data"));
        HttpClient client = server.Client;
        Dictionary<string, string> answers = [];
        async Task NoteAsync(
            string name,
            Task<HttpResponseMessage> request,
            params string[] changing
        )
        {
            using HttpResponseMessage response = await request;
            string text = await response.Content.ReadAsStringAsync();
            JsonNode? body = text.Length == 0 ? null : JsonNode.Parse(text);
            foreach (string key in changing)
                Forget(body!, key);
            var answer = new JsonObject { ["code"] = (int)response.StatusCode, ["body"] = body };
            answers[$"{name}.json"] = answer.ToJsonString();
        }

        const string Problem =
            """{"mean":[0],"covariance":[[1]],"lower":[1],"draws":8,"chains":2,"method":"gibbs","seed":2,"burn_in":9}""";
        await NoteAsync("health", client.GetAsync("/healthz"), "version");
        await NoteAsync("sample", server.PostSampleAsync(Problem), "warning");
        await NoteAsync("bad-sample", server.PostSampleAsync("{}"), "detail");
        await NoteAsync("bad-job", server.PostJobAsync("analysis=signs"), "detail");
        string id = await server.SubmitAsync(s_signs);
        answers["signs.tsv"] = await server.ResultAsync(id, "signs.tsv");
        string[] varying = ["id", "created", "finished", "signs.tsv", "report.html", "run.json"];
        await NoteAsync("job", client.GetAsync($"/v1/jobs/{id}"), varying);
        await NoteAsync("jobs", client.GetAsync("/v1/jobs"), varying);
        await NoteAsync("results", client.GetAsync($"/v1/jobs/{id}/results"), varying);
        await NoteAsync("late-cancel", client.PostAsync($"/v1/jobs/{id}/cancel", null), "detail");
        await NoteAsync("delete", client.DeleteAsync($"/v1/jobs/{id}"));
        await NoteAsync("gone", client.GetAsync($"/v1/jobs/{id}"), "detail");
        if (!IsFirst)
        {
            const string Box = """{"mean":[0,0],"covariance":[[1,0.5],[0.5,1]],"lower":[0,0]}""";
            await NoteAsync(
                "probability",
                client.PostAsync("/v1/probability", new StringContent(Box))
            );
            ZipFile.CreateFromDirectory(Path.Combine(Recording.Inputs, "reads"), Temp("reads.zip"));
            id = await server.SubmitAsync("analysis=regions", Upload(Temp("reads.zip")));
            answers["findings.tsv"] = await server.ResultAsync(id, "findings.tsv");
        }

        id = await server.SubmitAsync(s_endless);
        await NoteAsync("cancel", client.PostAsync($"/v1/jobs/{id}/cancel", null), varying);
        await NoteAsync(
            "openapi",
            client.GetAsync("/openapi/v1.json"),
            "openapi",
            "info",
            "servers",
            "components",
            "tags",
            "get",
            "post",
            "delete"
        );
        Assert.That(await client.GetStringAsync("/"), Does.Contain("<form"));
        Recording.Check($"{release}/routes", answers);
    }

    [Test]
    public async Task AFolderThatTheReleaseWroteOpensWhole()
    {
        string stored = Recording.PathOf($"{release}/service");
        if (Recording.Tool(release) is not null)
            await WriteFolderAsync(stored);
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
            Save($"data/{Path.GetRelativePath(stored, file)}", File.ReadAllBytes(file));

        using var server = new ServerProcess(Temp("data"));
        JsonElement listed = await ExpectAsync(
            HttpStatusCode.OK,
            server.Client.GetAsync("/v1/jobs")
        );
        JsonElement[] jobs = [.. listed.EnumerateArray().Reverse()];
        string[] ids = Array.ConvertAll(jobs, job => job.GetProperty("id").GetString()!);
        Assert.That(jobs, Has.Length.EqualTo(IsFirst ? 4 : 5));
        foreach (string file in Directory.GetFiles(Path.Combine(stored, "jobs", ids[0], "results")))
            Assert.That(
                await server.ResultAsync(ids[0], Path.GetFileName(file)),
                Is.EqualTo(File.ReadAllText(file))
            );
        Assert.That(jobs[1].GetProperty("status").GetString(), Is.EqualTo("failed"));
        Assert.That(jobs[1].GetProperty("error").GetString(), Does.Contain("series.txt"));

        JsonElement resumed = await server.WaitAsync(ids[2], "queued");
        Assert.That(resumed.GetProperty("status").GetString(), Is.EqualTo("running"));
        await ExpectAsync(
            HttpStatusCode.OK,
            server.Client.PostAsync($"/v1/jobs/{ids[2]}/cancel", null)
        );
        string expected = Run(
            "signs",
            Path.Combine(Recording.Inputs, "effects.tsv"),
            "--fcr",
            "0.1"
        ).Output;
        Assert.That(await server.ResultAsync(ids[3], "signs.tsv"), Is.EqualTo(expected));
        if (!IsFirst)
            Assert.That(
                await server.ResultAsync(ids[4], "regions.tsv"),
                Is.EqualTo(
                    Run("regions", Path.Combine(Recording.Inputs, "reads"), "--fdr", "0.1").Output
                )
            );
    }

    /// <summary>Leaves a job in each state: succeeded, failed, running and queued.</summary>
    private async Task WriteFolderAsync(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        using (ServerProcess server = Start(folder))
        {
            await server.WaitAsync(await server.SubmitAsync(IsFirst ? s_sample : CountsJob));
            await server.WaitAsync(
                await server.SubmitAsync("analysis=signs", Upload("series.txt"))
            );
            await server.WaitAsync(await server.SubmitAsync(s_endless), "queued");
            await server.SubmitAsync(s_signs);
            if (!IsFirst)
                await server.SubmitAsync(CountsJob);
        }

        File.Delete(Path.Combine(folder, "reserve"));
    }

    private ServerProcess Start(string folder)
    {
        string[] arguments =
        [
            "serve",
            "--urls",
            "http://127.0.0.1:0",
            "--data",
            folder,
            "--queue",
            "8",
            "--max-upload",
            "4",
            "--job-minutes",
            "5",
            "--threads",
            "1",
            "--device",
            "cpu",
        ];
        return new ServerProcess(
            new ProcessStartInfo(Recording.Tool(release) ?? Executable, arguments),
            key: null
        );
    }

    private static string Upload(string name) => $"input=@{Path.Combine(Recording.Inputs, name)}";

    /// <summary>Blanks a key's value at any depth, so that only its presence is compared.</summary>
    private static void Forget(JsonNode? node, string key)
    {
        if (node is JsonArray items)
        {
            foreach (JsonNode? item in items)
                Forget(item, key);
        }

        if (node is not JsonObject members)
            return;
        if (members.ContainsKey(key))
            members[key] = null;
        foreach ((_, JsonNode? value) in members)
            Forget(value, key);
    }
}
