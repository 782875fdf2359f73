namespace GpuSelective.Host.Tests.Counts;

/// <summary>Folders as pipelines leave them.</summary>
internal sealed class PipelineFolderTests : CountFixture
{
    private static readonly Lazy<string> s_expected = new(() =>
        Regions(Coverage).Succeeded().Output
    );

    /// <summary>Each holds one generated region of 12 CpGs, which differs by 0.5.</summary>
    [Test]
    public void TheRegionIsFound(
        [Values(
            "nfcore-methylseq",
            "pb-cpg-tools",
            "wgbstools",
            "methylkit-tabix",
            "methylkit-fractions",
            "haplotype-files",
            "gembs-contexts",
            "lanes-sheet"
        )]
            string folder
    )
    {
        Outcome outcome = Run("regions", Case($"counts/{folder}")).Succeeded();
        var found = outcome
            .Rows.Where(row => row["finding"] == "true")
            .MaxBy(row => row.Number("sites"))!;
        Assert.That(found.Number("start"), Is.EqualTo(8343).Within(250));
        Assert.That(found.Number("end"), Is.EqualTo(8965).Within(250));
        Assert.That(found.Number("observed"), Is.EqualTo(0.5).Within(0.15));
        Assert.That(outcome.Log, Does.Not.Match("warning: .*(file|CpGs|row)"));
    }

    [Test]
    public void AllCytosinesAreNotTakenForCpgsInSilence()
    {
        string folder = Case("counts/modkit-all-cytosines");
        Assert.That(Run("regions", folder).Log, Does.Match("warning: .* not look like CpGs alone"));
        Assert.That(Run("regions", folder, "--context", "all").Log, Does.Not.Contain("CpGs alone"));
    }

    [Test]
    public void ASampleDoesNotGetTheFileOfItsOtherSign()
    {
        string folder = Case("counts/wrong-file");
        Run("regions", folder).Refused("a file is missing", "'P4_CD4+'", "'P4_CD4-.cov'");
        Run("regions", folder, "--samples", Case("counts/wrong-file.sheet.tsv"))
            .Refused("line 5", "has no file 'P4_CD4+.cov'");
    }

    [TestCase("tumour/case1.cov", "normal/case1.cov")]
    [TestCase("case_1.cov", "case-1.cov")]
    public void ANamedFileIsNotReplaced(string named, string present)
    {
        string folder = Copy(sample => sample == "case1" ? present : $"{sample}.cov");
        string sheet = SheetOfFiles(sample => [sample == "case1" ? named : $"{sample}.cov"]);
        Run("regions", folder, "--samples", sheet).Refused($"has no file '{named}'");
    }

    [Test]
    public void NorAreAllOfThem() =>
        Run("regions", Coverage, "--samples", SheetOfFiles(sample => [$"{sample}.filtered.cov"]))
            .Refused("has no file");

    [TestCase("{0}_L001.cov", "{0}_L002.cov")]
    [TestCase("{0}.hap1.cov", "{0}.hap2.cov")]
    [TestCase("lane_1/{0}.cov", "lane_2/{0}.cov")]
    [TestCase("{0}.paternal.cov", "{0}.maternal.cov")]
    public void PartsAreAddedUp(string first, string second)
    {
        Outcome outcome = Regions(Halves(first, second)).Succeeded();
        Assert.That(outcome.Output, Is.EqualTo(s_expected.Value));
        Assert.That(outcome.Log, Does.Contain("180 rows were added to the same site in another"));
        Assert.That(outcome.Log, Does.Not.Contain("warning: added up"));
    }

    [Test]
    public void ChromosomesAreJoined()
    {
        Copy(sample => $"{sample}.1.cov");
        string folder = Copy(
            sample => $"{sample}.X.cov",
            c => string.Join('\t', ["chrX", .. c[1..]])
        );
        Assert.That(
            Texts(Regions(folder).Succeeded(), "chrom").Distinct(),
            Is.EqualTo(["chr1", "chrX"])
        );
    }

    [TestCase("{0}.combined.cov", "{0}.hap1.cov", "{0}.hap2.cov")]
    [TestCase("{0}.mods.cov", "{0}.mods.h1.cov", "{0}.mods.h2.cov")]
    [TestCase("{0}_CpG.cov", "{0}_CHG.cov", "{0}_CHH.cov")]
    public void NoReadCountsTwiceOrInAnotherContext(string whole, string first, string second)
    {
        Halves(first, second);
        Assert.That(Regions(Copy(Named(whole))).Succeeded().Output, Is.EqualTo(s_expected.Value));
    }

    [TestCase("{0}.cov", "{0}.deduplicated.cov")]
    [TestCase("{0}_1.cov", "{0}_2.cov")]
    public void OtherFilesAreAddedUpOnlyWhenTheSheetSaysSo(string first, string second)
    {
        string folder = Halves(first, second);
        Regions(folder).Refused("several files of counts", "a row of the sheet");
        string sheet = SheetOfFiles(sample => [Named(first)(sample), Named(second)(sample)]);
        Assert.That(
            Run("regions", folder, "--samples", sheet).Succeeded().Output,
            Is.EqualTo(s_expected.Value)
        );
    }

