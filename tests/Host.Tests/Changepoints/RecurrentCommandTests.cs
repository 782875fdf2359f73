using GpuSelective.Host.Tests.Reports;
using GpuSelective.Host.Tests.Service;

namespace GpuSelective.Host.Tests.Changepoints;

internal sealed class RecurrentCommandTests : RecurrentFixture
{
    private static readonly string[] s_whole =
    [
        Cohort,
        "--genes",
        CohortGenes,
        "--samples",
        CohortSheet,
    ];

    private static string Melanomas => Checkout.Data("copy-number/tcga-skcm.hg38.seg.gz");

    [Test]
    public void TheExampleIsWhatSimulateWrites()
    {
        Run("simulate", "recurrent", "--out", Temp("out")).Succeeded();
        foreach (string name in (string[])["cohort.seg", "samples.tsv", "genes.tsv", "truth.tsv"])
            Assert.That(
                File.ReadAllText(Temp($"out/{name}")),
                Is.EqualTo(File.ReadAllText(Example(name))),
                name
            );
    }

    [Test]
    public void TheExamplesDriversAreItsPeaksAndItsDifference()
    {
        Recurrent([.. s_whole, "--out", Temp("out")]).Succeeded();
        var peaks = Table("peaks");
        Assert.That(
            string.Join(' ', peaks[0].Keys),
            Does.StartWith(
                "kind direction chrom start end pos carriers observed frequency lower upper fwer genes"
            )
        );
        Assert.That(
            peaks
                .Select(row => row["genes"].Split(',').Single(gene => gene.StartsWith('D')))
                .Distinct()
                .Order(),
            Is.EqualTo(["DRIVER1", "DRIVER2", "DRIVER3", "DRIVER4"])
        );
        Assert.That(
            Table("differences")
                .Select(row => (row["chrom"], row["direction"], row.Number("lower") > 0)),
            Is.EqualTo([("chr3", "-", true)])
        );

        var matrix = Table("genes");
        Assert.That((matrix[0].Keys.First(), matrix[0].Count), Is.EqualTo(("Hugo_Symbol", 41)));
        Assert.That(
            matrix.SelectMany(row => row.Values.Skip(1)).Distinct(),
            Is.EquivalentTo(["-2", "-1", "0", "1", "2"])
        );
        Assert.That(
            matrix
                .Single(row => row["Hugo_Symbol"] == "DRIVER1")
                .Values.Count(cell => cell.StartsWith('-')),
            Is.EqualTo(peaks.First(row => row["genes"] == "DRIVER1").Number("carriers"))
        );
        Assert.That(
            Table("arms")
                .Count(row =>
                    (row["arm"], row["call"]) is ("3p", "loss")
                    && row["sample"].StartsWith("case", StringComparison.Ordinal)
                ),
            Is.GreaterThan(10)
        );
        foreach (string name in (string[])["peaks", "differences", "genes", "arms"])
            Assert.That(
                Recurrent([.. s_whole, "--table", name]).Succeeded().Output,
                Is.EqualTo(File.ReadAllText(Temp($"out/{name}.tsv"))),
                name
            );

        // A rerun leaves no table of the run before.
        Recurrent(Cohort, "--out", Temp("out")).Succeeded();
        Assert.That(
            Directory.GetFiles(Temp("out"), "*.tsv").Select(Path.GetFileName),
            Is.EquivalentTo(["peaks.tsv", "arms.tsv"])
        );
    }

    [TestCase("--min-change 0.5", "peaks")]
    [TestCase("--fwer 0.9", "differences")]
    [TestCase("--level 0.5", "peaks")]
    [TestCase("--permutations 299", "peaks")]
    [TestCase("--spacing 500000", "peaks")]
    [TestCase("--focal-length 1000000", "peaks")]
    [TestCase("--level 0.5", "differences")]
    [TestCase("--seed 2", "differences")]
    [TestCase("--case control", "differences")]
    [TestCase("--control case", "differences")]
    public void EachOptionChangesItsTable(string option, string table)
    {
        string[] command = [Cohort, "--samples", CohortSheet, "--table", table];
        Assert.That(
            Recurrent([.. command, .. option.Split(' ')]).Succeeded().Output,
            Is.Not.EqualTo(Recurrent(command).Output)
        );
    }

    [Test]
    public void EachGeneHasOneRowAndNamesakesNone()
    {
        string genes = Save(
            "genes.bed",
            "chr1\t100\t200\tSPLIT\nchr1\t9000\t9100\tSPLIT\nchr1\t300\t400\tY_RNA\nchr1\t9000000\t9000100\tY_RNA\n"
                + "chr1\t500\t600\tU6\nchr2\t500\t600\tU6\nchrX\t1\t9\tUNSEEN\n"
        );
        Outcome outcome = Recurrent(Cohort, "--genes", genes, "--table", "genes").Succeeded();
        Assert.That(outcome.Rows.Select(row => row["Hugo_Symbol"]), Is.EqualTo(["SPLIT"]));
        Assert.That(
            outcome.Log,
            Does.Contain("2 gene names lie at several").And.Contain("1 gene lies outside")
        );
    }

