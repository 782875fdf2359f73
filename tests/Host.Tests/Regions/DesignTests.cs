using System.Globalization;

namespace GpuSelective.Host.Tests.Regions;

/// <summary>Contrasts, design matrices and donors, as a user states them.</summary>
internal sealed class DesignTests : RegionsFixture
{
    private const string Interaction = "(mutant.on - mutant.off) - (wild.on - wild.off)";

    /// <summary>The example's 16 samples in four cells, with an age and a donor for every two.</summary>
    private string Factors =>
        Save(
            "factors.tsv",
            "sample\tline\tdrug\tage\tperson\n"
                + SheetLines(
                    (row, i) =>
                        [
                            row[0],
                            i < 8 ? "wild" : "mutant",
                            i % 2 == 0 ? "off" : "on",
                            $"{20 + (i * i % 23)}",
                            $"p{i / 2}",
                        ]
                )
        );

    [Test]
    public void AnInteractionIsADifferenceOfDifferencesOfMeans()
    {
        var sites = Sites("--samples", Factors, "--group", "line,drug", "--contrast", Interaction);
        double[] y =
        [
            .. Cells(Betas)[1]
                [3..]
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        Assert.That(
            sites[0].Number("observed"),
            Is.EqualTo(
                    y.Select((value, i) => value * (i < 8 ? -1 : 1) * (i % 2 == 0 ? -1 : 1) / 4)
                        .Sum()
                )
                .Within(1e-8)
        );
    }

    /// <summary>Named rows may come in any order, and then need no sheet. R's row numbers are no names.</summary>
    [TestCase("names", false)]
    [TestCase("names", true)]
    [TestCase("numbers", true)]
    [TestCase("none", true)]
    public void ADesignMatrixGivesWhatItsFactorsDo(string labels, bool withSheet)
    {
        IEnumerable<string> rows = Cells(Factors)[1..]
            .Select(
                (row, i) =>
                    labels switch
                    {
                        "names" => $"{row[0]},",
                        "numbers" => $"{i + 1},",
                        _ => "",
                    } + $"1,{i / 8},{i % 2},{i / 8 * (i % 2)},{row[3]}\n"
            );
        string design = Save(
            "design.csv",
            (labels == "none" ? "" : "\"\",")
                + "(Intercept),line,drug,line:drug,age\n"
                + string.Concat(labels == "names" ? rows.Reverse() : rows)
        );
        var expected = Sites(
            "--samples",
            Factors,
            "--group",
            "line,drug",
            "--contrast",
            Interaction,
            "--adjust",
            "age"
        );
        var found = Sites([
            "--design",
            design,
            "--contrast",
            "`line:drug`",
            .. withSheet ? new[] { "--samples", Factors } : [],
        ]);
        foreach (string column in (string[])["observed", "p_value"])
            Assert.That(
                found.Select(row => row.Number(column)),
                Is.EqualTo(expected.Select(row => row.Number(column))).Within(1e-7)
            );
    }

    /// <summary>Every coefficient, with a tenth of the values missing, and every moderated t without gaps.</summary>
    [Test]
    [Category("Slow")]
    public void SitesEqualLimmas(
        [Values("interaction", "three groups", "matrix")] string kind,
        [Values] bool withGaps
    )
    {
        string rscript = Checkout.Program("Rscript");
        if (Execute(rscript, ["-e", "library(limma)"]).Code != 0)
            Assert.Ignore("R has no limma.");
        var random = new Random(1);
        string matrix = Save(
            "betas.tsv",
            Join(
                Cells(Betas, rows: 400)
                    .Select(
                        (row, r) =>
                            row.Select(
                                (cell, c) =>
                                    withGaps && r > 0 && c > 2 && random.Next(10) == 0 ? "NA" : cell
                            )
                    )
            )
        );
        (string formula, string contrast, string[] options) = kind switch
        {
            "interaction" => (
                "~ 0 + cell + age",
                Interaction,
                new[] { "--group", "line,drug", "--adjust", "age" }
            ),
            "three groups" => (
                "~ 0 + cell",
                "mutant.on - (wild.on + wild.off) / 2",
                ["--group", "line,drug"]
            ),
            _ => (
                "~ line * age + drug",
                "2 * age + linewild.age",
                ["--design", Temp("design.csv")]
            ),
        };
        string script = $"""
            library(limma); y <- read.delim('{matrix}')[-(1:3)]; s <- read.delim('{Factors}')
            s$cell <- paste(s$line, s$drug, sep = '.'); x <- model.matrix({formula}, s)
            dimnames(x) <- list(s$sample, make.names(sub('^cell', '', colnames(x)))); write.csv(x, '{Temp(
                "design.csv"
            )}')
            fit <- eBayes(contrasts.fit(lmFit(y, x), makeContrasts(contrasts = '{contrast}', levels = x)))
            write.table(topTable(fit, number = Inf, sort.by = 'none'), sep = '\t', quote = FALSE, row.names = FALSE)
            """;
        var limma = Execute(rscript, [Save("limma.R", script)]).Succeeded().Rows;
        var sites = Run([
                "regions",
                matrix,
                "--samples",
                Factors,
                "--contrast",
                contrast,
                "--table",
                "sites",
                .. options,
            ])
            .Succeeded()
            .Rows;

        Assert.That(sites, Has.Count.EqualTo(399));
        (string Ours, string Theirs)[] columns =
        [
            ("observed", "logFC"),
            ("t", "t"),
            ("p_value", "P.Value"),
            ("q_value", "adj.P.Val"),
        ];
        foreach ((string ours, string theirs) in withGaps ? columns[..1] : columns)
            Assert.That(
                sites.Select(row => row.Number(ours)),
                Is.EqualTo(limma.Select(row => row.Number(theirs)))
                    .Within(ours == "observed" ? 1e-7 : 1e-4),
                ours
            );
    }

    /// <summary>With every sample there twice, donors must give the results of the samples once.</summary>
    [Test]
    public void DonorsUndoRepeatedSamples()
    {
        string matrix = Save(
            "twice.tsv",
            Join(
                Cells(Betas)
                    .Select(
                        (row, r) => row.Concat(row[3..].Select(cell => r == 0 ? $"{cell}b" : cell))
                    )
            )
        );
        string sheet = Save(
            "s.tsv",
            "sample\tgroup\tdonor\n"
                + string.Concat(
                    Cells(Sheet)[1..]
                        .Select(row =>
                            $"{row[0]}\t{row[1]}\t{row[0]}\n{row[0]}b\t{row[1]}\t{row[0]}\n"
                        )
                )
        );
        Outcome ignored = Run("regions", matrix, "--samples", sheet, "--table", "samples")
            .Succeeded();
        var donors = Run(
                "regions",
                matrix,
                "--samples",
                sheet,
                "--donor",
                "donor",
                "--method",
                "polyhedral"
            )
            .Succeeded()
            .Rows;
        var once = Run("regions", Betas, "--samples", Sheet, "--method", "polyhedral")
            .Succeeded()
            .Rows;

        Assert.That(
            ignored.Log,
            Does.Contain("Use --donor donor")
                .And.Contain("look like duplicates: 'case_1' and 'case_1b'")
        );
        Assert.That(
            donors.Select(row => row.Number("log10_p")),
            Is.EqualTo(once.Select(row => row.Number("log10_p"))).Within(1e-5)
        );
        Assert.That(
            donors.Count(row => row["finding"] == "true"),
            Is.EqualTo(once.Count(row => row["finding"] == "true")).Within(2)
        );
    }

    [Test]
    public void NoiseThatGrowsWithADoseGivesNoFindings()
    {
        string folder = Checkout.PathOf("tests/cases/regions/slope");
        Outcome outcome = Run(
                "regions",
                $"{folder}/betas.tsv.gz",
                "--samples",
                $"{folder}/samples.tsv",
                "--group",
                "dose",
                "--threshold",
                "0.01"
            )
            .Succeeded();
        Assert.That(
            outcome.Rows.SelectMany(row => new[] { row["finding"], row["selected"] }),
            Is.Not.Empty.And.All.EqualTo("false")
        );
        Assert.That(
            outcome.Log,
            Does.Contain("Effects under 0.01 were not looked for")
                .And.Contain("Try --threshold auto")
        );
    }

    [Test]
    public void AContrastThatIsNoDifferenceGetsAWarning() =>
        Assert.That(
            Run(
                    "regions",
                    Betas,
                    "--samples",
                    Sheet,
                    "--contrast",
                    "case + control",
                    "--table",
                    "samples"
                )
                .Succeeded()
                .Log,
            Does.Contain("warning: the contrast's weights do not add up to zero")
        );

    [TestCase("--contrast|case - control|--case|case", "not both")]
    [TestCase("--pair|group|--donor|group", "not both")]
    [TestCase("--donor|group", "only 2 donors")]
    [TestCase("--group|group,nothing", "no column 'nothing'")]
    [TestCase("--design|d.tsv|--group|group", "takes the place of --group")]
    [TestCase("--hidden|many", "must be auto or a whole number")]
    [TestCase("--hidden|14", "at most 12 hidden factors")]
    [TestCase("--min-sites|0", "from 1")]
    [TestCase("--table|genes", "needs --genes")]
    [TestCase("--table|findings|--no-findings", "leaves nothing")]
    public void ABadDesignIsRefused(string options, params string[] parts) =>
        Run(["regions", Betas, "--samples", Sheet, .. options.Split('|')]).Refused(parts);

    [TestCase("x", "b", "line 4, column 3", "'x' is not a number")]
    [TestCase("0", null, "needs --contrast", "'a', 'b'")]
    public void ABadDesignMatrixIsRefused(string cell, string? contrast, params string[] parts)
    {
        string design = Save(
            "d.tsv",
            "sample\ta\tb\n" + SheetLines((row, i) => [row[0], "1", i == 2 ? cell : $"{i / 8}"])
        );
        Run([
                "regions",
                Betas,
                "--design",
                design,
                .. contrast is null ? [] : new[] { "--contrast", contrast },
            ])
            .Refused(parts);
    }

    private static List<Dictionary<string, string>> Sites(params string[] options) =>
        Run(["regions", Betas, "--table", "sites", .. options]).Succeeded().Rows;
}
