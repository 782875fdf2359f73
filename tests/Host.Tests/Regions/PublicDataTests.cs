namespace GpuSelective.Host.Tests.Regions;

[Category("Slow")]
internal sealed class PublicDataTests : ToolFixture
{
    [TestCase("observed")]
    [TestCase("default", "--profile", "covariance")]
    [TestCase("paper", "--method", "paper")]
    [TestCase("default", "--profile", "covariance", "--sampler", "gibbs")]
    public void TheColonSetMeetsTheReferenceTolerance(string file, params string[] options)
    {
        var expected = Checkout.Rows(
            File.ReadAllText(Checkout.PathOf($"tests/reference/regions.tcga-coad-chr21.{file}.tsv"))
        );
        static string Key(Dictionary<string, string> row) =>
            $"{row["start"]} {row["end"]} {row["direction"]} {row["sites"]}";
        var found = Analyse("tcga-coad-chr21", options).Rows.ToDictionary(Key);
        double[] shares =
        [
            .. expected.Select(row =>
                new[] { "estimate", "lower", "upper" }
                    .Select(column =>
                        Math.Abs(
                            found[Key(row)].Number(column) - Math.Clamp(row.Number(column), -1, 1)
                        ) / (0.02 * (row.Number("upper") - row.Number("lower")))
                    )
                    .Append(
                        Math.Abs(found[Key(row)].Number("log10_p") - row.Number("log10_p"))
                            / (0.05 - (0.02 * row.Number("log10_p")))
                    )
                    .Max()
            ),
        ];
        Assert.That(found, Has.Count.EqualTo(312));
        Assert.That(
            shares.Count(share => share <= 1),
            Is.GreaterThanOrEqualTo(0.95 * shares.Length)
        );
        Assert.That(shares.Max(), Is.LessThanOrEqualTo(3));
    }

    [Test]
    public void EverySetRunsWithAValueOrAReason(
        [Values(
            "tcga-coad-chr21",
            "tissue-chr17-18",
            "blood-sex-chrx",
            "tcga-brca-chr19",
            "cortex-braak-chr22",
            "tcga-blca-null-chr1-2",
            "saliva-bsseq-chr22"
        )]
            string name,
        [Values("robust", "paper", "polyhedral")] string method
    )
    {
        var rows = Analyse(name, "--method", method).Rows;
        Assert.That(rows, Has.Count.GreaterThan(10));
        Assert.That(
            rows.SelectMany(row =>
                    new[] { "log10_p", "q_value", "lower", "upper", "mc_error" }.Select(column =>
                        row.Number(column)
                    )
                )
                .All(double.IsFinite)
        );
        Assert.That(
            rows.Where(row => row["estimate"] == "NA").Select(row => row["status"]),
            Is.All.EqualTo("at_threshold")
        );
    }

    [Test]
    public void RandomSplitsOfNormalBladderFindNothing()
    {
        string matrix = Checkout.Data("methylation/tcga-blca-null-chr1-2.betas.tsv.gz");
        string[] names =
        [
            .. Cells(Checkout.Data("methylation/tcga-blca-null-chr1-2.samples.tsv"))[1..]
                .Select(row => row[0]),
        ];
        var random = new Random(1);
        var splits = Enumerable
            .Range(0, 20)
            .Select(_ =>
            {
                random.Shuffle(names);
                return Run(
                        "regions",
                        matrix,
                        "--samples",
                        Save(
                            "s",
                            "sample\tgroup\n"
                                + Join(
                                    names.Select((name, i) => new[] { name, i < 11 ? "a" : "b" })
                                )
                        )
                    )
                    .Succeeded()
                    .Rows;
            })
            .ToArray();
        (int withDiscovery, double small) = (
            splits.Count(rows => rows.Any(row => row["selected"] == "true")),
            splits.SelectMany(rows => rows).Average(row => row.Number("p_value") < 0.05 ? 1 : 0)
        );
        TestContext.Out.WriteLine(
            $"{withDiscovery} splits with a discovery; {small:P1} of {splits.Sum(rows => rows.Count)} p-values below 0.05"
        );
        Assert.That(withDiscovery, Is.LessThanOrEqualTo(2));
        Assert.That(small, Is.LessThanOrEqualTo(0.06));
    }

