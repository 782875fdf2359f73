using System.Net;
using GpuSelective.Host.Service;
using Microsoft.Data.Sqlite;

namespace GpuSelective.Host.Tests.Service;

internal sealed class DurabilityTests : ToolFixture
{
    [Test]
    [Category("Slow")]
    public async Task KillingTheServerAtTenMomentsLosesNoJob()
    {
        string[] fields = ["analysis=regions", $"input=@{Betas}", $"samples=@{Sheet}"];
        List<string> accepted = [];
        foreach (int delay in (int[])[0, 2, 10, 30, 80, 150, 250, 400, 600, 900])
        {
            using var doomed = new ServerProcess(Temp("data"));
            accepted.Add(await doomed.SubmitAsync(fields));
            accepted.Add(await doomed.SubmitAsync(fields));
            await Task.Delay(delay);
        }

        using var server = new ServerProcess(Temp("data"));
        string expected = Run("regions", Betas, "--samples", Sheet).Output;
        foreach (string id in accepted)
            Assert.That(await server.ResultAsync(id, "regions.tsv"), Is.EqualTo(expected));
        Run("serve", "--urls", "http://127.0.0.1:0", "--data", Temp("data")).Refused("cannot use");
    }

    [Test]
    [Platform("Linux")]
    public async Task AFullDiskFailsAJobCleanly()
    {
        string disk = Directory.CreateDirectory(Temp("disk")).FullName;
        if (
            Execute(Checkout.Program("mount"), ["-t", "tmpfs", "-o", "size=2m", "tmpfs", disk]).Code
            != 0
        )
            Assert.Ignore("Mounting a small disk needs root.");
        try
        {
            using var server = new ServerProcess(disk);
            string id = await server.SubmitAsync(
                "analysis=sample",
                $"input=@{Problem}",
                "draws=1000000"
            );
            Assert.That(
                (await server.WaitAsync(id)).GetProperty("error").GetString(),
                Does.Contain("disk may be full")
            );
            Assert.That(Path.Combine(disk, "jobs", id, "results"), Does.Not.Exist);
            await ServerProcess.ExpectAsync(
                HttpStatusCode.InsufficientStorage,
                server.PostJobAsync("analysis=signs", $"input=@{Save("large", new byte[3 << 20])}")
            );
            Assert.That(
                await server.ResultAsync(
                    await server.SubmitAsync("analysis=signs", $"input=@{Effects}"),
                    "signs.tsv"
                ),
                Is.EqualTo(Run("signs", Effects).Output)
            );
        }
        finally
        {
            Execute("umount", [disk]).Succeeded();
        }
    }

    /// <summary>
    /// This is format 1 as released. It must go on opening, so it must never be edited.
    /// </summary>
    [Test]
    [Category("Slow")]
    public async Task AStoreOfFormatOneOpensAndFinishesItsJob()
    {
        const string Id = "0123456789abcdef0123456789abcdef";
        Save($"data/jobs/{Id}/files/input/effects.tsv", File.ReadAllBytes(Effects));
        Sql(
            $"""
            CREATE TABLE jobs (sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, analysis TEXT NOT NULL, arguments TEXT NOT NULL,
                status TEXT NOT NULL, error TEXT, created TEXT NOT NULL, finished TEXT, attempts INTEGER NOT NULL DEFAULT 0);
            CREATE INDEX jobs_by_status ON jobs (status, sequence);
            INSERT INTO jobs VALUES (1, '{Id}', 'signs', '["files/input/effects.tsv","--psi=0.9"]', 'running', NULL, '2026-12-20T00:00:00.000Z', NULL, 1);
            PRAGMA user_version = 1;
            """
        );
        using (var server = new ServerProcess(Temp("data")))
            Assert.That(
                await server.ResultAsync(Id, "signs.tsv"),
                Is.EqualTo(Run("signs", Effects, "--psi", "0.9").Output)
            );
        Sql("PRAGMA user_version = 1000");
        Assert.That(
            () => new JobStore(Temp("data")),
            Throws.Exception.With.Message.Contains("needs a newer gpusel")
        );
    }

    private void Sql(string text)
    {
        using var database = new SqliteConnection(
            $"Data Source={Temp("data/jobs.sqlite")};Pooling=False"
        );
        database.Open();
        using var command = new SqliteCommand(text, database);
        command.ExecuteNonQuery();
    }
}