    [Test]
    public void GroupsComeFromAnyColumnAndMayLeaveSamplesOut()
    {
        IEnumerable<string> rows = Cells(CohortSheet)
            .Skip(2)
            .Select(
                (row, i) =>
                    $"{(i == 0 ? "mixed" : row[1] == "case" ? "mutant" : "wt")},data/{row[0]}.cns\n"
            );
        string[] command =
        [
            Cohort,
            "--table",
            "differences",
            "--samples",
            Save("sheet.csv", $"BRAF,file\n{string.Concat(rows)}"),
        ];
        Recurrent(command).Refused("name the column of groups in --group");
        Recurrent([.. command, "--group", "BRAF"]).Refused("Choose two with --case and --control");
        Recurrent([.. command, "--group", "BRAF", "--case", "V600E"])
            .Refused("has no level 'V600E'");
        Outcome outcome = Recurrent([
                .. command,
                "--group",
                "BRAF",
                "--case",
                "mutant",
                "--control",
                "wt",
            ])
            .Succeeded();
        Assert.That(
            outcome.Log,
            Does.Contain("no group for 'control_1'")
                .And.Contain("20 of 'mutant' (case) with 18 of 'wt'")
        );
        Assert.That(outcome.Rows.Single()["chrom"], Is.EqualTo("chr3"));
        Recurrent(Cohort, "--group", "BRAF").Refused("--group needs a sheet");
        Assert.That(
            Recurrent(Cohort, "--samples", CohortSheet).Log,
            Does.Contain("--samples does not apply")
        );
    }

    [Test]
    public void TheResultsOfChangepointsAreACohort()
    {
        Run("simulate", "changepoints", "--samples", "8", "--out", Temp("data")).Succeeded();
        Run("changepoints", Temp("data/log2.tsv"), "--out", Temp("segments")).Succeeded();
        string log = Recurrent(Temp("segments"), "--out", Temp("out")).Succeeded().Log;
        Assert.That(
            log,
            Does.Contain("values from 'change'")
                .And.Contain("of 8 samples")
                .And.Contain("give a closer spacing")
                .And.Contain("arms are not called")
        );
        Assert.That(
            Recurrent(Temp("segments"), "--build", "hg19", "--table", "arms").Succeeded().Rows,
            Has.Count.EqualTo(8 * 39)
        );
    }

    [Test]
    [Category("Slow")]
    public void TheMelanomasDriversLieInTheirFocalPeaks()
    {
        string genes = Save(
            "hg38.bed",
            "chr9\t21967751\t21995324\tCDKN2A\nchr10\t87863624\t87971930\tPTEN\nchr5\t1253166\t1295068\tTERT\n"
                + "chr11\t69641155\t69654474\tCCND1\nchr12\t68808171\t68850686\tMDM2\n"
        );
        var focal = Run("recurrent", Melanomas, "--genes", genes)
            .Succeeded()
            .Rows.FindAll(row => row["kind"] == "focal" && row["genes"] != "NA");
        Assert.That(
            focal.Select(row => row["genes"] + row["direction"]),
            Is.EquivalentTo(["CDKN2A-", "PTEN-", "TERT+", "CCND1+", "MDM2+"])
        );
        Assert.That(
            focal.Select(row => row.Number("end") - row.Number("start")),
            Is.All.LessThan(5e6)
        );
        Assert.That(
            Recurrent(Melanomas, "--genes", Checkout.Data("annotation/genes.hg19.tsv.gz")).Log,
            Does.Contain("another genome build")
        );
    }

    [Test]
    [Category("Slow")]
    public async Task TheReportNamesPeaksAndShowsTheirCarriers()
    {
        const string Odd = "<b>x</b>";
        string cohort = Save(
            "c.seg",
            File.ReadAllText(Cohort).Replace("case_", Odd, StringComparison.Ordinal)
        );
        string sheet = Save(
            "s.tsv",
            File.ReadAllText(CohortSheet).Replace("case_", Odd, StringComparison.Ordinal)
        );
        Recurrent(cohort, "--genes", CohortGenes, "--samples", sheet, "--out", Temp("out"))
            .Succeeded();
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri(Temp("out/report.html")).AbsoluteUri
        );
        Assert.That(
            await browser.TextsAsync("svg .peak"),
            Has.Length.EqualTo(Table("peaks").Count).And.Contains("DRIVER1")
        );
        Assert.That(await browser.TextsAsync("svg .group"), Is.EqualTo(["case", "control"]));
        Assert.That(await browser.TextsAsync("#differences tr.row"), Has.Length.EqualTo(1));

        await browser.Page.ClickAsync("svg .peak");
        Assert.That(
            await browser.TextsAsync("#carriers h3"),
            Is.EqualTo(["Focal gain at chr11:69.6Mb"])
        );
        await browser.Page.ClickAsync("#results tr.row");
        Assert.That(
            await browser.TextsAsync("#carriers .carrier"),
            Has.Length.EqualTo(Table("peaks")[0].Number("carriers")).And.Some.StartsWith(Odd)
        );
        Assert.That(browser.Errors, Is.Empty);
    }

    [Test]
    [Category("Slow")]
    public async Task TheServiceGivesTheCommandLinesTables()
    {
        using var server = new ServerProcess(Temp("data"));
        string id = await server.SubmitAsync(
            "analysis=recurrent",
            $"input=@{Cohort}",
            $"samples=@{CohortSheet}",
            $"genes=@{CohortGenes}",
            "permutations=199"
        );
        foreach (string name in (string[])["peaks", "differences", "genes"])
            Assert.That(
                await server.ResultAsync(id, $"{name}.tsv"),
                Is.EqualTo(Recurrent([.. s_whole, "--table", name]).Output)
            );
    }
}
