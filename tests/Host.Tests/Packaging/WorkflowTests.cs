namespace GpuSelective.Host.Tests.Packaging;

[Platform(Exclude = "Win")]
[Category("Slow")]
internal sealed class WorkflowTests : ToolFixture
{
    [Test]
    public void ThreeCohortsResumeAfterAFailure()
    {
        string table = Save(
            "data/cohorts.tsv",
            $"cohort\tanalysis\tinput\tsamples\toptions\tgenes\na\tregions\t{Betas}\t{Sheet}\t--case 'case'\t{Genes}\nb\tchangepoints\t{Profiles}\nc\tsigns\tmy effects.tsv\n"
        );
        Save("data/my effects.tsv", "beta\tse\n1\tx\n");
        Assert.That(Snakemake(table, ["--cores", "2", "--keep-going"]).Code, Is.Not.Zero);
        Assert.That(File.ReadAllText(Temp("run/logs/c.log")), Does.Contain("line 2, column 2"));
        Assert.That(File.ReadAllText(Temp("run/results/a/findings.tsv")), Does.Contain("GENE"));
        DateTime finished = File.GetLastWriteTimeUtc(Temp("run/results/a/regions.tsv"));

        Save("data/my effects.tsv", File.ReadAllBytes(Effects));
        Snakemake(table, ["--cores", "2"]).Succeeded();
        Assert.That(
            File.GetLastWriteTimeUtc(Temp("run/results/a/regions.tsv")),
            Is.EqualTo(finished)
        );
        var summary = Checkout.Rows(File.ReadAllText(Temp("run/summary.tsv")));
        Assert.That(
            summary.Select(row => row.Number("found")),
            Is.EqualTo(
                new[]
                {
                    Run("regions", Betas, "--samples", Sheet).Rows.Count,
                    Run("changepoints", Profiles).Rows.Count,
                    2000,
                }
            )
        );
    }

    [Test]
    public void TheSummaryCountsLociAndClusters()
    {
        Run("simulate", "loci", "--rows", "10000", "--out", Temp("data")).Succeeded();
        string brain = Checkout.PathOf("examples/clusters");
        string table = Save(
            "data/cohorts.tsv",
            "cohort\tanalysis\tinput\tatlas\tatlas-names\nscan\tsigns\tgwas.tsv\n"
                + $"brain\tclusters\t{brain}/subjects.nii.gz\t{brain}/atlas.nii.gz\t{brain}/atlas.tsv\n"
        );
        Snakemake(table, ["--cores", "2"]).Succeeded();
        var lists = Array.ConvertAll(["scan/loci.tsv", "brain/findings.tsv"], file =>
            Checkout.Rows(File.ReadAllText(Temp($"run/results/{file}")))
        );
        Assert.That(lists[1][0]["region"], Does.Match("[a-z]").And.Not.EqualTo("NA"));
        Assert.That(
            Checkout
                .Rows(File.ReadAllText(Temp("run/summary.tsv")))
                .Select(row => row.Number("findings")),
            Is.EqualTo(lists.Select(rows => rows.Count))
        );
    }

    [Test]
    public void AFolderIsReadAgainWhenOneOfItsFilesChanges()
    {
        foreach (string file in Directory.GetFiles(Checkout.PathOf("examples/counts")))
            Save($"data/my counts/{Path.GetFileName(file)}", File.ReadAllBytes(file));
        string table = Save("data/cohorts.tsv", "cohort\tanalysis\tinput\na\tregions\tmy counts\n");
        string Samples()
        {
            Snakemake(table, ["--cores", "1"]).Succeeded();
            return Checkout.Rows(File.ReadAllText(Temp("run/summary.tsv")))[0]["samples"];
        }

        Assert.That(Samples(), Is.EqualTo("6"));
        string sheet = Temp("data/my counts/samples.tsv");
        File.WriteAllLines(sheet, File.ReadAllLines(sheet)[..^1]);
        Assert.That(Samples(), Is.EqualTo("5"));
    }

    [Test]
    public void ACopyNumberCohortIsRunAgainOverItsOwnSegments()
    {
        byte[] bins = File.ReadAllBytes(
            Checkout.PathOf("tests/Host.Tests/Release/Inputs/tumour.cnr")
        );
        string table = Save(
            "data/cohorts.tsv",
            "cohort\tanalysis\tinput\na\tchangepoints\ta.cnr\n"
        );
        DateTime Segmented(byte[] content)
        {
            Save("data/a.cnr", content);
            Snakemake(table, ["--cores", "1"]).Succeeded();
            return File.GetLastWriteTimeUtc(Temp("run/results/a/segments.cns"));
        }

        DateTime first = Segmented(bins);
        Assert.That(Segmented([.. bins, (byte)'\n']), Is.GreaterThan(first));
    }

