using GpuSelective.Host.Tests.Formats;

namespace GpuSelective.Host.Tests.Signs;

internal sealed class LociCommandTests : FormatFixture
{
    private string Scan =>
        Typed(
            "id chrom pos ea or se|a 1 1000000 A 2 0.1|b 1 1300000 C 0.6 0.1|c 2 5000 G 0.65 0.1"
                + "|d 2 9000000 T 1.01 0.1|e 3 70 T 1 0.1"
        );

    [Test]
    public void TheTableHasALeadItsExtentAndItsGenes()
    {
        string genes = Typed(
            "symbol chrom start end strand|FAR chr1 2500000 2600000 +|NEXT chr1 1100000 1200000 +|HOST chr1 900000 1000001 -",
            "genes.tsv"
        );
        Outcome outcome = Run("signs", Scan, "--table", "loci", "--genes", genes).Succeeded();
        Assert.That(
            string.Join(' ', outcome.Rows[0].Keys),
            Is.EqualTo(
                "locus chrom start end variants lead pos effect_allele observed se p_value effect lower upper "
                    + "replication genes ratio_effect ratio_lower ratio_upper"
            )
        );
        Assert.That(
            outcome.Rows.Select(row => $"{string.Join(' ', row.Values.Take(8))} {row["genes"]}"),
            Is.EqualTo([
                "1 1 1000000 1300000 2 a 1000000 A HOST,NEXT",
                "2 2 5000 5000 1 c 5000 G NA",
            ])
        );

        // Two of five are listed, so the intervals are at 98%.
        Dictionary<string, string> first = outcome.Rows[0];
        Assert.That(first.Number("p_value"), Is.EqualTo(4.165e-12).Within(0.1).Percent);
        Assert.That(first.Number("ratio_upper"), Is.EqualTo(2 * Math.Exp(0.2326348)).Within(1e-6));
        Assert.That(first.Number("effect"), Is.InRange(0.6, first.Number("observed") - 0.001));
        Assert.That(
            outcome.Log,
            Does.Contain("2 loci among 5 variants").And.Not.Contain("list to publish")
        );
    }

    [Test]
    public void TheVariantsNameTheirLociAndSayWhatTheirRateCounts()
    {
        Outcome variants = Run("signs", Scan).Succeeded();
        Assert.That(Texts(variants, "locus"), Is.EqualTo(["1", "1", "2", "NA", "NA"]));
        Assert.That(
            variants.Log,
            Does.Contain("rate is over variants").And.Contain("--table loci")
        );
        Assert.That(variants.Rows[0]["effect"], Is.EqualTo(Loci().Rows[0]["effect"]));

        // The result is an input too, though it has two estimates.
        Outcome again = Run("signs", Save("again.tsv", variants.Output)).Succeeded();
        Assert.That(Values(again, "z"), Is.EqualTo(Values(variants, "z")).Within(1e-6));
    }

    [TestCase("--window 299999", "variants", -1)]
    [TestCase("--fcr 0.01", "upper", 1)]
    [TestCase("--tested 1e3", "upper", 1)]
    [TestCase("--dependence arbitrary", "upper", 1)]
    [TestCase("--inflation 1.2", "se", 1)]
    [TestCase("--min-effect 0.3", "variants", -1)]
    [TestCase("--replication-ratio 0.1", "replication", -1)]
    [TestCase("--replication-p 5e-8", "replication", -1)]
    [TestCase("--psi 0.6", "upper", 0)]
    public void AnOptionMovesTheFirstLocus(string option, string column, int direction) =>
        Assert.That(
            Math.Sign(Values(Loci(option), column)[0] - Values(Loci(), column)[0]),
            Is.EqualTo(direction)
        );

    [TestCase("--window 0", "the window must be from 1")]
    [TestCase("--tested 4", "given as 4, but there are 5 items")]
    [TestCase("--tested 10.5", "--tested must be a whole number")]
    [TestCase("--tested 1e30", "the number tested must be")]
    [TestCase("--inflation 0.9", "the inflation must be from 1")]
    [TestCase("--replication-ratio 0", "the replication ratio must")]
    [TestCase("--replication-p 1", "the replication's p-value must")]
    public void AnOptionOutOfRangeIsRefused(string option, string message) =>
        Run(["signs", Scan, .. Split(option)]).Refused(message);

