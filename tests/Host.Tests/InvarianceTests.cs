using System.Globalization;
using CsCheck;

namespace GpuSelective.Host.Tests;

/// <summary>
/// What must not matter, for every analysis: the order of rows, of columns and of the sheet, and the
/// number of threads. Swapping the groups or negating the data must mirror every column.
/// </summary>
internal sealed class InvarianceTests : ToolFixture
{
    /// <summary>Columns that change sign in the mirror. A limit also changes places with its partner.</summary>
    private static readonly string[] s_signed =
    [
        "observed",
        "estimate",
        "effect",
        "z",
        "mean",
        "change",
    ];

    private static readonly string[] s_limits = ["", "fcr_", "effect_"];
    private static readonly Dictionary<string, string> s_opposites = new()
    {
        ["+"] = "-",
        ["-"] = "+",
        ["gain"] = "loss",
        ["loss"] = "gain",
    };

    private enum Change
    {
        None,
        Shuffled,
        Swapped,
        Negated,
    }

    [TestCase("arrays", "")]
    [TestCase("arrays", "--adjust batch --permutations 20")]
    [TestCase("arrays", "--donor person --hidden 1 --threshold auto")]
    [TestCase("arrays", "--pair person")]
    [TestCase("counts", "")]
    [TestCase("counts", "--donor person")]
    [TestCase("copy number", "")]
    [TestCase("signs", "")]
    public void OrderAndThreadsChangeNothingAndTheMirrorMirrors(string kind, string options) =>
        Gen.Int.ForAll(2, seed =>
        {
            string[] Table(Change change) =>
                [
                    .. Analyse(
                            kind,
                            seed,
                            change,
                            options.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        )
                        .Select(row =>
                            change is Change.Swapped or Change.Negated ? Mirrored(row) : row
                        )
                        .Select(row =>
                            string.Join(
                                ' ',
                                row.Where(cell => cell.Key != "row")
                                    .OrderBy(cell => cell.Key)
                                    .Select(cell => $"{cell.Key}={cell.Value}")
                            )
                        )
                        .Order(StringComparer.Ordinal),
                ];

            string[] expected = Table(Change.None);
            Assert.That(expected, Has.Some.Contains("=true"));
            Assert.That(Table(Change.Shuffled), Is.EqualTo(expected));
            Assert.That(Table(Change.Negated), Is.EqualTo(expected));
            if (kind is "arrays" or "counts")
                Assert.That(Table(Change.Swapped), Is.EqualTo(expected));
        });

    private static Dictionary<string, string> Mirrored(Dictionary<string, string> row)
    {
        static string Negated(string cell) =>
            cell is "NA" or "0" ? cell : (cell[0] == '-' ? cell[1..] : $"-{cell}");
        Dictionary<string, string> mirrored = row.ToDictionary(
            cell => cell.Key,
            cell =>
                s_signed.Contains(cell.Key)
                    ? Negated(cell.Value)
                    : s_opposites.GetValueOrDefault(cell.Value, cell.Value)
        );
        foreach (string prefix in s_limits.Where(prefix => row.ContainsKey($"{prefix}lower")))
            (mirrored[$"{prefix}lower"], mirrored[$"{prefix}upper"]) = (
                Negated(row[$"{prefix}upper"]),
                Negated(row[$"{prefix}lower"])
            );
        return mirrored;
    }

