using GpuSelective.Host.Tests.Formats;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Host.Tests.Signs;

/// <summary>Public scans whose answer another study, or the literature, gives.</summary>
internal sealed class ReplicationTests : FormatFixture
{
    private const double Cut = 1.959964;

    /// <summary>Prints the figures of docs/loci.md.</summary>
    [TestCase("bmi-ukb-halves.tsv")]
    [TestCase("cad-two-consortia.tsv")]
    public void CorrectedEffectsAndForecastsAreNearerToTheReplication(string name)
    {
        string path = Checkout.Data($"signs/{name}");
        List<Dictionary<string, string>> studies = Checkout.Rows(File.ReadAllText(path));
        double ratio = studies
            .Select(row => Math.Pow(row.Number("se") / row.Number("replication_se"), 2))
            .Order()
            .ElementAt(studies.Count / 2);
        var pairs = Run("signs", path, "--replication-ratio", $"{ratio}")
            .Succeeded()
            .Rows.Zip(studies, (own, study) => (Own: own, Study: study))
            .Where(pair => pair.Own["selected"] == "true")
            .ToArray();
        double Error(string column) =>
            pairs.Sum(p => Math.Pow(p.Own.Number(column) - p.Study.Number("replication_beta"), 2));
        int replicated = pairs.Count(p =>
            Math.Sign(p.Own.Number("z")) * p.Study.Number("replication_beta")
            > Cut * p.Study.Number("replication_se")
        );
        double forecast = pairs.Sum(p => p.Own.Number("replication"));
        double raw = pairs.Sum(p =>
            Normal.CDF(0, 1, (Math.Sqrt(ratio) * Math.Abs(p.Own.Number("z"))) - Cut)
        );
        TestContext.Out.WriteLine(
            $"{name}: ratio {ratio:0.00}, {pairs.Length} selected, error {Error("effect") / Error("estimate"):0.00} of raw, "
                + $"{replicated} replicated, {forecast:0} forecast, {raw:0} by raw effects"
        );
        Assert.That(Error("effect"), Is.LessThan(Error("estimate")));
        Assert.That(Math.Abs(forecast - replicated), Is.LessThan(Math.Abs(raw - replicated)));
    }

    [Test]
    public void CrohnsTopHitsHaveNod2Il23rAndOneMhc([Values("", "--tested 9e6")] string option)
    {
        string path = Checkout.Data("signs/crohns-ukb.top-hits.tsv.gz");
        Outcome outcome = Run(["signs", path, "--table", "loci", .. Split(option)]).Succeeded();
        int Within(string chromosome, double from, double to) =>
            outcome.Rows.Count(row =>
                row["chrom"] == chromosome && row.Number("pos") > from && row.Number("pos") < to
            );
        Assert.That(
            (int[])
                [
                    Within("chr16", 50.6e6, 50.8e6),
                    Within("chr1", 67.1e6, 67.3e6),
                    Within("chr6", 25e6, 35e6),
                ],
            Is.All.EqualTo(1)
        );
        Assert.That(outcome.Rows, Has.Count.LessThan(20));
    }
}
