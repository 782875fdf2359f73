using System.IO.Compression;

namespace GpuSelective.Host.Tests.Changepoints;

/// <summary>The default on the generated files of Cases, and on public profiles.</summary>
internal sealed class RealNoiseTests : ToolFixture
{
    private static string Snijders => Checkout.Data("copy-number/snijders.log2.tsv.gz");

    [Test]
    public void TwentyBinsWithoutDepthAreADeletion()
    {
        Assert.That(SignificantRows("deleted.cnr"), Is.EqualTo(new[] { 90, 110 }));
        Assert.That(
            Segments(Case("deleted.cnr")).Select(row => row["call"]),
            Is.EqualTo(new[] { "neutral", "loss", "neutral" })
        );
    }

    [Test]
    public void NineteenJumpsAreNotNoise() =>
        Assert.That(
            SignificantRows("steps.tsv"),
            Is.EqualTo(Enumerable.Range(1, 19).Select(k => 20 * k))
        );

    [Test]
    public void FourHundredBreaksAreNotWaves()
    {
        var segments = Segments(Case("400-breaks.tsv.gz"));
        Assert.That(
            Checkout
                .Rows(File.ReadAllText(Temp("out/changepoints.tsv")))
                .Count(row => row["significant"] == "true"),
            Is.GreaterThan(100)
        );

        // The file has no truth, so the altered bins are those whose segments lie far out.
        var altered = segments.FindAll(row => Math.Abs(row.Number("change")) > 0.25);
        double points = altered.Sum(row => row.Number("points"));
        Assert.That(points, Is.GreaterThan(5000));
        Assert.That(
            altered.Where(row => row["call"] != "neutral").Sum(row => row.Number("points")),
            Is.GreaterThan(0.9 * points)
        );
    }

    [Test]
    [Category("Slow")]
    public void WomenDoNotGainX([Values("p2-20_1", "p2-9_2")] string name) =>
        Assert.That(
            Segments(Checkout.Data($"copy-number/{name}.cnr"))
                .Where(row => row["chrom"] == "chrX")
                .Select(row => row["call"]),
            Is.EqualTo(["neutral"])
        );

    [Test]
    public void BinsOfLowWeightMakeNoBreaks()
    {
        Assert.That(SignificantRows("flat.cnr"), Is.Empty);
        Assert.That(SignificantRows("flat.cnr", "--noise", "uniform"), Has.Length.EqualTo(12));
        Assert.That(SignificantRows("flat.cnr", "--sigma-rule", "robust"), Has.Length.EqualTo(12));
    }

    [Test]
    [Category("Slow")]
    public void CDKN2AStaysDeletedAndYIsAbsent([Values("saturated", "bootstrap")] string test)
    {
        const double Cdkn2a = 21_970_000;
        var segments = Segments(Checkout.Data("copy-number/C0902_flat.cnr"), "--test", test);
        var deletion = segments.Single(row =>
            row["chrom"] == "chr9" && row.Number("start") < Cdkn2a && row.Number("end") > Cdkn2a
        );
        Assert.That(deletion.Number("upper"), Is.LessThan(-3));
        Assert.That(deletion["call"], Is.EqualTo("loss"));
        Assert.That(
            segments.Single(row => row["chrom"] == "chrY")["call"],
            Is.EqualTo("no_coverage")
        );
    }

    [Test]
    [Category("Slow")]
    public void AllTwelveKaryotypeBoundariesAreFoundWithAtMostSixOthers()
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(Snijders), CompressionMode.Decompress)
        );
        var clones = Checkout.Rows(reader.ReadToEnd());
        var significant = Run("changepoints", Snijders)
            .Succeeded()
            .Rows.FindAll(row => row["significant"] == "true" && row["chrom"] != "chrX");
        List<bool> found = [];
        foreach (var known in Karyotypes(wholeChromosome: "no"))
        {
            bool IsMeasured(int row) =>
                clones[row - 1]["chrom"] == known["chrom"]
                && clones[row - 1][known["sample"]] != "NA";
            List<int> measured = [.. Enumerable.Range(1, clones.Count).Where(IsMeasured)];
            int[] places =
            [
                .. significant
                    .Where(row =>
                        row["sample"] == known["sample"] && row["chrom"] == known["chrom"]
                    )
                    .Select(row => measured.IndexOf((int)row.Number("row"))),
            ];
            foreach (
                double last in new[] { known.Number("first_row") - 1, known.Number("last_row") }
            )
            {
                int before = measured.FindLastIndex(row => row <= last);
                if (before >= 0 && before < measured.Count - 1)
                    found.Add(places.Any(place => Math.Abs(place - before) <= 2));
            }
        }

        Assert.That(found, Has.Count.EqualTo(12).And.All.True);
        Assert.That(significant, Has.Count.LessThanOrEqualTo(12 + 6));
    }

    [Test]
    [Category("Slow")]
    public void TheTrisomiesAreTheOnlyWholeAutosomesCalled()
    {
        var whole = Segments(Snijders)
            .GroupBy(row => $"{row["sample"]} {row["chrom"]}")
            .Where(rows =>
                rows.Count() == 1
                && rows.First()["chrom"] != "chrX"
                && rows.First()["call"] != "neutral"
            );
        Assert.That(
            whole.Select(rows => $"{rows.Key} {rows.First()["call"]}"),
            Is.EquivalentTo(
                Karyotypes(wholeChromosome: "yes")
                    .Select(row => $"{row["sample"]} {row["chrom"]} gain")
            )
        );
        Assert.That(
            File.ReadAllText(Temp("out/report.html")),
            Does.Contain("Gained: 1 segment on chr13.")
        );
        var chr21 = Checkout
            .Rows(File.ReadAllText(Temp("out/frequencies.tsv")))
            .Single(row => row["chrom"] == "chr21");
        Assert.That(chr21.Number("gain_frequency"), Is.EqualTo(2.0 / 11).Within(1e-5));
    }

    private static string Case(string name) =>
        Checkout.PathOf($"tests/Host.Tests/Changepoints/Cases/{name}");

    private static double[] SignificantRows(string name, params string[] options) =>
        [
            .. Run(["changepoints", Case(name), .. options])
                .Succeeded()
                .Rows.Where(row => row["significant"] == "true")
                .Select(row => row.Number("row")),
        ];

    private static List<Dictionary<string, string>> Karyotypes(string wholeChromosome) =>
        Checkout
            .Rows(File.ReadAllText(Checkout.Data("copy-number/snijders.truth.tsv")))
            .FindAll(row => row["whole_chromosome"] == wholeChromosome);

    private List<Dictionary<string, string>> Segments(string path, params string[] options)
    {
        Run(["changepoints", path, "--out", Temp("out"), .. options]).Succeeded();
        return Checkout.Rows(File.ReadAllText(Temp("out/segments.tsv")));
    }
}
