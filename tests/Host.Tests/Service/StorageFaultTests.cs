using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GpuSelective.Host.Tests.Service;

[Category("Slow")]
internal sealed class StorageFaultTests : ToolFixture
{
    [Test]
    public async Task ADamagedUploadIsNotBlamedOnTheDisk()
    {
        using var server = new ServerProcess(Temp("data"));
        string file = Save("cut.parquet", [.. "PAR1"u8, 0x15, .. new byte[200]]);
        JsonElement job = await server.WaitAsync(
            await server.SubmitAsync("analysis=signs", $"input=@{file}")
        );
        Assert.That(
            job.GetProperty("error").GetString(),
            Does.Contain("not a readable Parquet file").And.Not.Contain("disk")
        );
    }

    /// <summary>
    /// Power cannot be cut here, so this reads the system calls that would make a job survive it.
    /// </summary>
    [Test]
    [Platform("Linux")]
    public async Task FilesAndTheirFoldersAreFlushedBeforeEachCommit()
    {
        string strace = Checkout.Program("strace");
        if (Execute(strace, ["-o", Temp("trace"), "true"]).Code != 0)
            Assert.Ignore("This machine does not allow tracing.");

        // With -D the server is this process's own child, and the tracer ends with it.
        string data = Temp("data");
        string[] traced =
        [
            "-D",
            "-f",
            "--seccomp-bpf",
            "-y",
            "-e",
            "trace=fsync,fdatasync,unlink,unlinkat",
            "-o",
            Temp("trace"),
            Executable,
            "serve",
            "--urls",
            "http://127.0.0.1:0",
            "--data",
            data,
        ];
        using var server = new ServerProcess(new ProcessStartInfo(strace, traced), key: null);
        string id = await server.SubmitAsync("analysis=signs", $"input=@{Effects}");
        await server.ResultAsync(id, "signs.tsv");

        string Event(string line) =>
            line.Contains("unlink", StringComparison.Ordinal)
                ? "commit"
                : Regex.Match(line, $"<{Regex.Escape(data)}(.*?)>").Groups[1].Value + "/";
        string[] events =
        [
            .. File.ReadLines(Temp("trace"))
                .Where(line => line.Contains(data, StringComparison.Ordinal))
                .Where(line =>
                    !line.Contains("unlink", StringComparison.Ordinal)
                    || line.Contains("-journal", StringComparison.Ordinal)
                )
                .Select(Event),
        ];
        int[] commits = [.. Enumerable.Range(0, events.Length).Where(i => events[i] == "commit")];

        // The last three commits accept the job, start it and end it.
        string job = $"/jobs/{id}/";
        Assert.That(
            events[..commits[^3]],
            Is.SupersetOf([
                $"{job}files/input/effects.tsv/",
                $"{job}files/input/",
                $"{job}files/",
                job,
                "/jobs/",
            ])
        );
        Assert.That(
            events[commits[^2]..commits[^1]],
            Is.SupersetOf([$"{job}results/signs.tsv/", $"{job}results/", job])
        );
        Assert.That(
            commits.Select(commit => events.ElementAtOrDefault(commit + 1)),
            Is.All.EqualTo("/"),
            "the journal's removal is flushed"
        );
    }
}
