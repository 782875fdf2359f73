namespace GpuSelective.Host.Tests.Counts;

internal sealed class CountCommandTests : CountFixture
{
    private static readonly Lazy<string> s_expected = new(() =>
        Regions(Coverage).Succeeded().Output
    );

    [Test]
    public void TheStrongRegionOfTheCoverageFolderIsFound()
    {
        var strongest = Checkout.Rows(s_expected.Value).Single(row => row["finding"] == "true");
        Assert.That(
            (strongest["start"], strongest["end"], strongest["sites"], strongest["selected"]),
            Is.EqualTo(("1440", "1640", "6", "true"))
        );
        Assert.That(strongest.Number("effect"), Is.EqualTo(0.54).Within(0.02));
    }

    [TestCase("{0}_R1_val_1_bismark_bt2_pe.deduplicated.bismark.cov")]
    [TestCase("allc_{0}.tsv")]
    [TestCase("{0}/calls/methylation.txt")]
    [TestCase("{0}")]
    public void FilesAreMatchedByName(string pattern)
    {
        string folder = Copy(sample => pattern.Replace("{0}", sample, StringComparison.Ordinal));
        Save("in/case1.M-bias.txt", "CpG context\n===========\nposition\tcount\n1\t2\n");
        Save("in/case1.bedGraph.gz", Gzip("track type=bedGraph\nchr1\t4\t5\t50\nchr1\t6\t7\t50\n"));
        Save("in/case1.bam", [0, 1, 2]);
        Outcome outcome = Regions(folder).Succeeded();
        Assert.That(outcome.Output, Is.EqualTo(s_expected.Value));
        Assert.That(outcome.Log, Does.Not.Contain("left out"));
    }

    [Test]
    public void ANameThatStartsAnotherKeepsItsOwnFile()
    {
        Dictionary<string, string> names = new()
        {
            ["case1"] = "a",
            ["case2"] = "a.1",
            ["case3"] = "a.10",
            ["control1"] = "a_2",
            ["control2"] = "b-1",
            ["control3"] = "b_1",
        };
        string folder = Copy(sample => $"{names[sample]}_CpG.cov");
        string rows = string.Join(
            '|',
            names.Reverse().Select(pair => $"{pair.Key[..^1]} {pair.Value}")
        );
        Outcome outcome = Run("regions", folder, "--samples", Typed($"group library|{rows}"));
        Assert.That(outcome.Succeeded().Output, Is.EqualTo(s_expected.Value));
    }

    [Test]
    public void AFileColumnOutranksNamesAndTheSheetMayLieInTheFolder()
    {
        // Each file is named after a sample of the other group.
        static string Misnamed(string sample) =>
            $"{(sample[1] == 'a' ? "control" : "case")}{sample[^1]}.cov";
        string folder = Copy(Misnamed);
        string rows = string.Join(
            '|',
            Cells(CoverageSheet)
                .Skip(1)
                .Select(row => $"{row[0]} {row[1]} /elsewhere/{Misnamed(row[0])}.gz")
        );
        string sheet = Typed($"sample group file|{rows}", "in/samples.tsv");
        Assert.That(
            Run("regions", folder, "--samples", sheet).Succeeded().Output,
            Is.EqualTo(s_expected.Value)
        );
        Assert.That(Run("regions", folder).Succeeded().Output, Is.EqualTo(s_expected.Value));

        File.Move(Temp("in/case1.cov"), Temp("case1.cov"));
        File.WriteAllText(
            sheet,
            File.ReadAllText(sheet)
                .Replace("/elsewhere/case1.cov.gz", "../case1.cov", StringComparison.Ordinal)
        );
        Run("regions", folder)
            .Refused("samples.tsv, line 5, column 3 ('file')", "has no file '../case1.cov'");
    }

