namespace GpuSelective.Host.Tests.Regions;

[Category("Slow")]
internal sealed class LargeReportTests : ToolFixture
{
    [Test]
    public void AReportOfTooManyRegionsListsOnlyTheStrongest()
    {
        const int Regions = 66_000;
        IEnumerable<string> rows = Enumerable
            .Range(1, Regions)
            .Select(site => $"1\t{10_000L * site}\t0.1\t0.2\t0.7\t0.{60 + (site % 30)}\n");
        string matrix = Save("betas.tsv", "chrom\tpos\ta\tb\tc\td\n" + string.Concat(rows));
        string sheet = Save("samples.tsv", "sample\tgroup\na\tx\nb\tx\nc\ty\nd\ty\n");
        Run("regions", matrix, "--samples", sheet, "--no-findings", "--out", Temp("out"))
            .Succeeded();
        Assert.That(File.ReadLines(Temp("out/regions.tsv")).Count(), Is.EqualTo(1 + Regions));
        Assert.That(
            File.ReadAllText(Temp("out/report.html")),
            Does.Contain("The 10,000 strongest of 66,000").And.Length.LessThan(2_000_000)
        );
    }
}
