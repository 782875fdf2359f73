namespace GpuSelective.Host.Tests.Commands;

internal sealed class CommandLineTests : ToolFixture
{
    [Test]
    public void EveryHelpHasAnExample(
        [Values(
            "",
            "regions",
            "changepoints",
            "signs",
            "sample",
            "simulate",
            "calibrate",
            "serve",
            "devices"
        )]
            string command
    ) =>
        Assert.That(
            Run([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"])
                .Succeeded()
                .Output,
            Does.Contain($"Example:\n  gpusel {command}")
        );

    [TestCase("signs", "See 'gpusel signs --help'")]
    [TestCase("signs x --interval wide", "must be one of mqc, qc, symmetric, conditional")]
    [TestCase("signs x --psi NaN", "psi must be")]
    [TestCase("signs x --fcr many", "--fcr")]
    [TestCase("regions x --level 90", "the level must lie strictly between 0 and 1")]
    [TestCase("changepoints x --steps some", "a whole number or auto")]
    [TestCase("signs x --threads 0", "--threads must be from 1")]
    public void BadUsageExitsWithTwo(string line, string message) =>
        Run(line.Split(' ')).Refused(message);

    [TestCase("regions", "--threshold")]
    [TestCase("regions", "--threshold-quantile")]
    [TestCase("regions", "--max-gap")]
    [TestCase("changepoints", "--sigma")]
    [TestCase("changepoints", "--steps")]
    [TestCase("signs", "--min-effect")]
    [TestCase("signs", "--df")]
    [TestCase("sample", "--error")]
    public void ADecimalCommaIsNotReadAsAnotherNumber(string command, string option) =>
        Run(command, "x", option, "1,5").Refused(option, "1,5");

    [Test]
    [Category("Slow")]
    public void DevicesSaysWhichWorkAndWhyNot()
    {
        var rows = Run("devices").Succeeded().Rows.ToDictionary(row => row["device"]);
        Assert.That(rows.Keys, Is.EqualTo(new[] { "cpu", "cuda", "opencl", "ilgpu-cpu" }));
        Assert.That(
            new[] { rows["cpu"]["detail"], rows["ilgpu-cpu"]["detail"] },
            Is.All.Contains("passed the known-answer test")
        );
        if (rows["cuda"]["usable"] == "false")
            Assert.That(
                Run("signs", Effects, "--device", "cuda"),
                Has.Property("Code").EqualTo(1).And.Property("Log").Contains(rows["cuda"]["detail"])
            );
    }

    [Test]
    public void TheExamplesAreWhatSimulateWrites(
        [Values("regions", "changepoints", "signs")] string analysis
    )
    {
        Run("simulate", analysis, "--out", Temp("out")).Succeeded();
        foreach (
            string path in Directory
                .GetFiles(Checkout.PathOf($"examples/{analysis}"))
                .Where(path => !path.EndsWith("truth.tsv", StringComparison.Ordinal))
        )
            Assert.That(
                File.ReadAllText(Temp($"out/{Path.GetFileName(path)}")),
                Is.EqualTo(File.ReadAllText(path))
            );
    }

    [Test]
    [Category("Slow")]
    public void CalibrateWritesTablesAndPlots()
    {
        Run(
                "calibrate",
                "--studies",
                "realism,region-power,tails,defaults",
                "--replicates",
                "10",
                "--profile",
                Profiles,
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(
            File.ReadAllText(Temp("out/tables.md")),
            Does.Contain("| resampled residuals |").And.Contain("(region-power.svg)")
        );
        Assert.That(
            System.Xml.Linq.XDocument.Load(Temp("out/region-power.svg")).Root!.Name.LocalName,
            Is.EqualTo("svg")
        );
    }

    [Test]
    public void AFailedRunLeavesEarlierResultsAndInputsAlone()
    {
        Run("signs", Effects, "--out", Temp("out")).Succeeded();
        string[] Contents() =>
            [.. Directory.GetFileSystemEntries(Temp("out")).Order().Select(File.ReadAllText)];
        string[] before = Contents();
        Run("signs", Save("bad", "beta\tse\n1\tx\n"), "--out", Temp("out")).Refused();
        Run("signs", Temp("out/signs.tsv"), "--out", Temp("out"))
            .Refused("would overwrite the input");
        Assert.That(Contents(), Is.EqualTo(before));
    }

    /// <summary>
    /// The script command supplies a terminal, and the slow pipe makes the run long enough for a
    /// bar.
    /// </summary>
    [Test]
    [Platform("Linux")]
    public void OnATerminalABarComesAndGoes()
    {
        string command =
            $"(until [ -d '{Temp("out")}' ]; do sleep 0.1; done; sleep 0.5; cat '{Betas}') | "
            + $"'{Executable}' regions - --samples '{Sheet}' --out '{Temp("out")}'";
        string screen = Execute(
                Checkout.Program("script"),
                ["--quiet", "--return", "--command", command, "/dev/null"],
                null,
                ("TERM", "xterm")
            )
            .Succeeded()
            .Output;
        Assert.That(
            screen,
            Does.Match(@"(?s)\e\[\?25l.*%.*\e\[\?25h.*\d+ findings"),
            "the cursor is hidden for the bar, and is back for the summary"
        );
    }
}