    [Test]
    public void SamplesAndFilesThatAreLeftOverAreNamed()
    {
        string folder = Copy(sample => $"{sample}.cov");
        File.Move(Temp("in/case3.cov"), Temp("in/csae3.cov"));
        Regions(folder).Refused("sample names do not match (5 do)", "'csae3.cov'", "'case3'");
        File.Copy(Temp("in/csae3.cov"), Temp("in/case3.cov"));
        Assert.That(Regions(folder).Succeeded().Log, Does.Match("left out 1 file .* 'csae3.cov'"));
        File.Delete(Temp("in/csae3.cov"));
        File.Delete(Temp("in/case3.cov"));
        Assert.That(Regions(folder).Succeeded().Log, Does.Match("left out 1 sample .* 'case3'"));
        Save("in/case3.cov", "");
        Regions(folder).Refused("case3.cov: the file is empty");
        Save("in/case3.cov", Gzip(File.ReadAllText(Temp("in/case2.cov")))[..^20]);
        Regions(folder).Refused("case3.cov: the gzip data are cut short");
    }

    [Test]
    public void FormatChoosesAmongASamplesFiles()
    {
        Copy(sample => $"{sample}.cov");
        string folder = Copy(
            sample => $"{sample}.CpG_report.txt",
            c => $"chr9\t{c[1]}\t+\t{c[4]}\t{c[5]}\tCG\tCGA"
        );
        Regions(folder).Refused("line 2", "several files of counts", "--format");
        Assert.That(
            Regions(folder, "--format", "bismark").Succeeded().Output,
            Is.EqualTo(s_expected.Value)
        );
        Assert.That(
            Texts(Regions(folder, "--format", "cytosine-report").Succeeded(), "chrom"),
            Is.Not.Empty.And.All.EqualTo("chr9")
        );
        Regions(folder, "--format", "allc").Refused("do not fit the format allc");
    }

    [Test]
    public void FormatReadsDssWithoutItsHeader()
    {
        static string Line(string[] c) =>
            $"{c[0]}\t{c[1]}\t{int.Parse(c[4], null) + int.Parse(c[5], null)}\t{c[4]}";
        Outcome outcome = Regions(Copy(sample => $"{sample}.txt", Line), "--format", "dss");
        Assert.That(outcome.Succeeded().Output, Is.EqualTo(s_expected.Value));
    }

    [Test]
    public void MinDepthLeavesOutShallowSamples()
    {
        // Every sample has 40 reads at every site.
        Assert.That(Regions(Coverage, "--min-depth", "40").Succeeded().Rows, Is.Not.Empty);
        Assert.That(Regions(Coverage, "--min-depth", "41").Rows, Is.Empty);
    }

    [TestCase("aml-chr21")]
    [TestCase("apl-rrbs")]
    [TestCase("dss-rrbs")]
    [TestCase("mdamb231-chr21")]
    public void PublicSetsRunWithNoOptions(string name)
    {
        Outcome outcome = Run("regions", Checkout.Data($"bisulfite/{name}")).Succeeded();
        Assert.That(outcome.Rows, Is.Not.Empty);
        Assert.That(outcome.Output, Does.Not.Contain("NaN").And.Not.Contain("imprecise"));
        Assert.That(
            outcome.Rows.Where(row => row["status"] != "no_variance").Select(row => row["p_value"]),
            Has.None.EqualTo("NA")
        );
        Assert.That(outcome.Log, Does.Not.Match("warning: (?!.*(hidden factor|noise is skewed))"));
    }

    [Test]
    public void ASiteThatOneCaseAloneHasIsTestedOnTheControlsNoise()
    {
        int?[] methylated = [2, 5, 8, 36, null, null];
        foreach ((int sample, int? reads) in methylated.Index())
        {
            IEnumerable<string> flat = Enumerable
                .Range(1, 50)
                .Select(site => $"1\t{10_000 * site}\t40\t{19 + ((site + sample) % 3)}\n");
            Save(
                $"lone/s{sample}.txt",
                $"chr\tpos\tN\tX\n{(reads is null ? "" : $"1\t100\t40\t{reads}\n")}{string.Concat(flat)}"
            );
        }

        Save(
            "lone/samples.tsv",
            "sample\tgroup\n"
                + string.Concat(
                    Enumerable.Range(0, 6).Select(s => $"s{s}\t{(s < 3 ? "control" : "case")}\n")
                )
        );
        Dictionary<string, string> own = Run("regions", Temp("lone")).Succeeded().Rows.Single();
        Dictionary<string, string> pooled = Run("regions", Temp("lone"), "--pooled")
            .Succeeded()
            .Rows.Single();
        Assert.That(own["status"], Is.EqualTo("few_values"));
        Assert.That(
            own.Number("p_value"),
            Is.EqualTo(pooled.Number("p_value")).Within(1e-4).Percent
        );
    }

