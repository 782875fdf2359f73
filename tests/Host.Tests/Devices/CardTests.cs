namespace GpuSelective.Host.Tests.Devices;

[Category("Slow")]
internal sealed class CardTests : DeviceFixture
{
    private static readonly string s_series = Checkout.PathOf(
        "tests/Host.Tests/Release/Inputs/series.txt"
    );

    private static IEnumerable<TestCaseData> Analyses =>
        [
            Analysis(
                "regions",
                ["regions", Betas, "--samples", Sheet, "--permutations", "40"],
                "Relabel",
                "SliceProbability"
            ),
            Analysis("counts", ["regions", Checkout.PathOf("examples/counts")], "Relabel"),
            Analysis(
                "gibbs",
                [
                    "regions",
                    Betas,
                    "--samples",
                    Sheet,
                    "--sampler",
                    "gibbs",
                    "--threshold",
                    "0.39",
                    "--no-findings",
                ],
                "Polytope"
            ),
            Analysis(
                "noise",
                ["changepoints", s_series, "--steps", "2", "--test", "marginal"],
                "AddedNoise"
            ),
            Analysis(
                "intervals",
                [
                    "changepoints",
                    s_series,
                    "--steps",
                    "2",
                    "--test",
                    "marginal",
                    "--algorithm",
                    "wbs",
                ],
                "RivalInterval"
            ),
            Analysis(
                "clusters",
                [
                    "clusters",
                    Checkout.PathOf("examples/clusters/subjects.nii.gz"),
                    "--samples",
                    Checkout.PathOf("examples/clusters/samples.tsv"),
                    "--permutations",
                    "199",
                ],
                "Voxel"
            ),
            Analysis("hit-and-run", ["sample", Problem, "--method", "hit-and-run"], "Polytope"),
            Analysis(
                "probability",
                ["sample", Checkout.PathOf("examples/sample/orthant.json"), "--probability"],
                "Box"
            ),
        ];

    [TestCaseSource(nameof(Analyses))]
    public void AnAnalysisOnCudaEqualsTheCpus(string[] arguments, string[] kernels)
    {
        Outcome outcome = OnCuda([.. arguments, "--device", "cuda", "--out", Temp("out")])
            .Succeeded();
        AssertTablesAreTheCpus(arguments);
        Assert.That(KernelsOn("cuda"), Is.EquivalentTo(kernels.Select(name => $"{name}Kernel")));
        Assert.That(outcome.Log, Does.Contain("Kernel work: 100% on cuda"));
        Assert.That(DriverLog.Count(line => line == "compile"), Is.EqualTo(kernels.Length));
        Assert.That(
            DriverLog.Where(line => line.StartsWith("launch", StringComparison.Ordinal)),
            Has.All.EndsWith(" 64")
        );
    }

    /// <summary>A walk over this many points is past what one launch may take.</summary>
    [Test]
    public void ACohortsLongWalksShareResumedLaunches()
    {
        var random = new Random(1);
        string Row(int row) =>
            $"1\t{row}\t{string.Join('\t', Enumerable.Range(0, 3).Select(_ => random.Next(70) + (row / 500 * 10)).Select(value => $"{value}e-2"))}\n";
        string cohort = Save(
            "cohort.tsv",
            $"chrom\tpos\ta\tb\tc\n{string.Concat(Enumerable.Range(1, 999).Select(Row))}"
        );
        string[] arguments =
        [
            "changepoints",
            cohort,
            "--test",
            "selected",
            "--steps",
            "1",
            "--sigma",
            "0.2",
            "--draws",
            "32",
            "--chain-steps",
            "300",
        ];
        OnCuda([.. arguments, "--device", "cuda", "--out", Temp("out")]).Succeeded();

        AssertTablesAreTheCpus(arguments);
        Assert.That(DriverLog.Count(line => line == "launch 96 64"), Is.GreaterThan(1));
        Assert.That(KernelsOn("cpu"), Is.EqualTo(["PathWalkKernel"]), "the hubs");
    }

    [Test]
    public void ASmallCardTakesTheWorkInPartsAndKeepsItsBuffers()
    {
        string[] arguments =
        [
            "sample",
            Problem,
            "--chains",
            "4096",
            "--draws",
            "163840",
            "--burn-in",
            "3",
            "--min-ess",
            "0",
        ];
        Assert.That(
            OnCuda([.. arguments, "--device", "cuda"], ("STAND_IN_MEGABYTES", "1"))
                .Succeeded()
                .Output,
            Is.EqualTo(Run(arguments).Output)
        );

        string[] later =
        [
            .. DriverLog.SkipWhile(line =>
                line == "launch 32 64" || !line.StartsWith("launch", StringComparison.Ordinal)
            ),
        ];
        Assert.That(
            later.Count(line => line.StartsWith("launch", StringComparison.Ordinal)),
            Is.GreaterThan(5)
        );
        Assert.That(later, Has.None.StartsWith("allocate"));
    }

