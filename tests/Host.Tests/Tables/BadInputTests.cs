using System.Text;
using CsCheck;

namespace GpuSelective.Host.Tests.Tables;

internal sealed class BadInputTests : ToolFixture
{
    [TestCase(
        "id\tbeta\tse\na\t1\t1\nb\t1.2.3\t1\n",
        "t.tsv, line 3, column 2 ('beta'): '1.2.3' is not a number"
    )]
    [TestCase(
        "id\tbeta\tse\na\t1\t1\nc\t1\t1\n\nb\t1\n",
        "line 5, column 3 ('se'): the row has 2 cells"
    )]
    [TestCase("id,beta,se\na,1,1\nc,1,1\nb,1,5,1\n", "line 4, column 4: the row has 4 cells")]
    [TestCase(
        "id,beta,se\na,1,1\n\"b,1,1\nc,1,1\nd,1,1\n",
        "line 3, column 1 ('id'): a quote opens here"
    )]
    [TestCase(
        "id,beta,se\n\"a\nb\",1,1\nc,1,1\nd,1,1\ne,1,-1\n",
        "line 6, column 3 ('se'): this makes the standard error negative"
    )]
    [TestCase(
        "id\tbeta\tse\na\t0.5\t1\nb\t1,234\t1\n",
        "line 3, column 2 ('beta'): '1,234' does not use '.'"
    )]
    [TestCase("id\tbeta\tse\tSE\na\t1\t1\t2\n", "column 3 has the same name")]
    [TestCase("chr\tpos\tbeta\tse\n1\t1.23E+08\t1\t1\n", "lost digits to a spreadsheet's rounding")]
    [TestCase("id\tscore\na\t1\n", "Found 'id', 'score'")]
    [TestCase("id\tbeta\tse\n", "no rows")]
    [TestCase("\n\n", "the file is empty")]
    [TestCase("id\tbeta\tse\na\t1\t1\n\0\0", "line 3: has a zero byte")]
    public void NamesThePlaceAndTheCause(string text, string message) =>
        Run("signs", Save("t.tsv", text)).Refused(message);

    [Test]
    public void TheFirstErrorIsReportedAtAnyThreadCount([Values("1", "4")] string threads)
    {
        string path = Save(
            "t.tsv",
            "id\tbeta\tse\n"
                + string.Concat(
                    Enumerable
                        .Range(2, 200_000)
                        .Select(line => $"v{line}\t{(line % 50_000 == 0 ? "x" : "0.5")}\t1\n")
                )
        );
        Run("signs", path, "--threads", threads).Refused("line 50000, column 2");
    }

    [Test]
    public void AGzipFileCutAnywhereIsRefused([Values(3, 300, -4)] int cut)
    {
        byte[] whole = Gzip(File.ReadAllText(Effects));
        Run("signs", Save("t.gz", whole[..(cut > 0 ? cut : whole.Length + cut)]))
            .Refused("cut short");
    }

    [Test]
    public void LimitsAreStated()
    {
        Run("signs", Save("long", new string('x', 40 << 20))).Refused("limit of 16 MB");
        Run(
                "changepoints",
                Save("wide", Join(Enumerable.Repeat(Enumerable.Repeat("1", 100_001), 3)))
            )
            .Refused("limit of 100,000");
        Run("signs", Temp("absent")).Refused("no such file");
    }

    /// <summary>Valid files with bytes overwritten, inserted and removed.</summary>
    [Test]
    [Category("Slow")]
    public void FuzzingEndsInAResultOrAClearError(
        [Values("matrix", "sheet", "positions", "changepoints", "signs", "counts", "sample")]
            string kind
    )
    {
        string matrix = Save("matrix.tsv", Join(Cells(Betas, 40)));
        (string Text, string[] Command) target = kind switch
        {
            "matrix" => (
                File.ReadAllText(matrix),
                ["regions", "-", "--samples", Sheet, "--threshold", "0.06"]
            ),
            "sheet" => (
                Join(
                    Cells(Sheet)
                        .Select((row, i) => row.Append(i == 0 ? "age" : $"{30 + (i * i % 17)}"))
                ),
                ["regions", matrix, "--samples", "-", "--adjust", "age"]
            ),
            "positions" => (
                Join(Cells(matrix).Select(row => row[..3])),
                ["regions", matrix, "--samples", Sheet, "--positions", "-"]
            ),
            "changepoints" => (
                Join(Cells(Profiles, 40)),
                ["changepoints", "-", "--threshold", "2"]
            ),
            "signs" => (Join(Cells(Effects, 12)), ["signs", "-"]),
            "counts" => (
                "CHR SNP A1 TEST AFF UNAFF\n1 a G GENO 5/16/90 21/56/44\n1 a G DOM 2/1 7/4\n1 b T GENO 0/1/3 8/0/4\n",
                ["signs", "-", "--model", "dominance-recessiveness"]
            ),
            _ => (File.ReadAllText(Problem), ["sample", "-", "--draws", "50"]),
        };
        Gen<string> piece = Seeded.Among(
            "",
            "",
            "\t",
            "\n",
            "\r",
            "\"",
            ",",
            ";",
            " ",
            "#",
            "!",
            "[",
            "]",
            "-",
            ".",
            "0",
            "9",
            "e",
            "e300",
            "e-320",
            "NA",
            "Inf",
            "é",
            "\uFFFE",
            "<",
            "99999999999999999999"
        );
        int results = 0;
        Gen.Select(Gen.Double[0, 1], Gen.Int[0, 4], piece, Gen.Bool)
            .Array[1, 4]
            .ForAll(400, edits =>
            {
                var text = new StringBuilder(target.Text);
                foreach ((double place, int removed, string inserted, bool early) in edits)
                {
                    int at = (int)(place * (early ? Math.Min(60, text.Length) : text.Length));
                    text.Remove(at, Math.Min(removed, text.Length - at)).Insert(at, inserted);
                }

                Outcome outcome = Pipe(
                    Encoding.UTF8.GetBytes(text.ToString()),
                    [
                        .. target.Command,
                        "--threads",
                        "1",
                        .. results % 4 == 0 ? new[] { "--out", Temp("out") } : [],
                    ]
                );
                Assert.That(outcome.Code, Is.AnyOf(0, 2), outcome.Log);
                results += outcome.Code == 0 ? 1 : 0;
            });
        Assert.That(results, Is.InRange(5, 395));
    }
}