    [Test]
    public void TheAllelesOfThreeMiceDifferAtPeg3()
    {
        const long Peg3 = 6_730_000;
        Outcome outcome = Run(
            "regions",
            Checkout.Data("bisulfite/nanopore-alleles"),
            "--pair",
            "mouse"
        );
        var covering = outcome
            .Succeeded()
            .Rows.Where(row =>
                row["chrom"] == "chr7" && row.Number("start") <= Peg3 && Peg3 <= row.Number("end")
            );
        Assert.That(covering.Select(row => row["finding"]), Is.EqualTo(new[] { "true" }));
    }

    [Test]
    public void FirstBaseMovesEveryPosition() =>
        Assert.That(
            Values(Regions(Coverage, "--first-base", "0").Succeeded(), "start"),
            Is.EqualTo(Checkout.Rows(s_expected.Value).Select(row => row.Number("start") + 1))
        );

    [Test]
    public void ContextChoosesAmongMethylDackelsFiles()
    {
        string folder = Copy(
            sample => $"{sample}_CHG.bedGraph",
            c => $"{c[0]}\t{int.Parse(c[1], null) - 1}\t{c[1]}\t{c[3]}\t{c[4]}\t{c[5]}"
        );
        foreach (string file in Directory.GetFiles(folder))
            File.WriteAllText(
                file,
                "track type=\"bedGraph\" description=\"s CHG methylation levels\"\n"
                    + File.ReadAllText(file)
            );
        Regions(folder).Refused("give --context chg");
        Assert.That(
            Regions(folder, "--context", "chg").Succeeded().Output,
            Is.EqualTo(s_expected.Value)
        );
    }

    [Test]
    public void ModificationChoosesRows()
    {
        static string Line(string[] c) =>
            $"{c[0]}\t{int.Parse(c[1], null) - 1}\t{c[1]}\t5hmC\t1000\t+\t0\t0\t0,0,0\t40\t{c[3]}\t{c[5]}\t{c[4]}\t0";
        string folder = Copy(sample => $"{sample}.bed", Line);
        Regions(folder).Refused("30 rows of another modification");
        Assert.That(
            Regions(folder, "--modification", "5hmC").Succeeded().Output,
            Is.EqualTo(s_expected.Value)
        );
        Regions(folder, "--modification", "6ma").Refused("--modification must be one of");
    }

    [Test]
    public void OptionsOfTheOtherKindOfDataAreNotIgnoredInSilence()
    {
        Assert.That(
            Regions(Coverage, "--values", "percent", "--positions", Betas, "--modification", "both")
                .Succeeded()
                .Log,
            Does.Contain("--values does not apply")
                .And.Contain("--positions does not apply")
                .And.Contain("--modification does not apply")
        );
        Regions(Coverage, "--covariance", Betas).Refused("--covariance is for arrays");
        Assert.That(
            Run(
                    "regions",
                    Betas,
                    "--samples",
                    Sheet,
                    "--context",
                    "chh",
                    "--min-depth",
                    "3",
                    "--no-findings"
                )
                .Succeeded()
                .Log,
            Does.Contain("--context does not apply").And.Contain("--min-depth does not apply")
        );
        Run("regions", Betas, "--samples", Sheet, "--format", "bismark").Refused("is for a folder");
        Regions(Path.Combine(Coverage, "case1.bismark.cov")).Refused("one sample's read counts");
    }

    private static Outcome Regions(string folder, params string[] options) =>
        Run(["regions", folder, "--samples", CoverageSheet, .. options]);
}