    [Test]
    public void SmallJobsNeverOpenTheCard()
    {
        OnCuda(["regions", Betas, "--samples", Sheet, "--out", Temp("out")]).Succeeded();
        OnCuda(["signs", Effects]).Succeeded();
        OnCuda(ManyChains).Succeeded();
        Assert.That(DriverLog, Is.Empty);
        Assert.That(Record().GetProperty("device").GetString(), Is.EqualTo("cpu"));
        Assert.That(KernelsOn("cpu"), Is.EquivalentTo(["RelabelKernel", "SliceProbabilityKernel"]));
    }

    [TestCase("auto", "open 2")]
    [TestCase("auto:0", "open 0")]
    [TestCase("cuda:1", "open 1")]
    public void TheLargestCardIsTakenUnlessOneIsNamed(string device, string opened)
    {
        OnCuda(
                [.. ManyChains, "--device", device, "--out", Temp("out")],
                ("STAND_IN_CARDS", "3"),
                ("GPUSEL_GPU_SECONDS", "0")
            )
            .Succeeded();
        Assert.That(DriverLog[0], Is.EqualTo(opened));
        Assert.That(Record().GetProperty("device").GetString(), Is.EqualTo("cuda"));
        Assert.That(
            Record().GetProperty("device_description").GetString(),
            Does.StartWith($"Stand-in {opened[^1]}")
        );
    }

    [Test]
    public void ACardThatIsNotThereIsExplained()
    {
        Outcome outcome = OnCuda([.. ManyChains, "--device", "cuda:2"], ("STAND_IN_CARDS", "2"));
        Assert.That(outcome.Code, Is.EqualTo(1));
        Assert.That(
            outcome.Log,
            Does.Contain("there is no card 2, only 0 (Stand-in 0), 1 (Stand-in 1)")
        );
        Run([.. ManyChains, "--device", "cpu:1"]).Refused("a card such as cuda:1");
    }

    [Test]
    public void ADiscreteGpuIsPreferredToDevicesWithMoreMemory()
    {
        OnOpenCl(
                [.. ManyChains, "--device", "opencl", "--out", Temp("out")],
                ("POCL_DEVICES", "pthread pthread pthread")
            )
            .Succeeded();
        Assert.That(
            Record().GetProperty("device_description").GetString(),
            Does.StartWith("Shim 2")
        );
        AssertTablesAreTheCpus(ManyChains);
    }

    /// <summary>Without the shim only libOpenCL.so.1 is there, and PoCL is seen for what it is.</summary>
    [Test]
    public void TheOpenClLoaderIsFoundByItsVersionedName()
    {
        _ = StandIns.OpenCl;
        Outcome outcome = Execute(
            Executable,
            [.. ManyChains, "--device", "opencl"],
            null,
            ("OCL_ICD_VENDORS", "pocl.icd")
        );
        Assert.That(
            outcome.Log,
            Does.Contain("lacks OpenCL 2.0's generic address space").Or.Contain("100% on opencl")
        );
    }

    private static TestCaseData Analysis(
        string name,
        string[] arguments,
        params string[] kernels
    ) => new TestCaseData(arguments, kernels).SetArgDisplayNames(name);

    private void AssertTablesAreTheCpus(string[] arguments)
    {
        Run([.. arguments, "--device", "cpu", "--out", Temp("cpu")]).Succeeded();
        string[] tables = Directory.GetFiles(Temp("cpu"), "*.tsv");
        Assert.That(tables.Max(table => File.ReadLines(table).Count()), Is.GreaterThan(1));
        foreach (string table in tables)
            Assert.That(
                File.ReadAllText(Temp($"out/{Path.GetFileName(table)}")),
                Is.EqualTo(File.ReadAllText(table))
            );
    }

    [Test]
    public void OnWslEveryCardIsListed()
    {
        Outcome outcome = OnCuda(
            ["devices"],
            ("LD_PRELOAD", StandIns.Wsl),
            ("STAND_IN_CARDS", "2")
        );
        Assert.That(
            outcome
                .Succeeded()
                .Rows.Where(row => row["usable"] == "true")
                .Select(row => row["device"]),
            Is.SupersetOf(["cuda", "cuda:0", "cuda:1"])
        );
    }
}
