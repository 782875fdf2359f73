namespace GpuSelective.Host.Tests.Signs;

internal sealed class SignsCommandTests : ToolFixture
{
    /// <summary>Every form holds a log odds ratio of 0.693147 with a standard error of 0.1.</summary>
    [TestCase(
        "term,Estimate,Std. Error\nv,0.693147,0.1\n",
        "'Estimate' and standard errors from 'Std. Error'"
    )]
    [TestCase("rsid\tbeta\todds_ratio\tstandard_error\nv\tNA\t2\t0.1\n", "ratios in 'odds_ratio'")]
    [TestCase("SNP OR L95 U95\nv 2 1.644030 2.433045\n", "derived from the 95% limits")]
    [TestCase("SNP\tBETA\tP\nv\t0.693147\t4.1649e-12\n", "derived from 'P'")]
    [TestCase(
        " CHR SNP BP A1 TEST NMISS OR STAT P\n 1 v 5 G ADD 9 2 6.93147 4e-12\n 1 v 5 G age 9 1.1 1 0.3\n",
        "1 row belongs to another test than ADD"
    )]
    [TestCase(
        "#CHROM\tPOS\tID\tREF\tALT\tA1\tTEST\tOBS_CT\tOR\tLOG(OR)_SE\tZ_STAT\tP\n1\t5\tv\tA\tG\tG\tADD\t9\t2\t0.1\t6.9\t4e-12\n",
        "'LOG(OR)_SE'"
    )]
    public void ColumnsAreRecognisedAndLogged(string text, string logged)
    {
        Outcome outcome = Run("signs", Save("t", text)).Succeeded();
        var row = outcome.Rows.Single();
        Assert.That(
            string.Join(' ', row.Keys),
            Does.StartWith("id estimate se z selected sign lower upper status")
        );
        Assert.That((row["id"], row["sign"]), Is.EqualTo(("v", "+")));
        Assert.That(
            new[] { row.Number("estimate"), row.Number("se") },
            Is.EqualTo(new[] { 0.693147, 0.1 }).Within(1e-5)
        );
        Assert.That(outcome.Log, Does.Contain(logged));
    }

    [Test]
    public void EveryItemKeepsItsPlace()
    {
        var rows = Run(
                "signs",
                Save("t", "i\tj\tk\tr\tn\n1\t2\t3\t-0.9\t30\n1\t2\t4\tNA\t30\n1\t2\t5\t0.1\t30\n")
            )
            .Succeeded()
            .Rows;
        Assert.That(
            rows.Select(row => $"{row["id"]} {row["selected"]} {row["sign"]} {row["status"]}"),
            Is.EqualTo(new[] { "1:2:3 true - ok", "1:2:4 false NA missing", "1:2:5 false NA ok" })
        );
        Assert.That(rows[2]["lower"], Is.EqualTo("NA"));
    }

    [Test]
    public void EveryPublicFileRuns()
    {
        // The others hold people's genotypes.
        IEnumerable<string> summaries = Directory
            .GetFiles(Checkout.Data("signs"))
            .Where(path => !path.Contains(".genotypes."));
        foreach (string path in summaries)
        {
            var rows = Run("signs", path).Succeeded().Rows;
            Assert.That(rows, Has.Count.GreaterThan(50), path);
            Assert.That(
                rows.Where(row => row["selected"] == "true")
                    .All(row => row.Number("lower") * row.Number("upper") >= 0),
                path
            );
        }
    }

    [Test]
    public void PlinksModelFileEqualsItsCounts(
        [Values("additive", "dominance-recessiveness")] string model
    ) =>
        Assert.That(
            Run("signs", Checkout.Data("signs/asthma.model"), "--model", model).Succeeded().Output,
            Is.EqualTo(
                Run("signs", Checkout.Data("signs/asthma.counts.tsv"), "--model", model).Output
            )
        );
}
