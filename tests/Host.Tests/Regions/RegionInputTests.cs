namespace GpuSelective.Host.Tests.Regions;

internal sealed class RegionInputTests : RegionsFixture
{
    [TestCase("manifest")]
    [TestCase("xena")]
    [TestCase("bed")]
    [TestCase("epicv2")]
    public void PositionsComeFromAnyOfTheirFiles(string kind)
    {
        string[][] all = Cells(Betas),
            rows = all[1..];
        string positions = kind switch
        {
            "xena" => "#id\tgene\tchrom\tchromStart\tchromEnd\tstrand\n"
                + Join(rows.Select(r => new[] { r[0], "A,B", r[1], r[2], r[2], "." })),
            "bed" => "track name=probes\n"
                + Join(
                    rows.Select(r =>
                        new[] { r[1], $"{long.Parse(r[2], provider: null) - 1}", r[2], r[0] }
                    )
                ),
            _ =>
                "Illumina, Inc.,,\n[Heading],,,\nLoci Count ,2000,,\n[Assay],,,\nIlmnID,Name,CHR,MAPINFO\n"
                    + Join(
                        rows.Select(r =>
                            new[] { r[0] + (kind == "epicv2" ? "_TC21" : ""), r[0], r[1], r[2] }
                        ),
                        ","
                    )
                    + "rs1,rs1,,\n[Controls],,,\n1,STAINING,Blue,Biotin,x\n",
        };
        string matrix = Save(
            "m",
            Join(all.Select((row, i) => row[3..].Prepend(i == 0 ? "sample" : row[0])))
        );
        string genes = kind == "xena" ? "\tA,B" : "";
        Assert.That(
            Run("regions", matrix, "--samples", Sheet, "--positions", Save("p", positions))
                .Succeeded()
                .Output,
            Is.EqualTo(
                Clean
                    .Replace("\n", $"{genes}\n", StringComparison.Ordinal)
                    .Replace("upper\tA,B", "upper\tgenes", StringComparison.Ordinal)
            )
        );
        Run("regions", matrix, "--samples", Sheet).Refused("--positions");
        Run(
                "regions",
                matrix,
                "--samples",
                Sheet,
                "--positions",
                Save("half", Join(all[..1001].Select(row => row[..3])))
            )
            .Refused("1,000 of 2,000 probes (50%)", "another array");
    }

