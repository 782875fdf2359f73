namespace GpuSelective.Host.Tests.Formats;

internal sealed class MethylationFormatTests : FormatFixture
{
    private static readonly string s_betas = Path.Combine(Release.Recording.Inputs, "betas.tsv");
    private static readonly string s_sheet = Path.Combine(Release.Recording.Inputs, "samples.tsv");
    private static readonly Lazy<string> s_clean = new(() =>
        Run("regions", s_betas, "--samples", s_sheet).Succeeded().Output
    );

    [Test]
    public void GenomeStudiosBetasAreItsSamples()
    {
        Outcome run = Run(
                "regions",
                Case("regions/genomestudio/report.txt"),
                "--samples",
                Case("regions/genomestudio/samples.tsv")
            )
            .Succeeded();
        var strong = run.Rows.MaxBy(row => row.Number("observed"))!;
        Assert.That(
            (strong["start"], strong["end"], strong["sites"]),
            Is.EqualTo(("1440", "1640", "6"))
        );
        Assert.That(strong.Number("observed"), Is.EqualTo(0.543).Within(0.001));
        Assert.That(
            run.Log,
            Does.Contain("read as a GenomeStudio report").And.Not.Contain("left out")
        );
    }

    [Test]
    public void AsAPlainTableItHasOtherColumns() =>
        Run(
                "regions",
                Case("regions/genomestudio/report.txt"),
                "--samples",
                Case("regions/genomestudio/samples.tsv"),
                "--format",
                "table"
            )
            .Refused("'case1.Intensity'");

    [Test]
    public void RoundedSlidesAreRefused(
        [Values("--adjust", "--pair", "--categorical")] string option,
        [Values("Sentrix_ID", "barcode_no")] string name
    )
    {
        string rounded = File.ReadAllText(Case("regions/rounded-slides/sheet_excel.csv"))
            .Replace("Sentrix_ID", name, StringComparison.Ordinal);
        Run(
                "regions",
                Case("regions/rounded-slides/betas.tsv"),
                "--samples",
                Save("s.csv", rounded),
                option,
                name
            )
            .Refused("line 2, column 3", "a spreadsheet has rounded");
    }

    [Test]
    public void IntactSlidesExplainTheEffect() =>
        Assert.That(
            Run(
                    "regions",
                    Case("regions/rounded-slides/betas.tsv"),
                    "--samples",
                    Case("regions/rounded-slides/sheet_intact.csv"),
                    "--adjust",
                    "Sentrix_ID"
                )
                .Succeeded()
                .Rows,
            Is.Empty
        );

    [Test]
    public void ABedLikeMatrixCountsFromZero()
    {
        Run(
                "regions",
                Case("regions/bed-like/bedlike.tsv"),
                "--samples",
                Case("regions/bed-like/s.tsv"),
                "--out",
                Temp("out")
            )
            .Succeeded();
        Assert.That(Cells(Temp("out/regions.bed")).Single()[1..3], Is.EqualTo(["1299", "1500"]));
    }

    /// <summary>
    /// The fields are the probe, its chromosome, and its position less one, itself and plus one.
    /// </summary>
    [TestCase("chr start end", "{1} {2} {3}", "", true)]
    [TestCase("chr start end", "{1} {3} {4}", "--first-base 1", false)]
    [TestCase("seqnames start end width strand", "{1} {3} {4} 2 *", "", false)]
    [TestCase("chrom start end", "{1} {3} {3}", "", false)]
    [TestCase("probe where at island", "{0} {1} {3} shore", "", false)]
    [TestCase(
        "tag where at hg38",
        "{0} {1} {3} 9{2}",
        "--id-column tag --chrom-column where --pos-column at",
        false
    )]
    public void EveryFormPlacesTheSameSites(string header, string row, string options, bool warns)
    {
        IEnumerable<string> lines = Cells(s_betas)
            .Select(
                (cells, i) =>
                    $"{(i == 0 ? header : Place(row, cells))} {string.Join(' ', cells[3..])}"
            );
        Outcome run = Run([
                "regions",
                Typed(string.Join('|', lines)),
                "--samples",
                s_sheet,
                .. Split(options),
            ])
            .Succeeded();
        Assert.That(run.Output, Is.EqualTo(s_clean.Value));
        Assert.That(run.Log.Contains("--first-base", StringComparison.Ordinal), Is.EqualTo(warns));
        Assert.That(run.Log, Does.Not.Contain("left out"));
    }

