namespace GpuSelective.Host.Tests.Clusters;

internal sealed class ClustersCommandTests : ClustersFixture
{
    private const string Columns =
        "cluster direction voxels volume mass x y z peak_t observed effect lower upper d d_lower d_upper peak_effect fwer fdr finding peak_observed peak_lower peak_upper region";

    [Test]
    public void TheExamplesFindingsLieOnItsTrueEffects()
    {
        Outcome outcome = Clusters(
                Images,
                "--mask",
                Example("mask.nii.gz"),
                "--atlas",
                Example("atlas.nii.gz"),
                "--atlas-names",
                Example("atlas.tsv"),
                "--out",
                Temp("out")
            )
            .Succeeded();
        List<Dictionary<string, string>> Table(string name) =>
            Checkout.Rows(File.ReadAllText(Temp($"out/{name}.tsv")));
        static string Place(Dictionary<string, string> row) => $"{row["x"]} {row["y"]} {row["z"]}";
        var truth = Checkout
            .Rows(File.ReadAllText(Example("truth.tsv")))
            .ToDictionary(Place, row => row.Number("effect"));

        Assert.That(
            outcome.Log,
            Does.Not.Contain("warning").And.Contain("The list to publish is findings.tsv")
        );
        Assert.That(Cells(Temp("out/clusters.tsv"))[0], Is.EqualTo(Columns.Split(' ')));
        Assert.That(
            Table("findings"),
            Has.Count.GreaterThan(1)
                .And.EqualTo(Table("clusters").Where(row => row["finding"] == "true"))
        );
        Assert.That(
            Table("clusters").Where(row => row["finding"] == "false").Select(row => row["effect"]),
            Is.Not.Empty.And.All.EqualTo("NA")
        );
        foreach (Dictionary<string, string> row in Table("findings"))
        {
            Assert.That(truth[Place(row)] * row.Number("effect"), Is.Positive);
            Assert.That(
                Math.Abs(row.Number("effect")),
                Is.LessThan(Math.Abs(row.Number("observed")))
            );
            Assert.That(row.Number("volume"), Is.EqualTo(row.Number("voxels") * 6 * 6 * 6));
            Assert.That(
                row["region"],
                Is.EqualTo(
                    $"{(row.Number("x") > 0 ? "Right" : "Left")} {(row.Number("z") > 0 ? "upper" : "lower")} {(row.Number("y") > 0 ? "front" : "back")}"
                )
            );
            Assert.That(
                Table("subjects")
                    .Where(own => own["cluster"] == row["cluster"])
                    .Average(own => own.Number("mean")),
                Is.EqualTo(row.Number("observed")).Within(1e-6)
            );
            Assert.That(
                Place(Table("peaks").First(own => own["cluster"] == row["cluster"])),
                Is.EqualTo(Place(row))
            );
        }

        Assert.That(
            File.ReadAllText(Temp("out/report.html")).Split("<figure"),
            Has.Length.EqualTo(2 + (2 * Table("findings").Count))
        );
    }

    /// <summary>By their results, as a compressor's bytes may differ between runtimes.</summary>
    [Test]
    public void TheExampleIsWhatSimulateWrites()
    {
        Run("simulate", "clusters", "--out", Temp("data")).Succeeded();
        Assert.That(
            Clusters(Temp("data/subjects.nii.gz")).Succeeded().Output,
            Is.EqualTo(Clusters(Images).Output)
        );
        Assert.That(
            File.ReadAllText(Temp("data/truth.tsv")),
            Is.EqualTo(File.ReadAllText(Example("truth.tsv")))
        );
        Run("simulate", "clusters", "--rows", "500", "--samples", "7", "--out", Temp("data"))
            .Succeeded();
        Assert.That(
            Clusters(Temp("data/subjects.nii.gz")).Log,
            Does.Match(@"read 7 images of .* of which [45]\d\d are")
        );
        Run("simulate", "clusters").Refused("give --out");
    }

    [Test]
    public void SubPeaksAreFewAndApart()
    {
        var clusters = Clusters(Images, "--voxel-p", "0.2", "--table", "peaks")
            .Succeeded()
            .Rows.GroupBy(row => row["cluster"])
            .ToArray();
        Assert.That(clusters.Max(peaks => peaks.Count()), Is.EqualTo(3));
        IEnumerable<double> distances =
            from peaks in clusters
            from a in peaks
            from b in peaks
            where a != b
            select Math.Sqrt("xyz".Sum(d => Math.Pow(a.Number($"{d}") - b.Number($"{d}"), 2)));
        Assert.That(distances, Is.All.GreaterThanOrEqualTo(8));
    }

    [TestCase("--voxel-p", "0.01")]
    [TestCase("--neighbours", "26")]
    [TestCase("--fwer", "0.9")]
    [TestCase("--fdr", "0.9")]
    [TestCase("--permutations", "99")]
    [TestCase("--level", "0.5")]
    [TestCase("--seed", "2")]
    [TestCase("--case", "control")]
    [TestCase("--contrast", "2 * (case - control)")]
    [TestCase("--group", "age")]
    [TestCase("--adjust", "age")]
    [TestCase("--categorical", "scanner")]
    [TestCase("--pair", "twin")]
    [TestCase("--donor", "family")]
    [TestCase("--table", "findings")]
    [TestCase("--table", "subjects")]
    [TestCase("--pooled")]
    public void AnOptionChangesTheTable(params string[] option)
    {
        int half = Volumes().Length / 2;
        string sheet = SaveSheet(
            ("group", i => i < half ? "control" : "case"),
            ("age", i => 20 + (i * 7 % 13)),
            ("scanner", i => i % 3),
            ("twin", i => $"t{i % half}"),
            ("family", i => $"f{i / 2}")
        );
        string[] usual =
            option[0] == "--voxel-p"
                ? ["--samples", sheet]
                : ["--samples", sheet, "--voxel-p", "0.02"];
        Assert.That(
            Clusters(Images, [.. usual, .. option]).Succeeded().Output,
            Is.Not.EqualTo(Clusters(Images, usual).Succeeded().Output)
        );
    }