    [Test]
    public void ADamagedPartIsNotLeftOut()
    {
        string folder = Halves("{0}_L1.cov", "{0}_L2.cov");
        Save("in/case1_L3.cov.gz", Gzip(File.ReadAllText(Temp("in/case1_L1.cov")))[..^20]);
        Regions(folder).Refused("case1_L3.cov.gz: the gzip data are cut short");
    }

    [Test]
    public void ASamplesRowsMustAgreeInWhatIsUsed()
    {
        string sheet = Save("sheet.tsv", File.ReadAllText(CoverageSheet) + "case1\tcontrol\n");
        Run("regions", Coverage, "--samples", sheet).Refused("line 8", "'case1' is listed twice");
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void ClutterChangesNothing()
    {
        string folder = Copy(sample => $"z/1/2/3/4/5/6/C57BL_6_{sample}.cov");
        string sheet = File.ReadAllText(CoverageSheet).Replace("\nc", "\nC57BL/6_c");
        foreach (string name in Split("samples.tsv samples.tsv~ ~$samples.xlsx z/samples.tsv"))
            Save($"in/{name}", sheet);
        for (int i = 0; i < 200; i++)
            Save($"in/logs/{i}.txt", "Finished\n");
        Save("in/C57BL_6_case1.cov~", "chr1\t5\t5\t100\t9\t0\n");
        Directory.CreateSymbolicLink(Temp("in/z/loop"), folder);
        Execute(Checkout.Program("mkfifo"), [Temp("in/a-pipe.txt")]).Succeeded();
        Assert.That(Run("regions", folder).Succeeded().Output, Is.EqualTo(s_expected.Value));
    }

    [Test]
    public void UnknownCountsGetAMessageAboutCounts() =>
        Regions(Copy(sample => $"{sample}.txt", c => $"{c[0]}\t{c[1]}\tx\t{c[4]}\ty\t{c[5]}\t0"))
            .Refused("do not fit any format of read counts");

    [Test]
    public void CopiesSparseFilesAndOddNamesGetAWarning()
    {
        Run("simulate", "counts", "--rows", "300", "--out", Temp("in")).Succeeded();
        string Log() => Run("regions", Temp("in")).Succeeded().Log;
        Assert.That(Log(), Does.Not.Match("warning: .*cov"));
        File.Copy(Temp("in/case_1.cov.gz"), Temp("in/case_2.cov.gz"), overwrite: true);
        File.Move(Temp("in/case_3.cov.gz"), Temp("in/case_3_b.cov.gz"));
        Run("simulate", "counts", "--rows", "100", "--out", Temp("few")).Succeeded();
        File.Move(Temp("few/control_1.cov.gz"), Temp("in/control_1.cov.gz"), overwrite: true);
        Assert.That(
            Log(),
            Does.Match("warning: 'case_1.cov.gz', 'case_2.cov.gz' hold the same counts")
                .And.Match("warning: under 40% .* 'control_1.cov.gz'")
                .And.Match("warning: .*'case_3_b.cov.gz', which is named unlike")
        );
    }

    [Test]
    public void FractionsAfterThousandsOfZerosAreRefused()
    {
        IEnumerable<string> rows = Enumerable
            .Range(1, 3000)
            .Select(site => $"1 {10 * site} F 9 {(site < 2500 ? 0 : 0.7778)}");
        string file = Typed($"chr base strand coverage freqC|{string.Join('|', rows)}");
        Assert.That(
            () => Load([file], NewRun()),
            Throws.Exception.With.Message.Contains("fractions")
        );
    }

    private static Outcome Regions(string folder) =>
        Run("regions", folder, "--samples", CoverageSheet);

    private static Func<string, string> Named(string pattern) =>
        sample => pattern.Replace("{0}", sample, StringComparison.Ordinal);

    /// <summary>Shares each sample's reads between two files.</summary>
    private string Halves(string first, string second)
    {
        static Func<string[], string> Half(int rounding) =>
            cells =>
            {
                int methylated = (int.Parse(cells[4], null) + rounding) / 2;
                int others = (int.Parse(cells[5], null) + rounding) / 2;
                double percent = 100.0 * methylated / (methylated + others);
                return string.Join('\t', [.. cells[..3], $"{percent}\t{methylated}\t{others}"]);
            };
        Copy(Named(first), Half(0));
        return Copy(Named(second), Half(1));
    }

    private string SheetOfFiles(Func<string, string[]> files)
    {
        IEnumerable<string> rows =
            from row in Cells(CoverageSheet).Skip(1)
            from file in files(row[0])
            select $"{row[0]} {row[1]} {file}";
        return Typed($"sample group file|{string.Join('|', rows)}");
    }
}
