using GpuSelective.Host.Tests.Formats;
using MathNet.Numerics.Distributions;

namespace GpuSelective.Host.Tests.Signs;

/// <summary>Public scans whose answer another study, or the literature, gives.</summary>
internal sealed class ReplicationTests : FormatFixture
{
    private const double Cut = 1.959964;

    /// <summary>
    /// Each study takes its turn as the discovery, and prints its row of docs/loci.md. The errors are
    /// summed over both, since C4D alone has nine selected variants, on which the two are level.
    /// </summary>
    [TestCase("bmi-ukb-halves.tsv")]
    [TestCase("cad-two-consortia.tsv")]
    public void CorrectedEffectsAndForecastsAreNearerToTheReplication(string name)
    {
        string path = Checkout.Data($"signs/{name}");
        (double Corrected, double Raw)[] errors =
        [
            Compare(path, "", "replication_"),
            Compare(path, "replication_", ""),
        ];
        Assert.That(
            errors.Sum(error => error.Corrected),
            Is.LessThan(errors.Sum(error => error.Raw))
        );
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

    /// <summary>Checks the forecast, and returns the squared errors. Each study is its columns' prefix.</summary>
    private static (double Corrected, double Raw) Compare(string path, string first, string second)
    {
        var studies = Checkout
            .Rows(File.ReadAllText(path))
            .ConvertAll(row =>
                (
                    Beta: row.Number($"{second}beta"),
                    Se: row.Number($"{second}se"),
                    OwnSe: row.Number($"{first}se")
                )
            );
        double ratio = studies
            .Select(row => Math.Pow(row.OwnSe / row.Se, 2))
            .Order()
            .ElementAt(studies.Count / 2);
        string options =
            $"--estimate-column {first}beta --se-column {first}se --replication-ratio {ratio}";
        var pairs = Run(["signs", path, .. Split(options)])
            .Succeeded()
            .Rows.Zip(studies, (own, again) => (Own: own, Z: own.Number("z"), Again: again))
            .Where(pair => pair.Own["selected"] == "true")
            .ToArray();
        double Error(string column) =>
            pairs.Sum(p => Math.Pow(p.Own.Number(column) - p.Again.Beta, 2));
        int replicated = pairs.Count(p => Math.Sign(p.Z) * p.Again.Beta > Cut * p.Again.Se);
        double forecast = pairs.Sum(p => p.Own.Number("replication"));
        double raw = pairs.Sum(p => Normal.CDF(0, 1, (Math.Sqrt(ratio) * Math.Abs(p.Z)) - Cut));
        TestContext.Out.WriteLine(
            $"{first}beta: {pairs.Length} selected, error {Error("effect") / Error("estimate"):0.000} of raw, "
                + $"{replicated} replicated, {forecast:0.0} forecast, {raw:0.0} by raw effects"
        );
        Assert.That(Math.Abs(forecast - replicated), Is.LessThan(Math.Abs(raw - replicated)));
        return (Error("effect"), Error("estimate"));
    }
}