    /// <summary>The set's own split is random, and happens to follow its first component.</summary>
    [Test]
    public void AHiddenFactorInBladderIsNamedAndThenRemoved()
    {
        Outcome plain = Analyse("tcga-blca-null-chr1-2", "--table", "findings");
        Assert.That(plain.Rows, Has.Count.GreaterThan(2000));
        Assert.That(
            plain.Log,
            Does.Contain("may be confounding")
                .And.Contain("may be biology")
                .And.Contain("--hidden auto")
        );
        Assert.That(
            Analyse("tcga-blca-null-chr1-2", "--hidden", "auto", "--table", "findings").Rows,
            Has.Count.AtMost(5)
        );
    }

    [Test]
    public void SmallEffectsInBloodAreNamedAndThenFound()
    {
        Assert.That(
            Analyse("blood-cancer-scattered", "--adjust", "age").Log,
            Does.Contain("72 sites under the threshold").And.Contain("--threshold auto")
        );
        Assert.That(
            Analyse(
                "blood-cancer-scattered",
                "--adjust",
                "age",
                "--threshold",
                "auto",
                "--table",
                "findings"
            ).Rows,
            Has.Count.GreaterThan(50)
        );
    }

    [Test]
    public void DonorsUseEveryColonSample()
    {
        Outcome donors = Analyse("tcga-coad-chr21", "--donor", "patient", "--table", "findings");
        Assert.That(
            donors.Log,
            Does.Contain("tumour (30 samples) minus normal (8)").And.Not.Contain("no partner")
        );
        Assert.That(
            donors.Rows,
            Has.Count.GreaterThan(
                2
                    * Analyse(
                        "tcga-coad-chr21",
                        "--pair",
                        "patient",
                        "--table",
                        "findings"
                    ).Rows.Count
                    / 3
            )
        );
    }

    [Test]
    public void SwappingTheGroupsOfRealCountsKeepsEveryPValue()
    {
        string folder = Checkout.Data("bisulfite/aml-chr21");
        string[] levels =
        [
            .. Checkout
                .Rows(File.ReadAllText($"{folder}/samples.tsv"))
                .Select(row => row["group"])
                .Distinct(),
        ];
        double[] PValues(string level) =>
            [
                .. Run("regions", folder, "--case", level)
                    .Succeeded()
                    .Rows.Where(row => row["p_value"] != "NA")
                    .Select(row => row.Number("p_value")),
            ];
        Assert.That(PValues(levels[0]), Is.Not.Empty.And.EqualTo(PValues(levels[1])).Within(1e-7));
    }

    [Test]
    public void NativeSheetsAndPositionsAreRead(
        [Values(
            "HumanMethylation450.manifest.excerpt.csv",
            "xena.illuminaMethyl27_hg38.probeMap.head.tsv"
        )]
            string positions
    )
    {
        string[] arrays =
        [
            "5723646052_R02C02",
            "5723646052_R04C01",
            "5723646052_R05C02",
            "5723646053_R04C02",
            "5723646053_R05C02",
            "5723646053_R06C02",
        ];
        string matrix = Save(
            "m",
            Join([
                arrays,
                ["cg00035864", "0.1", "0.12", "0.8", "0.85", "0.15", "0.82"],
                ["cg00000292", "0.1", "0.12", "0.8", "0.85", "0.15", "0.82"],
            ])
        );
        var row = Run(
                "regions",
                matrix,
                "--samples",
                Checkout.Data("formats/SampleSheet.450k.csv"),
                "--group",
                "status",
                "--pair",
                "person",
                "--positions",
                Checkout.Data($"formats/{positions}"),
                "--min-match",
                "0.5"
            )
            .Succeeded()
            .Rows.Single();
        Assert.That(
            (row["chrom"], row["start"], row["observed"]),
            Is.EqualTo(positions[0] == 'H' ? ("Y", "8553009", "0.7") : ("chr16", "28878779", "0.7"))
        );
    }

    [Test]
    public void ANativeSeriesMatrixIsRead()
    {
        Outcome outcome = Run(
                "regions",
                Checkout.Data("formats/GSE158089_series_matrix.head.txt"),
                "--group",
                "source_name_ch1",
                "--case",
                "NPC",
                "--control",
                "iPSC",
                "--positions",
                Checkout.Data("methylation/hm450-hg19.positions.tsv.gz"),
                "--min-match",
                "0.1",
                "--threshold",
                "0.01"
            )
            .Succeeded();
        Assert.That(
            outcome.Log,
            Does.Contain("NPC (4 samples) minus iPSC (2)").And.Contain("6 rows read")
        );
    }

    private static Outcome Analyse(string name, params string[] options) =>
        Run([
                "regions",
                Checkout.Data($"methylation/{name}.betas.tsv.gz"),
                "--samples",
                Checkout.Data($"methylation/{name}.samples.tsv"),
                .. options,
            ])
            .Succeeded();
}