    /// <summary>Each cohort waits for the other, so they must hold two cards at once.</summary>
    [Test]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void CohortsAreSpreadOverCards()
    {
        string tool = Save(
            "bin/waiting",
            $$"""
            #!/bin/bash
            echo "${@: -1}" >> '{{Temp("devices")}}'
            for _ in {1..600}; do (($(wc -l < '{{Temp("devices")}}') < 2)) && sleep 0.1; done
            exec '{{Executable}}' "$@"
            """
        );
        File.SetUnixFileMode(tool, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        string table = Save(
            "cohorts.tsv",
            $"cohort\tanalysis\tinput\na\tsigns\t{Effects}\nb\tsigns\t{Effects}\n"
        );
        Snakemake(table, [$"gpusel={tool}", "cards=2", "threads=1", "--cores", "2"]).Succeeded();
        Assert.That(File.ReadAllLines(Temp("devices")), Is.EquivalentTo(["auto:0", "auto:1"]));
    }

    /// <summary>
    /// Slurm is not here: a stand-in for sbatch records its arguments and runs the job at once.
    /// </summary>
    [Test]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void TheSlurmProfileAsksForGpus()
    {
        File.SetUnixFileMode(
            Save(
                "bin/sbatch",
                $"#!/bin/bash\necho \"$@\" >> '{Temp("submitted")}'\nbash \"${{@: -1}}\" >&2\necho 1\n"
            ),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        File.SetUnixFileMode(
            Save("bin/sacct", "#!/bin/bash\necho COMPLETED\n"),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        Snakemake(
                Checkout.PathOf("examples/cohorts.tsv"),
                ["gpus=1", "--profile", "workflow/profiles/slurm"]
            )
            .Succeeded();
        Assert.That(
            File.ReadAllLines(Temp("submitted")),
            Has.Length.EqualTo(4)
                .And.All.Contains("--gres=gpu:1")
                .And.All.Contains("--cpus-per-task=4")
        );
        Assert.That(File.ReadAllLines(Temp("run/summary.tsv")), Has.Length.EqualTo(5));
    }

    [TestCase("echo RUNNING", "exit 1", "running")]
    [TestCase("echo 'CANCELLED by 7'", "exit 1", "failed")]
    [TestCase("exit 1", "echo COMPLETED", "success")]
    [TestCase("true", "echo PENDING", "running")]
    [TestCase("exit 1", "exit 1", "failed")]
    public void AJobThatSlurmCannotTellOfDoesNotRunForEver(
        string sacct,
        string squeue,
        string status
    )
    {
        string script =
            $"sacct() {{ {sacct}; }}; squeue() {{ {squeue}; }}; sleep() {{ :; }}; . workflow/profiles/slurm/status 12";
        Assert.That(
            Execute(Checkout.Program("bash"), ["-c", script]).Succeeded().Output,
            Is.EqualTo($"{status}\n")
        );
    }

    [Test]
    public void APathWithBracesRunsAndRerunsWhenItChanges()
    {
        string input = Save("{x}/effects.tsv", "z\n1\n");
        string table = Save("{x}/cohorts.tsv", "cohort\tanalysis\tinput\na\tsigns\teffects.tsv\n");
        foreach (int rows in (int[])[2, 3])
        {
            Snakemake(table, ["--cores", "1"]).Succeeded();
            Assert.That(
                File.ReadAllLines(Temp("run/results/a/signs.tsv")),
                Has.Length.EqualTo(rows)
            );
            File.AppendAllText(input, "2\n");
        }
    }

    /// <summary>The renamings are those of Snakemake's migration guide.</summary>
    [Test]
    public void TheProfileForSnakemake8IsTheOneFor7Renamed()
    {
        static string Settings(string file) =>
            string.Join(
                '\n',
                File.ReadLines(Checkout.PathOf($"workflow/profiles/slurm/{file}"))
                    .Where(line => !line.StartsWith('#'))
            );
        string renamed = Settings("config.yaml")
            .Replace(
                "cluster:",
                "executor: cluster-generic\ncluster-generic-submit-cmd:",
                StringComparison.Ordinal
            )
            .Replace("cluster-status:", "cluster-generic-status-cmd:", StringComparison.Ordinal)
            .Replace("cluster-cancel:", "cluster-generic-cancel-cmd:", StringComparison.Ordinal);
        Assert.That(Settings("config.v8+.yaml"), Is.EqualTo(renamed));
    }

    private Outcome Snakemake(string table, string[] options) =>
        Execute(
            Checkout.Program("snakemake"),
            [
                "--snakefile",
                Checkout.PathOf("workflow/Snakefile"),
                "--directory",
                Temp("run"),
                "--config",
                $"cohorts={table}",
                $"gpusel={Executable}",
                .. options,
            ],
            null,
            ("PATH", $"{Temp("bin")}:{Environment.GetEnvironmentVariable("PATH")}")
        );
}
