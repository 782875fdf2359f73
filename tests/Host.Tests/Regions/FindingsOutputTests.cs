namespace GpuSelective.Host.Tests.Regions;

internal sealed class FindingsOutputTests : ToolFixture
{
    [Test]
    public void FindingsLeadEveryOutput()
    {
        Outcome outcome = Run("regions", Betas, "--samples", Sheet, "--out", Temp("out"))
            .Succeeded();
        var findings = Checkout.Rows(File.ReadAllText(Temp("out/findings.tsv")));
        var flagged = Checkout
            .Rows(File.ReadAllText(Temp("out/regions.tsv")))
            .FindAll(row => row["finding"] == "true");

        Assert.That(
            string.Join(' ', Cells(Temp("out/findings.tsv"))[0]),
            Is.EqualTo(
                "chrom start end sites direction effect lower upper fdr probes observed se clumped"
            )
        );
        Assert.That(
            findings.Select(row => row.Number("fdr")),
            Is.Not.Empty.And.Ordered.And.All.AtMost(0.05)
        );
        Assert.That(
            findings.Select(row =>
                (row["start"], row["effect"], row["lower"], row["upper"], row["fdr"])
            ),
            Is.EquivalentTo(
                flagged.Select(row =>
                    (
                        row["start"],
                        row["effect"],
                        row["effect_lower"],
                        row["effect_upper"],
                        row["effect_fdr"]
                    )
                )
            )
        );
        Assert.That(
            Cells(Temp("out/findings.bed")).Select(bed => bed[2]),
            Is.EqualTo(flagged.Select(row => row["end"]))
        );
        Assert.That(
            outcome.Log,
            Does.Contain($"{findings.Count} findings at a false discovery rate of 0.05")
                .And.Contain(findings[0]["start"])
        );
        Assert.That(
            File.ReadAllText(Temp("out/report.html")),
            Does.Contain("Findings and other regions")
        );
    }

    [Test]
    public void WithoutFindingsTheirColumnsAndFilesGo()
    {
        Run("regions", Betas, "--samples", Sheet, "--out", Temp("out")).Succeeded();
        Outcome outcome = Run(
                "regions",
                Betas,
                "--samples",
                Sheet,
                "--no-findings",
                "--out",
                Temp("out")
            )
            .Succeeded();

        Assert.That(Cells(Temp("out/regions.tsv"))[0][^1], Is.EqualTo("status"));
        Assert.That(Directory.GetFiles(Temp("out"), "findings.*"), Is.Empty);
        Assert.That(outcome.Log, Does.Contain("fcr_lower"));
    }

    [Test]
    public void AGroupOfOneIsToldWhyItHasNoFindings()
    {
        string sheet = Save("s", Join(Cells(Sheet, rows: 10)));
        Assert.That(
            Run("regions", Betas, "--samples", sheet).Succeeded().Log,
            Does.Contain("warning: there can be no findings: one sample decides")
        );
    }

    [TestCase("null_3v3.tsv", "samples_3v3.tsv")]
    [TestCase("null_2v2.tsv", "samples_2v2.tsv")]
    public void SmallNullGroupsSelectNothing(string matrix, string sheet)
    {
        var rows = Run("regions", SmallGroups(matrix), "--samples", SmallGroups(sheet))
            .Succeeded()
            .Rows;
        Assert.That(
            rows.SelectMany(row => new[] { row["selected"], row["finding"] }),
            Is.Not.Empty.And.All.EqualTo("false")
        );
    }

    [Test]
    public void AClearRegionOfThreeAndThreeGetsWelchsInterval()
    {
        var row = Run(
                "regions",
                SmallGroups("one.tsv"),
                "--samples",
                SmallGroups("one.samples.tsv")
            )
            .Succeeded()
            .Rows.Single();
        Assert.That(
            new[] { row.Number("lower"), row.Number("upper") },
            Is.EqualTo(new[] { 0.275, 0.323 }).Within(0.001)
        );
        Assert.That(
            new[] { row.Number("effect_lower"), row.Number("effect_upper") },
            Is.EqualTo(new[] { 0.275, 0.323 }).Within(0.01)
        );
    }

    private static string SmallGroups(string name) =>
        Checkout.PathOf($"tests/cases/regions/small-groups/{name}");
}
