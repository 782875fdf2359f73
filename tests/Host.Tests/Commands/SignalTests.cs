using System.Diagnostics;

namespace GpuSelective.Host.Tests.Commands;

[Platform(Exclude = "Win")]
internal sealed class SignalTests : ToolFixture
{
    /// <summary>SIGTERM takes the same path as Ctrl-C, which a shell's background jobs are started ignoring.</summary>
    [Test]
    public void AnInterruptLeavesNothing([Values("TERM", "HUP")] string signal)
    {
        if (Execute("sh", ["-c", $"kill -{signal} $$; echo alive"]).Output.Length > 0)
            Assert.Ignore($"The tests were started ignoring SIG{signal}, as under nohup.");
        using Process process = StartEndlessRun();
        Execute("sh", ["-c", $"kill -{signal} {process.Id}"]).Succeeded();
        if (!process.WaitForExit(TimeSpan.FromMinutes(1)))
            process.Kill();
        Assert.That(
            process.StandardError.ReadToEnd(),
            Does.Contain("interrupted; no result was written")
        );
        process.WaitForExit();
        Assert.That((process.ExitCode, Path.Exists(Temp("out"))), Is.EqualTo((1, false)));
    }

    [Test]
    public void TheNextRunRemovesWhatAKilledOneLeftButNotWhatALiveOneHolds()
    {
        string[] Hidden()
        {
            Run("signs", Effects, "--out", Temp("out")).Succeeded();
            return Directory.GetFileSystemEntries(Temp("out"), ".gpusel-*");
        }

        using Process process = StartEndlessRun();
        string[] whileAlive = Hidden();
        process.Kill();
        process.WaitForExit();
        string notes = Directory.CreateDirectory(Temp("out/.gpusel-notes")).FullName;
        Assert.That(whileAlive.Where(Directory.Exists), Has.One.Items);
        Assert.That(Hidden(), Is.EqualTo([notes]));
    }

    /// <summary>A run that went on would end with its summary.</summary>
    [Test]
    public void ARunEndsWhenItsReaderHasGone()
    {
        string line =
            $"('{Executable}' sample '{Problem}' --draws 200000; echo code $? >&2) | head -n 1";
        Outcome outcome = Execute("sh", ["-c", line]).Succeeded();
        Assert.That(outcome.Output, Does.StartWith("problem\tchain"));
        Assert.That(outcome.Log, Does.Contain("code 0").And.Not.Contain("Drew"));
    }

    [Test]
    public void TheLogIsUtf8InAnyLocale() =>
        Assert.That(
            Execute(
                Executable,
                ["signs", Save("t.tsv", "id\tz\nnaïve-α\t9\n")],
                null,
                ("LC_ALL", "en_US.ISO-8859-1")
            ).Log,
            Does.Contain("naïve-α")
        );

    private Process StartEndlessRun()
    {
        string[] arguments =
        [
            "sample",
            Problem,
            "--burn-in",
            "1000000",
            "--chains",
            "4096",
            "--threads",
            "1",
            "--out",
            Temp("out"),
        ];
        Process process = Process.Start(
            new ProcessStartInfo(Executable, arguments) { RedirectStandardError = true }
        )!;
        bool IsWriting() =>
            Directory.Exists(Temp("out"))
            && Directory
                .EnumerateFiles(Temp("out"), "draws.tsv", SearchOption.AllDirectories)
                .Any();
        while (!process.HasExited && !IsWriting())
            Thread.Sleep(20);
        return process;
    }
}
