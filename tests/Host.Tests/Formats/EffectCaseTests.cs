namespace GpuSelective.Host.Tests.Formats;

internal sealed class EffectCaseTests : FormatFixture
{
    [Test]
    public void SaigesEffectIsForAllele2()
    {
        Outcome run = Signs("saige.txt");
        Assert.That(
            run.Rows.Select(row =>
                $"{row["id"]} {row["effect_allele"]} {row["estimate"]} {row["sign"]}"
            ),
            Is.EqualTo(["var1 G 0.5 +", "var2 T -0.4 -", "var3 A 0.02 NA"])
        );
        Assert.That(
            run.Log,
            Does.Contain("read as SAIGE")
                .And.Contain("effect alleles from 'Allele2'")
                .And.Not.Contain("warning")
        );
    }

    [Test]
    public void AVoxelsCoordinateIsNotItsStatistic()
    {
        Outcome run = Signs("voxels.tsv");
        Assert.That(Texts(run, "selected"), Is.All.EqualTo("false"));
        Assert.That((run.Rows[1]["id"], run.Rows[1]["z"]), Is.EqualTo(("1:1:2", "-1.148")));
        Assert.That(run.Log, Does.Contain("give --df"));
    }

    [Test]
    public void LimmasTIsNotZ([Values("limma", "table")] string format)
    {
        Outcome run = Signs("toptable.csv", "--format", format);
        Assert.That(Texts(run, "selected"), Is.All.EqualTo("false"));
        Assert.That(
            Math.Abs(run.Rows.Single(row => row["id"] == "g312").Number("z")),
            Is.EqualTo(3.33).Within(0.005)
        );
        Assert.That(run.Log, Does.Contain("about 7 degrees of freedom").And.Not.Contain("warning"));
        Assert.That(
            Texts(Signs("toptable.csv", "--df", "inf"), "selected").Count(text => text == "true"),
            Is.EqualTo(4)
        );
    }

    [Test]
    public void ANamedOddsRatioIsLogged()
    {
        Outcome run = Signs("named.tsv", "--estimate-column", "OR_meta");
        Assert.That(Values(run, "estimate")[..3], Is.EqualTo([-0.693, -0.357, 0.470]).Within(5e-4));
        Assert.That(string.Join(' ', Texts(run, "sign")), Is.EqualTo("- - + NA NA NA NA NA"));
    }

    [Test]
    public void OddsRatiosUnderTheNameBetaAreFoundOut()
    {
        Outcome run = Signs("or_named_beta.txt");
        Assert.That(Texts(run, "sign"), Is.EqualTo(["+", "-", "NA", "NA"]));
        Assert.That(run.Log, Does.Match("warning.*'BETA' holds odds ratios"));
        Assert.That(
            Texts(Signs("or_named_beta.txt", "--scale", "linear"), "sign"),
            Is.All.EqualTo("+")
        );
    }

    [Test]
    public void ADominantModelsRowsAreRead()
    {
        Outcome run = Signs("dominant.glm.linear");
        Assert.That(Values(run, "z"), Is.EqualTo([8, -6, 0.2]).Within(1e-6));
        Assert.That(Texts(run, "sign"), Is.EqualTo(["+", "-", "NA"]));
    }

    [Test]
    public void AnErrorComesFromMinusLog10P()
    {
        Outcome run = Signs("ssf_neglog.tsv");
        Assert.That(Values(run, "se"), Is.All.EqualTo(0.05).Within(1e-4));
        Assert.That(Texts(run, "sign"), Is.EqualTo(["+", "-", "NA"]));
    }

    [Test]
    public void BrokenLimitsAreNotNeeded()
    {
        var row = Signs("ssf_broken_ci.tsv").Rows[0];
        Assert.That(
            new[] { row.Number("estimate"), row.Number("se") },
            Is.EqualTo([0.4055, 0.0627]).Within(1e-4)
        );
    }

    [Test]
    public void ExtremePValuesKeepTheirMeaning()
    {
        Outcome run = Signs("beta_p.tsv");
        Assert.That(run.Rows[1].Number("z"), Is.EqualTo(67.80).Within(0.005));
        Assert.That((run.Rows[2]["status"], run.Rows[2]["sign"]), Is.EqualTo(("p_bound", "+")));
        Assert.That(run.Rows[3].Number("z"), Is.Zero);
        Assert.That(run.Log, Does.Contain("Of 5 effects tested"));
    }

    [TestCase("ssf-na.tsv", "rs1 1_101_G_A 1_102_G_A")]
    [TestCase("dmp.csv", "cg00000001 cg00000002 cg00000003")]
    public void IdsAreUnique(string file, string ids) =>
        Assert.That(string.Join(' ', Texts(Signs(file), "id")), Is.EqualTo(ids));

    [Test]
    public void AGwasVcfIsForAlt()
    {
        Outcome run = Signs("study.vcf");
        Assert.That(
            run.Rows.Select(row =>
                $"{row["estimate"]} {row["se"]} {row["effect_allele"]} {row["sign"]}"
            ),
            Is.EqualTo(["0.3 0.05 G +", "-0.25 0.05 G -", "0.01 0.05 G NA"])
        );
    }

    [Test]
    public void TopHitsGetAWarning()
    {
        Assert.That(Signs("hits.tsv").Log, Does.Match("warning.*already selected"));
        Assert.That(Run("signs", Effects).Log, Does.Not.Contain("warning"));
    }

    [Test]
    public void NoPublicFileGetsAWarningOfItsColumns()
    {
        foreach (
            string name in (string[])
                [
                    "asthma.assoc.logistic",
                    "migraine-GCST90271641.head.tsv.gz",
                    "ukb-asthma-GCST008916.head.assoc.gz",
                ]
        )
            Assert.That(
                Run("signs", Checkout.Data($"signs/{name}")).Succeeded().Log,
                Does.Not.Contain("agree").And.Not.Contain("despite").And.Not.Contain(", as t ")
            );
    }

    private static Outcome Signs(string file, params string[] options) =>
        Run(["signs", Case($"signs/{file}"), .. options]).Succeeded();
}
