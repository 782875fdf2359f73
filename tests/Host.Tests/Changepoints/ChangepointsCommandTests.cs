namespace GpuSelective.Host.Tests.Changepoints;

internal sealed class ChangepointsCommandTests : ToolFixture
{
    [Test]
    public void TheExamplesSignificantChangepointsAreTrueOnes()
    {
        Outcome outcome = Run("changepoints", Profiles).Succeeded();
        var truth = Checkout.Rows(
            File.ReadAllText(Checkout.PathOf("examples/changepoints/truth.tsv"))
        );
        Assert.That(
            string.Join(' ', outcome.Rows[0].Keys),
            Is.EqualTo(
                "sample chrom pos row step direction observed estimate lower upper "
                    + "p_value log10_p p_adjusted significant status "
                    + "effect pos_lower pos_upper p_scan"
            )
        );
        Assert.That(
            outcome
                .Rows.Where(row => row["significant"] == "true")
                .Select(row =>
                    truth
                        .Skip((int)row.Number("row") - 5)
                        .Take(10)
                        .DistinctBy(t => t[row["sample"]])
                        .Count()
                )
                .ToArray(),
            Has.Length.GreaterThan(5).And.All.GreaterThan(1)
        );
        Assert.That(
            Run("changepoints", Profiles, "--threads", "1").Output,
            Is.EqualTo(outcome.Output)
        );
        Assert.That(
            Run("changepoints", Profiles, "--only", "sample_2").Rows,
            Is.EqualTo(outcome.Rows.Where(row => row["sample"] == "sample_2"))
        );
    }

    [Test]
    public void OneColumnIsReadWithOrWithoutAHeader(
        [Values("", "log2\n")] string header,
        [Values(".", ",")] string point
    )
    {
        string text =
            header
            + string.Concat(
                Enumerable
                    .Range(0, 20)
                    .Select(i =>
                        i == 2 ? "NA\n" : $"{(i < 12 ? 0 : -50)}{point}{i * 37 % 100:00}\n"
                    )
            );
        var row = Run("changepoints", Save("y.txt", text), "--steps", "1", "--sigma", "1")
            .Succeeded()
            .Rows.Single();
        Assert.That((row["chrom"], row["row"], row["direction"]), Is.EqualTo(("NA", "12", "-")));
        Assert.That(row.Number("observed"), Is.EqualTo(-51).Within(0.3));
    }

    [Test]
    public void ACnrGivesSegmentsForIgvAndCnvkit()
    {
        static string Gene(int i) => i < 60 ? "Antitarget" : "EGFR";
        static double Ratio(int i) => i == 10 ? -20 : (i / 60 * 2) + (0.1 * Math.Sin(i * i));
        string bins =
            "chromosome\tstart\tend\tgene\tlog2\tdepth\tweight\n"
            + string.Concat(
                Enumerable
                    .Range(0, 100)
                    .Select(i =>
                        $"chr7\t{100 * i}\t{(100 * i) + 90}\t{Gene(i)}\t{Ratio(i):0.000}\t10\t0.5\n"
                    )
            );
        Assert.That(
            Run("changepoints", Save("t1.cnr", bins), "--out", Temp("out")).Succeeded().Log,
            Does.Contain("1 value is a dead bin")
        );
        Assert.That(
            Cells(Temp("out/segments.seg"))[1..].Select(row => string.Join(' ', row[..5])),
            Is.EqualTo(new[] { "t1 chr7 1 5990 59", "t1 chr7 6001 9990 40" })
        );
        Assert.That(
            Cells(Temp("out/segments.cns"))[1..]
                .Select(row => string.Join(' ', [.. row[..4], .. row[5..]])),
            Is.EqualTo(new[] { "chr7 0 5990 - 10 59 29.5", "chr7 6000 9990 EGFR 10 40 20" })
        );
        Assert.That(Cells(Temp("out/t1.cns")), Is.EqualTo(Cells(Temp("out/segments.cns"))));
        Run("changepoints", Profiles, "--out", Temp("out")).Succeeded();
        Assert.That(Directory.GetFiles(Temp("out"), "*.cns"), Is.Empty);
    }

    [Test]
    public void GivenIntervalsAndContrastsAreRowRanges()
    {
        string[] command = ["changepoints", Profiles, "--only", "sample_1", "--steps", "1"];
        var rows = Run([
                .. command,
                "--intervals",
                Save("i", "11\t13\n"),
                "--contrasts",
                Save("c", "arm\t1\t100\t1\narm\t101\t250\t-1\n"),
            ])
            .Succeeded()
            .Rows;
        Assert.That(rows[0].Number("row"), Is.InRange(11, 12));
        Assert.That(rows[1]["contrast"], Is.EqualTo("arm"));
        Run([.. command, "--intervals", Save("i", "1\t5\n7\t2001\n")])
            .Refused("line 2, column 2", "rows 1 to 2000");
        Run([.. command, "--test", "marginal", "--condition", "window"])
            .Refused("condition on the path");
    }

    [Test]
    [Category("Slow")]
    public void EveryPublicCnrRuns([Values("C0902_flat", "p2-20_1", "amplicon")] string name)
    {
        Run("changepoints", Checkout.Data($"copy-number/{name}.cnr"), "--out", Temp("out"))
            .Succeeded();
        var rows = Checkout.Rows(File.ReadAllText(Temp("out/changepoints.tsv")));
        Assert.That(
            rows.Select(row => row.Number("log10_p") + row.Number("upper") - row.Number("lower"))
                .Where(double.IsFinite)
                .ToArray(),
            Has.Length.EqualTo(rows.Count).And.Not.Empty
        );
    }
}