    [Test]
    public void AGeoSeriesMatrixIsItsOwnSheet()
    {
        string[][] all = Cells(Betas);
        string Line(string key, Func<string, string> value) =>
            $"!Sample_{key}\t{string.Join('\t', all[0][3..].Select(name => $"\"{value(name)}\""))}\n";
        string series =
            "!Series_title\t\"A study\"\n\n"
            + Line("geo_accession", name => name)
            + Line("characteristics_ch1", name => $"disease state: {name.Split('_')[0]}")
            + "!series_matrix_table_begin\n"
            + Join(
                all.Select((row, i) => row[3..].Prepend(i == 0 ? "\"ID_REF\"" : $"\"{row[0]}\""))
            );
        string[] options = ["--group", "disease state", "--positions", Betas];
        Assert.That(
            Run(["regions", Save("g", series + "!series_matrix_table_end\n"), .. options])
                .Succeeded()
                .Output,
            Is.EqualTo(Clean)
        );
        Run(["regions", Save("g", series), .. options]).Refused("cut short");
    }

    [Test]
    public void AGdcDownloadIsReadFromItsFolder()
    {
        string[][] all = Cells(Betas);
        for (int c = 3; c < all[0].Length; c++)
            Save(
                $"gdc/{c:00}/f{c}.level3betas.txt",
                Join(
                    (c % 2 == 0 ? all[1..] : all[1..].Reverse()).Select(row =>
                        new[] { row[0], row[c] }
                    )
                )
            );
        Save("gdc/MANIFEST.txt", "id\tfilename\n");
        string sheet = Save(
            "gdc_sheet.tsv",
            "File ID\tFile Name\tTissue Type\n"
                + Join(
                    all[0]
                        [3..]
                        .Select(
                            (name, i) =>
                                new[]
                                {
                                    $"{i + 3:00}",
                                    $"f{i + 3}.level3betas.txt",
                                    i < 8 ? "Normal" : "Tumor",
                                }
                        )
                )
        );
        Assert.That(
            Run("regions", Temp("gdc"), "--samples", sheet, "--positions", Betas)
                .Succeeded()
                .Output,
            Is.EqualTo(Clean)
        );
    }

    [Test]
    public void NamesMangledByRAndAnIlluminaSheetStillMatch()
    {
        string[][] matrix = Cells(Betas);
        matrix[0] = [.. matrix[0].Select((name, c) => c < 3 ? name : $"X2005{c}_R01.C{c}")];
        string sheet =
            "[Header],,,\nDate,17-Feb-11,,\n,,,\n[Data],,,\nSample_Name,Sample_Group,Sentrix_ID,Sentrix_Position\n"
            + SheetLines(
                (row, i) => [row[0], i == 0 ? " Control" : row[1], $"2005{i + 3}", $"R01-C{i + 3}"],
                ","
            );
        Assert.That(
            Run("regions", Save("m", Join(matrix)), "--samples", Save("s", sheet))
                .Succeeded()
                .Output,
            Is.EqualTo(Clean)
        );
    }

    [TestCase("percent", "percentages")]
    [TestCase("m", "M-values")]
    public void OtherScalesAreRefusedUntilConverted(string scale, string words)
    {
        string path = Save(
            "m",
            Join(
                Cells(Betas)
                    .Select(
                        (row, i) =>
                            row.Select(
                                (cell, c) =>
                                    i == 0 || c < 3 ? cell
                                    : double.Parse(cell, provider: null) is var beta && scale == "m"
                                        ? $"{Math.Log2(beta / (1 - beta))}"
                                    : $"{100 * beta}"
                            )
                    )
            )
        );
        Run("regions", path, "--samples", Sheet).Refused(words, $"--values {scale}");
        Assert.That(
            Run("regions", path, "--samples", Sheet, "--values", scale).Succeeded().Output,
            Is.EqualTo(Clean)
        );
    }

    [Test]
    public void AnInfiniteValueIsCountedAndPlaced()
    {
        string[][] matrix = Cells(Betas, 50);
        matrix[7][4] = "-Inf";
        Assert.That(
            Run("regions", Save("m", Join(matrix)), "--samples", Sheet).Succeeded().Log,
            Does.Contain("1 infinite value as missing").And.Contain("line 8, column 5")
        );
    }

    [Test]
    public void TroubleWithSamplesIsExplained()
    {
        string[][] sheet =
        [
            .. Cells(Sheet)
                .Select(
                    (row, i) =>
                        i == 0
                            ? [.. row, "age", "patient", "site"]
                            : new[] { row[0], row[1], $"{i * i % 13}", $"p{i % 8}", row[1] }
                ),
        ];
        Outcome With(int row, int column, string value, params string[] options) =>
            Run([
                "regions",
                Betas,
                "--samples",
                Save(
                    "s.tsv",
                    Join(
                        sheet.Select(
                            (cells, r) =>
                                cells.Select((cell, c) => (r, c) == (row, column) ? value : cell)
                        )
                    )
                ),
                .. options,
            ]);
        With(2, 0, "contrl_2").Refused("Only in", "'control_2'", "'contrl_2'");
        With(2, 0, "control_1")
            .Refused("line 3, column 1 ('sample'): sample 'control_1' is listed twice");
        With(2, 1, "other").Refused("'case', 'control', 'other'", "--case");
        With(3, 2, "", "--adjust", "age")
            .Refused("s.tsv, line 4, column 3 ('age')", "--drop-incomplete");
        With(3, 2, "54 years", "--adjust", "age")
            .Refused("line 4, column 3 ('age'): '54 years' is not a number");
        With(3, 2, "1", "--adjust", "age,site").Refused("collinear: 'site'");
        Assert.That(
            With(3, 2, "NA", "--adjust", "age", "--drop-incomplete").Succeeded().Log,
            Does.Contain("left out 1 sample without 'age'").And.Contain("--pair patient")
        );
        Assert.That(
            With(3, 2, "1", "--pair", "patient").Succeeded().Log,
            Does.Contain("within patient").And.Not.Contain("warning")
        );
    }

    [Test]
    public void ATransposedMatrixIsRecognised()
    {
        string[][] matrix = Cells(Betas, 60);
        Run(
                "regions",
                Save("m", Join(matrix[0].Select((_, c) => matrix.Select(row => row[c])))),
                "--samples",
                Sheet
            )
            .Refused("transposed");
    }
}