    [Test]
    public void WithoutPositionsThereAreEffectsAndNoLoci()
    {
        Run("signs", Effects, "--table", "loci").Refused("chromosome and position", "--pos-column");
        Outcome outcome = Run("signs", Effects, "--window", "5", "--replication-ratio", "2")
            .Succeeded();
        Assert.That(
            outcome.Rows[0].Keys.TakeLast(3),
            Is.EqualTo(["status", "effect", "replication"])
        );
        Assert.That(
            outcome.Log,
            Does.Contain("--window does not apply").And.Contain("2 times the size")
        );
        Assert.That(
            outcome.Rows.Select(row => row["replication"] != "NA"),
            Is.EqualTo(outcome.Rows.Select(row => row["selected"] == "true"))
        );
    }

    [Test]
    public void TheRunSaysWhatIsMissingFromTheList()
    {
        Outcome outcome = Run(
                "signs",
                Typed("id chrom pos z|a 1 10 0.3|lost NA NA 8|c 1 30 -1"),
                "--table",
                "loci"
            )
            .Succeeded();
        Assert.That(outcome.Rows, Is.Empty);
        Assert.That(
            outcome.Log,
            Does.Contain("No locus among 3").And.Contain("no position and is in none: 'lost'")
        );
    }

    [TestCase("1 5 1e200|=X 9223372036854775807 40")]
    [TestCase("1 5 0")]
    [TestCase("1 5 NA|NA NA 3")]
    public void ExtremeRowsStillGiveNumbersAndAReport(string rows)
    {
        Run("signs", Typed($"chrom pos z|{rows}"), "--out", Temp("out")).Succeeded();
        Assert.That(
            Checkout
                .Rows(File.ReadAllText(Temp("out/loci.tsv")))
                .Select(row => row.Number("p_value")),
            Is.All.Zero
        );
    }

    [TestCase("", "rest on a guess of 10,000,000 tests")]
    [TestCase("--tested 1000000", "the whole study may have more loci")]
    public void ATableOfGenomeWideHitsIsToldItsLimits(string option, string warning)
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 20)
            .Select(c => $"{c} 1000 {5.5 + (0.2 * c)}");
        Assert.That(
            Run(["signs", Typed($"chrom pos z|{string.Join('|', rows)}"), .. Split(option)])
                .Succeeded()
                .Log,
            Does.Contain(warning)
        );
    }

    [Test]
    public void AFolderKeepsAUsersOwnLociAndLosesAnEarlierRuns()
    {
        Run("signs", Scan, "--out", Temp("out")).Succeeded();
        Assert.That(File.ReadAllText(Temp("out/loci.tsv")), Is.EqualTo(Loci().Output));
        Run("signs", Effects, "--out", Temp("out")).Succeeded();
        Assert.That(Temp("out/loci.tsv"), Does.Not.Exist);

        Save("out/loci.tsv", "mine");
        Assert.That(
            Run("signs", Scan, "--out", Temp("out")).Succeeded().Log,
            Does.Contain("is loci.gpusel.tsv")
        );
        Assert.That(File.ReadAllText(Temp("out/loci.tsv")), Is.EqualTo("mine"));
    }

    [Test]
    public void ASimulatedScanHasOneLongLocusAndErrorsThatAreTooSmallAreNoticed()
    {
        Run("simulate", "loci", "--rows", "30000", "--out", Temp("scan")).Succeeded();
        Outcome outcome = Run(
                "signs",
                Temp("scan/gwas.tsv"),
                "--table",
                "loci",
                "--genes",
                Temp("scan/genes.tsv")
            )
            .Succeeded();
        Dictionary<string, string> top = outcome.Rows[0];
        Assert.That(top["chrom"], Is.EqualTo("chr6"));
        Assert.That(top.Number("end") - top.Number("start"), Is.GreaterThan(4e6));
        Assert.That(top["genes"], Does.StartWith("GENE"));
        string[] truth = Cells(Temp("scan/truth.tsv")).Single(row => row[0] == top["lead"]);
        Assert.That(
            double.Parse(truth[3], provider: null),
            Is.InRange(top.Number("lower"), top.Number("upper"))
        );
        Assert.That(outcome.Log, Does.Contain("further than --window"));

        IEnumerable<string[]> shrunk = Cells(Temp("scan/gwas.tsv"))
            .Select(
                (row, i) =>
                    i == 0 ? row : [.. row[..4], $"{0.8 * double.Parse(row[4], provider: null)}"]
            );
        string path = Save("shrunk.tsv", Join(shrunk));
        Assert.That(
            Run("signs", path, "--table", "loci").Log,
            Does.Contain("warning: genomic inflation is 1.")
        );
        Assert.That(
            Run("signs", path, "--table", "loci", "--inflation", "1.7").Log,
            Does.Not.Contain("warning")
        );
    }

    private Outcome Loci(string options = "") =>
        Run(["signs", Scan, "--table", "loci", .. Split(options)]).Succeeded();
}
