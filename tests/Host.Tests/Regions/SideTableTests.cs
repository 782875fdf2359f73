using System.Globalization;
using MathNet.Numerics.Statistics;
using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace GpuSelective.Host.Tests.Regions;

/// <summary>Given regions, and the tables of sites, samples, covariates and genes.</summary>
internal sealed class SideTableTests : RegionsFixture
{
    /// <summary>The first row is the matrix's second to fifth site, spelled without "chr".</summary>
    [Test]
    public void AGivenRegionGetsWelchsTestOfItsSamplesMeans()
    {
        string[][] sites = Cells(Betas)[2..6];
        string bed = Save(
            "r.bed",
            $"track name=x\n1\t{long.Parse(sites[0][2], CultureInfo.InvariantCulture) - 1}\t{sites[^1][2]}\t=mine\nchr9\t0\t50\tnone\n"
        );
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--regions",
                bed,
                "--smooth",
                "3"
            )
            .Succeeded();
        double[] means =
        [
            .. Enumerable
                .Range(3, 16)
                .Select(c =>
                    sites.Average(row => double.Parse(row[c], CultureInfo.InvariantCulture))
                ),
        ];
        (double a, double b) = (means[..8].Variance() / 8, means[8..].Variance() / 8);
        (double effect, double error, double df) = (
            means[8..].Mean() - means[..8].Mean(),
            Math.Sqrt(a + b),
            7 * (a + b) * (a + b) / ((a * a) + (b * b))
        );
        double p = 2 * StudentT.CDF(0, 1, df, -Math.Abs(effect) / error);