    [TestCase(
        "Composite_Element_REF Beta_value Chromosome Start End Gene_Symbol",
        "{0} # {1} {3} {4} TP53"
    )]
    [TestCase(
        "Hybridization_REF x x x x|Composite_Element_REF Beta_value Gene_Symbol Chromosome Genomic_Coordinate",
        "{0} # TP53 {1} {3}"
    )]
    public void OlderGdcFilesHoldTheirOwnPositions(string header, string row)
    {
        string[][] all = Cells(s_betas);
        for (int c = 3; c < all[0].Length; c++)
        {
            IEnumerable<string> lines = all[1..]
                .Select(cells =>
                    Place(row, cells).Replace("#", cells[c], StringComparison.Ordinal)
                );
            Typed($"{header}|{string.Join('|', lines)}", $"gdc/{c:00}/{all[0][c]}.txt");
        }

        Assert.That(
            Run("regions", Temp("gdc"), "--samples", s_sheet).Succeeded().Output,
            Is.EqualTo(s_clean.Value)
        );
    }

    [Test]
    public void AHeaderlessFileKeepsAFirstProbeThatIsMissing()
    {
        string[][] all = Cells(s_betas);
        for (int c = 3; c < all[0].Length; c++)
            Save(
                $"gdc/{all[0][c]}.txt",
                Join(all[1..].Select((cells, i) => new[] { cells[0], i == 0 ? "NA" : cells[c] }))
            );
        Assert.That(
            Run("regions", Temp("gdc"), "--samples", s_sheet, "--positions", s_betas)
                .Succeeded()
                .Log,
            Does.Contain("60 rows read")
        );
    }

    [TestCase("contr\u00F4le", "contro\u0302le")]
    [TestCase("\uB300\uC870", "\u1103\u1162\u110C\u1169")]
    [TestCase("\u1EC7", "e\u0302\u0323")]
    [TestCase("a b", "a\u00A0b\u200B")]
    public void OneLabelInTwoUnicodeFormsIsOneLevel(string composed, string decomposed)
    {
        string[][] sheet = Cells(s_sheet);
        string[][] matrix = Cells(s_betas);
        for (int row = 1; row <= 6; row++)
            sheet[row][1] = row % 2 == 0 ? composed : decomposed;
        sheet[1][0] = decomposed;
        matrix[0][3] = composed;
        Outcome run = Run(
                "regions",
                Save("m", Join(matrix)),
                "--samples",
                Save("s", Join(sheet)),
                "--control",
                composed
            )
            .Succeeded();
        Assert.That(run.Output, Is.EqualTo(s_clean.Value));
    }

    [Test]
    public void AMatrixWithoutValuesIsRefused()
    {
        string matrix = Join(
            Cells(s_betas)
                .Select((cells, i) => cells.Select((cell, c) => i == 0 || c < 3 ? cell : "NA"))
        );
        Run("regions", Save("m", matrix), "--samples", s_sheet).Refused("nothing to test");
    }

    private static string Place(string row, string[] cells)
    {
        long position = long.Parse(cells[2], provider: null);
        return string.Format(null, row, cells[0], cells[1], position - 1, position, position + 1);
    }

    [Test]
    public void AnUnmappedReplicateDoesNotCostAProbeItsPosition()
    {
        string folder = Case("regions/epicv2-collapsed");
        Outcome outcome = Run(
            "regions",
            $"{folder}/collapsed.csv",
            "--samples",
            $"{folder}/SampleSheet.csv",
            "--positions",
            $"{folder}/manifest.csv"
        );
        Assert.That(Values(outcome.Succeeded(), "sites").Max(), Is.EqualTo(8));
    }
}