    [Test]
    public void ADesignMatrixNeedsNoSheet()
    {
        int half = Volumes().Length / 2;
        string design = SaveSheet(("a", i => i < half ? 1 : 0), ("b", i => i < half ? 0 : 1));
        string[] Means(Outcome outcome) =>
            [
                .. outcome
                    .Succeeded()
                    .Rows.Select(row => $"{row["voxels"]} {row.Number("observed"):F4}"),
            ];
        Assert.That(
            Means(Clusters(Images, "--design", design, "--contrast", "b - a")),
            Is.Not.Empty.And.EqualTo(Means(Clusters(Images, "--samples", Example("samples.tsv"))))
        );
    }

    [Test]
    public void ASheetWithoutGroupsIsOneSampleAndSaysSo()
    {
        Outcome outcome = Clusters(
                Images,
                "--samples",
                SaveSheet(("age", i => 20 + (i * 7 % 13))),
                "--adjust",
                "age"
            )
            .Succeeded();
        Assert.That(
            outcome.Log,
            Does.Contain("one sample against 0").And.Contain("adjusted for age")
        );
        Assert.That(
            outcome.Rows[0].Number("observed"),
            Is.EqualTo(Clusters(Images).Rows[0].Number("observed")).Within(10).Percent
        );
    }

    [Test]
    public void AnEmptyListIsExplained()
    {
        Outcome none = Clusters(Images, "--voxel-p", "1e-20", "--out", Temp("none")).Succeeded();
        Assert.That(none.Log, Does.Contain("No voxel has |t| >"));
        Assert.That(Cells(Temp("none/clusters.tsv")), Has.Length.EqualTo(1));
        Outcome few = Clusters(SaveImage("few.nii.gz", Volumes()[^4..]), "--out", Temp("few"))
            .Succeeded();
        Assert.That(
            few.Log,
            Does.Contain("too few subjects").And.Contain("No cluster is a finding")
        );
        Assert.That(
            File.ReadAllText(Temp("few/report.html")),
            Does.Contain("too few subjects").And.Contain("none is a finding")
        );
    }

    [TestCase("give --fwer or --fdr", "--fwer", "0.1", "--fdr", "0.1")]
    [TestCase("6, 18 or 26", "--neighbours", "8")]
    [TestCase("p-value must lie", "--voxel-p", "1")]
    [TestCase("--adjust needs a sheet", "--adjust", "age")]
    [TestCase("--atlas-names needs --atlas", "--atlas-names", "names.tsv")]
    public void WrongOptionsAreRefused(string cause, params string[] options) =>
        Clusters(Images, options).Refused(cause);

    [Test]
    public void ItsOwnMapOfTGivesSignsATableOfClustersWithoutRates()
    {
        Clusters(Images, "--out", Temp("out")).Succeeded();
        Run("signs", Temp("out/effect.nii.gz")).Refused("other than z or t");
        string[] signs =
        [
            "signs",
            Temp("out/t.nii.gz"),
            "--atlas",
            Example("atlas.nii.gz"),
            "--atlas-names",
            Example("atlas.tsv"),
        ];
        Outcome outcome = Run([.. signs, "--out", Temp("signs")]).Succeeded();
        List<Dictionary<string, string>> clusters = Checkout.Rows(
            File.ReadAllText(Temp("signs/clusters.tsv"))
        );
        Dictionary<string, string>[] selected =
        [
            .. Checkout
                .Rows(File.ReadAllText(Temp("signs/signs.tsv")))
                .Where(row => row["selected"] == "true"),
        ];

        Assert.That(
            outcome.Log,
            Does.Contain($"t on {Volumes().Length - 1} degrees").And.Contain("no rate of their own")
        );
        Assert.That(
            File.ReadAllText(Temp("signs/report.html")),
            Does.Contain("no rate of their own")
        );
        Assert.That(
            clusters.Sum(row => row.Number("voxels")),
            Is.EqualTo(selected.Length).And.GreaterThan(clusters.Count)
        );
        Assert.That(
            clusters.Max(row => Math.Abs(row.Number("peak_z"))),
            Is.EqualTo(selected.Max(row => Math.Abs(row.Number("z"))))
        );
        Assert.That(clusters[0]["region"], Does.Match("^(Left|Right) "));
        Assert.That(Run([.. signs, "--table", "clusters"]).Rows, Is.EqualTo(clusters));
        int Count(string neighbours) =>
            Run([.. signs, "--table", "clusters", "--fcr", "0.45", "--neighbours", neighbours])
                .Succeeded()
                .Rows.Count;
        Assert.That(Count("26"), Is.LessThan(Count("6")));
        Run("signs", Effects, "--table", "clusters").Refused("needs a map");
    }
}