        Assert.That(
            "sites observed se upper p_value q_value".Split(' ').Select(outcome.Rows[0].Number),
            Is.EqualTo(
                    new[]
                    {
                        4,
                        effect,
                        error,
                        effect + (error * StudentT.InvCDF(0, 1, df, 0.95)),
                        p,
                        p,
                    }
                )
                .Within(1e-6)
        );
        Assert.That(outcome.Rows[0]["name"], Does.EndWith("=mine"));
        Assert.That(
            (outcome.Rows[1]["start"], outcome.Rows[1]["observed"], outcome.Rows[1]["status"]),
            Is.EqualTo(("1", "NA", "no_sites"))
        );
        Assert.That(
            outcome.Log,
            Does.Contain("--smooth does not apply").And.Contain("2 given regions were scored")
        );
    }

    [Test]
    public void FindingsScoredAgainKeepTheirObservedEffectAndError(
        [Values("findings.bed", "findings.tsv")] string file,
        [Values] bool counts
    )
    {
        string[] input = counts
            ? [Checkout.PathOf("examples/counts")]
            : [Betas, "--samples", Sheet];
        Run(["regions", .. input, "--out", Temp("first")]).Succeeded();
        Run(["regions", .. input, "--regions", Temp($"first/{file}"), "--out", Temp("again")])
            .Succeeded();
        var again = Table("again/regions.tsv")
            .ToDictionary(row => (row["chrom"], row["start"], row["end"]));

        Assert.That(Table("first/findings.tsv"), Has.Count.EqualTo(again.Count).And.Not.Empty);
        foreach (var row in Table("first/findings.tsv"))
        {
            var scored = again[(row["chrom"], row["start"], row["end"])];
            Assert.That(
                new[] { scored.Number("observed"), scored.Number("se") },
                Is.EqualTo(new[] { row.Number("observed"), row.Number("se") }).Within(1e-6)
            );
        }
    }

    [TestCase("chr1\t50\t50\n", "line 1, column 3", "must end after")]
    [TestCase("chr1\t5\t50\nchr1\t7\tx\n", "line 2, column 3")]
    [TestCase("chrom\tpos\nchr1\t5\n", "chrom, start and end")]
    public void ABadListOfRegionsIsRefused(string text, params string[] parts) =>
        Run("regions", Betas, "--samples", Sheet, "--regions", Save("r", text)).Refused(parts);

    [Test]
    public void EveryTableOnStandardOutputIsTheFolders(
        [Values("findings", "sites", "samples", "genes")] string table
    )
    {
        string[] command =
        [
            "regions",
            Betas,
            "--samples",
            Sheet,
            "--genes",
            Genes,
            "--table",
            table,
        ];
        Run([.. command, "--out", Temp("out")]).Succeeded();
        Assert.That(
            Run(command).Succeeded().Output,
            Is.EqualTo(File.ReadAllText(Temp($"out/{table}.tsv")))
        );
        Assert.That(File.Exists(Temp("out/sites.tsv")), Is.EqualTo(table == "sites"));
    }

    [Test]
    public void AGeneCountsTheSitesAndFindingsThatNameIt([Values] bool fromManifest)
    {
        string manifest = Save(
            "m.tsv",
            "probe\tchrom\tpos\tgene\n"
                + Join(
                    Cells(Betas)[1..]
                        .Select(
                            (row, i) => row[..3].Append(i % 9 == 0 ? "" : $"G{i / 50};G{i / 20}")
                        )
                )
        );
        Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                fromManifest ? "--positions" : "--genes",
                fromManifest ? manifest : Genes,
                "--table",
                "sites",
                "--out",
                Temp("out")
            )
            .Succeeded();
        Dictionary<(string, string), int> Named(string table) =>
            Table(table)
                .SelectMany(row => row["genes"].Split(',').Select(gene => (gene, row["chrom"])))
                .Where(key => key.gene != "NA")
                .CountBy(key => key)
                .ToDictionary();
        Dictionary<(string, string), int> Counted(string column) =>
            Table("out/genes.tsv")
                .Where(row => row[column] != "0")
                .ToDictionary(row => (row["gene"], row["chrom"]), row => (int)row.Number(column));

        Assert.That(Counted("sites"), Is.EquivalentTo(Named("out/sites.tsv")));
        Assert.That(Counted("findings"), Is.Not.Empty.And.EquivalentTo(Named("out/findings.tsv")));
    }

    [Test]
    public void ACovariateThatFollowsTheGroupsComesFirst()
    {
        string sheet = Save(
            "s.tsv",
            "sample\tgroup\tage\tplate\tsite\n"
                + SheetLines(
                    (row, i) => [row[0], row[1], i == 3 ? "NA" : $"{i % 4}", $"{i / 6}", "one"]
                )
        );
        Run("regions", Betas, "--samples", sheet, "--out", Temp("out")).Succeeded();
        var rows = Table("out/covariates.tsv");

        Assert.That(
            rows.Select(row => (row["covariate"], row["kind"])),
            Is.EqualTo(new[] { ("plate", "3 levels"), ("age", "numeric") })
        );
        Assert.That(
            (rows[0].Number("group_r2"), rows[0]["component"]),
            Is.EqualTo((0.66666667, "pc1"))
        );
    }

    /// <summary>simulate wrote the sheet and the genes, so a later run could otherwise replace them.</summary>
    [Test]
    public void InputsInTheOutputFolderAreKept()
    {
        Run("simulate", "regions", "--out", Temp("all")).Succeeded();
        string[] before =
        [
            File.ReadAllText(Temp("all/samples.tsv")),
            File.ReadAllText(Temp("all/genes.tsv")),
        ];
        string[] command =
        [
            "regions",
            Temp("all/betas.tsv"),
            "--samples",
            Temp("all/samples.tsv"),
            "--out",
            Temp("all"),
        ];
        Assert.That(
            Run([.. command, "--genes", Temp("all/genes.tsv")]).Succeeded().Log,
            Does.Contain("this run's is samples.gpusel.tsv")
        );
        Assert.That(Table("all/genes.gpusel.tsv"), Is.Not.Empty);
        Run(command).Succeeded();

        Assert.That(
            new[]
            {
                File.ReadAllText(Temp("all/samples.tsv")),
                File.ReadAllText(Temp("all/genes.tsv")),
            },
            Is.EqualTo(before)
        );
        Assert.That(
            Directory.GetFiles(Temp("all"), "*gpusel*").Select(Path.GetFileName),
            Is.EqualTo(new[] { "samples.gpusel.tsv" })
        );
    }

    [Test]
    public void ARunWithoutGenesEmptiesTheTableOfTheRunBefore()
    {
        Run("simulate", "regions", "--out", Temp("in")).Succeeded();
        string[] command =
        [
            "regions",
            Temp("in/betas.tsv"),
            "--samples",
            Temp("in/samples.tsv"),
            "--out",
            Temp("out"),
        ];
        Run([.. command, "--genes", Temp("in/genes.tsv")]).Succeeded();
        Assert.That(Table("out/genes.tsv"), Is.Not.Empty);

        Run(command).Succeeded();
        Assert.That(Table("out/findings.tsv"), Is.Not.Empty);
        Assert.That(Table("out/genes.tsv"), Is.Empty);
    }

    /// <summary>The sites before the last have an effect of 0.15, and that one has the flank's.</summary>
    [TestCase(11, 0.08, 100, "robust", true)]
    [TestCase(11, 0.02, 100, "robust", false)]
    [TestCase(11, -0.08, 100, "robust", false)]
    [TestCase(11, 0.08, 100_000, "robust", false)]
    [TestCase(10, 0.08, 100, "robust", false)]
    [TestCase(11, 0.08, 100, "polyhedral", false)]
    public void TheLogCountsLongRunsThatNoiseMayHaveCut(
        int sites,
        double flank,
        int gap,
        string method,
        bool counted
    )
    {
        string Row(int site)
        {
            double[] noise =
            [
                .. Enumerable.Range(0, 6).Select(i => 0.03 * Math.Sin((i * i) + (7 * site * i))),
            ];
            double effect =
                (site < sites ? 0.15 : flank) + noise[..3].Average() - noise[3..].Average();
            IEnumerable<string> betas = noise.Select(
                (own, i) => $"{0.4 + own + (i < 3 ? 0 : effect):F4}"
            );
            return $"1\t{(site < sites ? site + 1 : sites + gap)}\t{string.Join('\t', betas)}\n";
        }

        string matrix = Save(
            "m.tsv",
            "chrom\tpos\ta\tb\tc\td\te\tf\n"
                + string.Concat(Enumerable.Range(0, sites + 1).Select(Row))
        );
        string sheet = Save(
            "s.tsv",
            "sample\tgroup\n"
                + string.Concat(
                    "abcdef".Select(name => $"{name}\t{(name < 'd' ? "control" : "case")}\n")
                )
        );
        Outcome outcome = Run("regions", matrix, "--samples", sheet, "--method", method)
            .Succeeded();
        Assert.That(outcome.Rows.Single().Number("sites"), Is.EqualTo(sites));
        Assert.That(
            outcome.Log.Contains("1 region of 11 or more sites may be part"),
            Is.EqualTo(counted)
        );
    }

    [Test]
    public void TheSummarySaysWhatALimitOfZeroMeans()
    {
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--fdr",
                "0.2",
                "--table",
                "findings"
            )
            .Succeeded();
        int atZero = outcome.Rows.Count(row => row["lower"] == "0" || row["upper"] == "0");
        Assert.That(atZero, Is.Positive);
        Assert.That(
            outcome.Log,
            Does.Match(
                    $"{atZero} findings? ha(s|ve) a limit of exactly 0: .* direction is established"
                )
                .And.Match("cross(es)? 0, because --level 0.9")
        );
    }

    private List<Dictionary<string, string>> Table(string name) =>
        Checkout.Rows(File.ReadAllText(Temp(name)));
}