    private static double Gaussian(Random random) =>
        MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    private List<Dictionary<string, string>> Analyse(
        string kind,
        int seed,
        Change change,
        string[] options
    )
    {
        var random = new Random(seed);
        var shuffler = new Random(seed ^ 1);
        int sign = change == Change.Negated ? -1 : 1;
        T[] Ordered<T>(IEnumerable<T> items)
        {
            T[] all = [.. items];
            if (change == Change.Shuffled)
                shuffler.Shuffle(all);
            return all;
        }

        string Write(string name, string[] header, IEnumerable<string[]> rows, int fixedColumns)
        {
            int[] columns =
            [
                .. Enumerable.Range(0, fixedColumns),
                .. Ordered(Enumerable.Range(fixedColumns, header.Length - fixedColumns)),
            ];
            return Save(
                name,
                Join(
                    Ordered(rows)
                        .Prepend(header)
                        .Select(row => columns.Select(column => row[column]))
                )
            );
        }

        static string Text(double value) => value.ToString("0.####", CultureInfo.InvariantCulture);
        string[] names =
        [
            .. Enumerable.Range(0, kind == "copy number" ? 3 : 13).Select(i => $"s{i}"),
        ];
        string[] threads = ["--threads", change == Change.Shuffled ? "3" : "1"];
        string[] Rows(Func<int, int, string> cell, int site) =>
            [
                $"chr{1 + (site / 100)}",
                $"{100 * (site + 1)}",
                .. names.Select((_, i) => cell(site, i)),
            ];
        string Matrix(Func<int, int, string> cell) =>
            Write(
                "matrix.tsv",
                ["chrom", "pos", .. names],
                Enumerable.Range(0, 200).Select(site => Rows(cell, site)),
                fixedColumns: 2
            );
        if (kind == "signs")
        {
            IEnumerable<string[]> items = Enumerable
                .Range(0, 200)
                .Select(i => new[] { $"v{i}", Text(sign * Gaussian(random) * (1 + (i % 4))), "1" });
            return Run([
                    "signs",
                    Write("effects.tsv", ["id", "estimate", "se"], items, fixedColumns: 0),
                    .. threads,
                ])
                .Succeeded()
                .Rows;
        }

        if (kind == "copy number")
        {
            string profiles = Matrix(
                (site, i) =>
                    Text(
                        sign
                            * (
                                (0.1 * Gaussian(random))
                                + (site / 25 == i + 1 ? 0.5 - (0.45 * i) : 0)
                            )
                    )
            );
            Run(["changepoints", profiles, "--out", Temp("out"), .. threads]).Succeeded();
            return
            [
                .. Checkout.Rows(File.ReadAllText(Temp("out/changepoints.tsv"))),
                .. Checkout.Rows(File.ReadAllText(Temp("out/segments.tsv"))),
            ];
        }

        // Five controls and eight cases, the first ten in pairs. A third of the counts are missing, so some groups have one.
        double Beta(int site, int i) =>
            0.4
            + (0.04 * Gaussian(random))
            + (i >= 5 && site % 20 < 6 ? 0.35 * Math.Cos(site / 20) : 0);
        string input = Temp("counts");
        if (kind == "arrays")
            input = Matrix((site, i) => random.Next(30) == 0 ? "NA" : Text(sign * Beta(site, i)));
        foreach ((int i, string name) in kind == "counts" ? names.Index() : [])
        {
            string[] Line(int site)
            {
                int total = random.Next(3) == 0 ? 0 : random.Next(5, 40);
                int methylated = MathNet.Numerics.Distributions.Binomial.Sample(
                    random,
                    Math.Clamp(Beta(site, i), 0, 1),
                    total
                );
                return
                [
                    "chr1",
                    $"{100 * (site + 1)}",
                    $"{total}",
                    $"{(sign > 0 ? methylated : total - methylated)}",
                ];
            }

            Write(
                $"counts/{name}.txt",
                ["chr", "pos", "N", "X"],
                Enumerable.Range(0, 200).Select(Line),
                fixedColumns: 4
            );
        }

        IEnumerable<string[]> samples = names.Select(
            (name, i) =>
                new[] { name, i < 5 ? "a" : "b", $"batch{i % 3}", $"p{(i < 10 ? i % 5 : i)}" }
        );
        string sheet = Write(
            "sheet.tsv",
            ["sample", "group", "batch", "person"],
            samples,
            fixedColumns: 0
        );
        return Run([
                "regions",
                input,
                "--samples",
                sheet,
                "--case",
                change == Change.Swapped ? "a" : "b",
                .. options,
                .. threads,
            ])
            .Succeeded()
            .Rows;
    }
}
