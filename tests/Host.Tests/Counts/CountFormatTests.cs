using CsCheck;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Inputs.Counts;
using GpuSelective.Host.Runs;
using GpuSelective.Stats;

namespace GpuSelective.Host.Tests.Counts;

internal sealed class CountFormatTests : CountFixture
{
    private const string Shown = "0 0 0,0,0";

    /// <summary>
    /// Each writes a cytosine at a position from 1, with spaces for tabs and ~ for spaces.
    /// </summary>
    private static readonly Writer[] s_writers =
    [
        new("bismark", c => $"{c.Chrom} {c.Pos} {c.Pos} {c.Percent} {c.M} {c.U}"),
        new("bismark", c => $"{c.Chrom} {c.Pos} {c.Pos + 1} {c.Percent:F6} {c.M} {c.U}"),
        new("bed-counts", c => $"{c.Bed} {c.Percent:0.##} {c.M} {c.U}"),
        new(
            "methyldackel",
            c => $"{c.Bed} {(int)c.Percent} {c.M} {c.U}",
            "track~type=\"bedGraph\"~description=\"s~CpG~methylation~levels\""
        ),
        new("dss", c => $"{c.Chrom} {c.Pos} {c.N} {c.M}", "chr pos N X"),
        new(
            "dss",
            c => $"\"r{c.Pos}\",{c.M},{c.N},\"{c.Chrom}\",{c.Pos}",
            "\"\",\"X\",\"N\",\"chr\",\"pos\""
        ),
        new("biscuit", c => $"{c.Bed} {c.Percent / 100:F3} {c.N}"),
        new("biscuit", c =>
            $"{c.Chrom} {c.Pos - 1} {c.Pos + 1} {c.Percent / 100:F3} {c.N} C:.:0,G:1.000:1"
        ),
        new("biscuit", c =>
            $"{c.Chrom} {c.Pos - 1} {c.Pos + 1} {c.Percent:F0} {c.M} {c.U} C:.:0,G:1.000:1"
        ),
        Stranded("biscuit", c => $"{c.Bed} {c.Base} CG CG AACGT {c.Percent / 100:F3} {c.N}"),
        Stranded("biscuit", c => $"{c.Bed} {c.Base} CG CG AACGT {c.Percent:F0} {c.M} {c.U}"),
        Stranded("cytosine-report", c => $"{c.Chrom} {c.Pos} {c.Strand} {c.M} {c.U} CG CGT"),
        Stranded("allc", c => $"{c.Chrom} {c.Pos} {c.Strand} CGA {c.M} {c.N} 1"),
        Stranded("cgmap", c =>
            $"{c.Chrom} {c.Base} {c.Pos} CG CG {c.Percent / 100:F2} {c.M} {c.N}"
        ),
        Stranded(
            "methylkit",
            c =>
                $"{c.Chrom}.{c.Pos} {c.Chrom} {c.Pos} {(c.Reverse ? 'R' : 'F')} {c.N} {c.Percent:F2} {100 - c.Percent:F2}",
            "chrBase chr base strand coverage freqC freqT"
        ),
        Stranded("encode", c => $"{c.Bed} . {c.N} {c.Strand} {Shown} {c.N} {c.Percent:F1}"),
        Stranded(
            "gembs",
            c => $"{c.Bed} \"s\" {c.N} {c.Strand} {Shown} {c.N} {c.Percent:F1} CG CG 40",
            "track~name=\"s\"~description=\"s\"~visibility=2~itemRgb=\"On\""
        ),
        Stranded(
            "methylkit",
            c =>
                $"{c.Chrom}.{c.Pos} {c.Chrom} {c.Pos} {(c.Reverse ? 'R' : 'F')} {c.N} {c.Percent / 100:F4} {1 - (c.Percent / 100):F4}",
            "chrBase chr base strand coverage freqC freqT"
        ),
        Stranded(
            "methylkit",
            c => $"{c.Chrom} {c.Pos} {c.Pos} {c.Strand} {c.N} {c.M} {c.U}",
            "#Date:2024-01-01~10:00:00\n#SI:s"
        ),
        new("wgbstools", c => $"{c.Chrom} {c.Pos - 1} {c.Pos + 1} {c.M} {c.N}"),
        new("pb-cpg-tools", c => $"{c.Bed} {c.Percent:F1} Total {c.N} {c.M} {c.U} 0.93 0.07"),
        new(
            "pb-cpg-tools",
            c => $"{c.Bed} {c.Percent * 0.9:F1} hap1 {c.N} {c.M} {c.U} {c.Percent:F1}",
            "##pileup-mode=model\n#chrom begin end mod_score type cov est_mod_count est_unmod_count discretized_mod_score"
        ),
        Stranded("modkit", c => $"{c.Bed} m {c.N} {c.Strand} {Shown} {c.N} {c.Percent:F2}"),
        Stranded("modkit", c =>
            $"{c.Bed} C {c.N} {c.Strand} {Shown} {c.N}~{c.Percent:F2}~{c.M}~{c.U}~0~1~2~3~4"
        ),
        Stranded("modkit", c =>
            $"{c.Bed} h,CG,0 {c.N} {c.Strand} {Shown} {c.N} 0 {c.U} 0 {c.M} 1 2 3 4\n"
            + $"{c.Bed} m,CG,0 {c.N} {c.Strand} {Shown} {c.N} {c.Percent:F2} {c.M} 0 {c.U} 1 2 3 4"
        ),
        Stranded("modbam2bed", c =>
            $"{c.Bed} 5mC {1000 * c.N / (c.N + 3)} {c.Strand} {Shown} {c.N + 3} {c.Percent:F2}"
        ),
        Stranded("modbam2bed", c =>
            $"{c.Bed} 5mC 900 {c.Strand} {Shown} {c.N + 3} {c.Percent:F2} {c.U} {c.M} 3"
        ),
        Stranded("modbam2bed", c =>
            $"{c.Bed} 5mC 900 {c.Strand} {Shown} {c.N + 3} {c.Percent:F2} {c.U / 2} {c.M} 2 1 {c.U - (c.U / 2)}"
        ),
    ];

    /// <summary>
    /// The sums were taken apart from the reader, by the rules of each tool's documentation.
    /// </summary>
    [TestCase("bismark.cov", "bismark", 300, 35580695822, 207, 301)]
    [TestCase("bismark.CpG_report.txt", "cytosine-report", 16, 151007996, 982, 1194)]
    [TestCase("methyldackel.bedGraph", "methyldackel", 48, 2384, 48, 48)]
    [TestCase("methyldackel-merged.bedGraph", "methyldackel", 48, 2384, 48, 48)]
    [TestCase("modkit-mixed-delimiters.bed", "modkit", 173, 1680716716, 1590, 1959)]
    [TestCase("modkit-header.bed", "modkit", 17, 1378, 45, 85)]
    [TestCase("modkit-hg002.bed", "modkit", 300, 1571284058, 22568, 52593)]
    [TestCase("modbam2bed.bed", "modbam2bed", 300, 936274241, 14935, 21290)]
    [TestCase("encode-rrbs.bed", "encode", 266, 26613333208, 1523, 13657)]
    [TestCase("methylkit.myCpG.txt", "methylkit", 264, 2654141167, 18829, 24984)]
    [TestCase("dss.txt", "dss", 299, 1030904184, 3974, 19881)]
    [TestCase("allc.tsv", "allc", 13, 537290298, 13, 14)]
    [TestCase("bsbolt.CGmap", "cgmap", 32, 59970, 60, 390)]
    [TestCase("biscuit.bed", "biscuit", 300, 55871240, 2649, 3571)]
    [TestCase("biscuit-mergecg.bed", "biscuit", 7, 56, 8, 12)]
    public void NativeFilesGiveTheirCounts(
        string file,
        string format,
        int sites,
        long positions,
        int methylated,
        int total
    )
    {
        RunContext run = NewRun();
        List<Reads> read = Load([Checkout.Data($"formats/{file}")], run)[0];
        Assert.That(run.Record.Choices["format"], Is.EqualTo(format));
        Assert.That(
            (
                read.Count,
                read.Sum(r => r.Position),
                read.Sum(r => r.Methylated),
                read.Sum(r => r.Total)
            ),
            Is.EqualTo((sites, positions, methylated, total))
        );
        Assert.That(run.Record.Warnings, Is.Empty);
        string[] fates =
        [
            "values",
            "rows_other_context",
            "rows_other_modification",
            "rows_without_reads",
            "rows_merged_across_strands",
        ];
        Assert.That(
            fates.Sum(name => run.Record.Counts[name]),
            Is.EqualTo(run.Record.Counts["rows"])
        );
    }

    [Test]
    public void EveryFormatGivesBackTheSameCounts()
    {
        Assert.That(
            s_writers.Select(writer => writer.Key).Distinct(),
            Is.EquivalentTo(CountFormats.Keys)
        );
        Gen.Int.ForAll(8, seed =>
        {
            var random = new Random(seed);
            Reads[] truth = [.. Generate(random)];
            foreach ((int number, Writer writer) in s_writers.Index())
            {
                string text = writer.Write(truth, random);
                string path = random.Next(2) == 0 ? Save("s", text) : Save("s", Gzip(text));
                RunContext run = NewRun();
                Assert.That(Load([path], run)[0], Is.EqualTo(truth), $"writer {number}");
                Assert.That(run.Record.Choices["format"], Is.EqualTo(writer.Key));
                Assert.That(run.Record.Warnings, Is.Empty, $"writer {number}");
            }
        });
    }

    [TestCase(CytosineContext.Cpg, "10:3/10")]
    [TestCase(CytosineContext.Chg, "20:1/2 22:0/4")]
    [TestCase(CytosineContext.Chh, "31:5/5")]
    [TestCase(CytosineContext.All, "10:3/10 20:1/2 22:0/4 31:5/5 40:1/1")]
    public void OnlyCpgsHaveTheirStrandsMerged(CytosineContext context, string expected)
    {
        string[] files =
        [
            Typed(
                "1 10 + 1 3 CG CGA|1 11 - 2 4 CG CGT|1 20 + 1 1 CHG CAG|1 22 - 0 4 CHG CTG|1 31 - 5 0 CHH CAT|1 40 + 1 0 CN CNN",
                "report"
            ),
            Typed(
                "1 10 + CGA 1 4 1|1 11 - CGT 2 6 1|1 20 + CAG 1 2 1|1 22 - CTG 0 4 1|1 31 - CAT 5 5 1|1 40 + CNN 1 1 1",
                "allc"
            ),
        ];
        Assert.That(
            Load(files, NewRun(), new() { Context = context }).Select(Spell),
            Is.All.EqualTo(expected)
        );
    }

    [TestCase(Modification.Methyl, "10:3/10")]
    [TestCase(Modification.Hydroxymethyl, "10:2/10")]
    [TestCase(Modification.Both, "10:5/10")]
    public void OneRowOfEachCytosineIsRead(Modification modification, string expected)
    {
        string file = Typed(
            $"1 9 10 h 10 + {Shown} 10 20 2 5 3 0 0 0 0|1 9 10 m 10 + {Shown} 10 30 3 5 2 0 0 0 0|"
                + $"1 12 13 a 9 + {Shown} 9 0 0 9 0 0 0 0 0|1 20 21 m,GC,1 9 + {Shown} 9 0 0 9 0 0 0 0 0"
        );
        Assert.That(
            Spell(Load([file], NewRun(), new() { Modification = modification })[0]),
            Is.EqualTo(expected)
        );
    }

    [TestCase("1 7 7 50 1 x", "line 4, column 6: 'x' is not a whole number")]
    [TestCase("1 7 7 50 -1 2", "line 4, column 5: '-1' is not a whole number")]
    [TestCase("1 7 7 50 1.5 2", "line 4, column 5: '1.5' is not a whole number")]
    [TestCase("1 7 7 50 NA 2", "line 4, column 5: the count is missing")]
    [TestCase("1 7 7 50 0 NA", "line 4, column 6: the count is missing")]
    [TestCase("1 7 7 50 1", "line 4, column 6: the row has 5 cells")]
    [TestCase("1 NA 7 50 1 1", "line 4, column 2: the position is missing")]
    [TestCase(" 7 7 50 1 1", "line 4, column 1: the chromosome is missing")]
    [TestCase("1 0 0 50 1 1", "--first-base 0")]
    [TestCase(
        "1 7 7 50 1 99999999999",
        "line 4, column 6: 100,000,000,000 reads are past the limit"
    )]
    [TestCase("1 7 7 0 0 999999999|1 7 7 0 0 999999999", "add up to over")]
    public void ABadRowIsNamed(string row, string message) =>
        AssertRefused($"1 1 1 50 1 1|1 3 3 50 1 1|1 5 5 50 1 1|{row}", message);

    [TestCase(
        "chr pos N X|1 5 3 4",
        "line 2, column 4 ('X'): 4 methylated reads are more than all 3"
    )]
    [TestCase(
        "1 5 + CGA 1 2 1|1 7 + CGA 1 2 1|1 9 x CGA 1 2 1",
        "line 3, column 3: 'x' is not a strand"
    )]
    [TestCase(
        "1 4 5 0.5 2|1 6 7 0.5 2|1 8 9 50 2",
        "line 3, column 4: '50' is not a methylation level"
    )]
    [TestCase("1 4 5 0.5 2 0.5 4|1 6 7 0.5 2 0.5 4", "do not fit any format")]
    [TestCase("1 1000 2000 50 1 1|1 2000 3000 50 1 1", "do not fit any format")]
    [TestCase("1 4 5 50|1 6 7 100", "Give Bismark's .cov file")]
    [TestCase(
        "1 5 + CAA 1 2 1|1 7 + CGA 0 0 1",
        "1 row in another context than --context asks for, and 1 row without"
    )]
    [TestCase("chr pos N X", "has no rows")]
    public void ABadFileIsRefused(string table, string message) => AssertRefused(table, message);

    [TestCase("1 5 5 50 4 8|1 7 7 25 1 4", "percentages do not follow from its counts")]
    [TestCase("1 5 5 50 4 4|1 5 5 50 4 4", "added up 1 row")]
    [TestCase("1 3|1 5 5 50 4 4|1 7 7 50 4 4", "passed over 1 line")]
    public void ADoubtfulFileGetsAWarning(string table, string warning)
    {
        RunContext run = NewRun();
        Load([Typed(table)], run);
        Assert.That(run.Record.Warnings, Has.One.Contains(warning));
    }

    [Test]
    public void FilesThatShareNoSitesGetAWarning()
    {
        RunContext run = NewRun();
        string[] files =
        [
            Typed("1 5 5 0 0 1|1 9 9 0 0 1", "a"),
            Typed("1 5 5 0 0 1|1 7 7 0 0 1", "b"),
            Typed("1 4 4 0 0 1|1 8 8 0 0 1", "c"),
        ];
        Load(files, run);
        Assert.That(
            run.Record.Warnings,
            Has.Count.EqualTo(1).And.One.Matches("sites of '[^']*c' are in no other file")
        );
    }

    private static string Spell(List<Reads> sites) =>
        string.Join(' ', sites.Select(site => $"{site.Position}:{site.Methylated}/{site.Total}"));

    /// <summary>
    /// CpGs, one of which lies across the edge of a tile. A chromosome may be called as a column
    /// is.
    /// </summary>
    private static IEnumerable<Reads> Generate(Random random)
    {
        foreach (string chromosome in (string[])["2", "10", "X", "chr"])
        {
            long position = Tile.Length - 1;
            for (int left = 1 + random.Next(20); left > 0; left--)
            {
                int total = 1 + random.Next(random.Next(2) == 0 ? 5 : 400);
                yield return new Reads(chromosome, position, random.Next(total + 1), total);
                position += 2 + random.Next(1 << random.Next(28));
            }
        }
    }

    private static Writer Stranded(
        string key,
        Func<Cytosine, string> line,
        string? header = null
    ) => new(key, line, header) { HasStrands = true };

    private void AssertRefused(string table, string message) =>
        Assert.That(
            () => Load([Typed(table)], NewRun()),
            Throws
                .TypeOf<InvalidInputException>()
                .With.Message.Contains("table.tsv")
                .And.Message.Contains(message)
        );

    private sealed record Cytosine(string Chrom, long Pos, bool Reverse, int M, int N)
    {
        public int U => N - M;

        public double Percent => N == 0 ? 0 : 100.0 * M / N;

        public string Bed => $"{Chrom} {Pos - 1} {Pos}";

        public char Strand => Reverse ? '-' : '+';

        public char Base => Reverse ? 'G' : 'C';
    }

    private sealed record Writer(string Key, Func<Cytosine, string> Line, string? Header = null)
    {
        public bool HasStrands { get; init; }

        /// <summary>
        /// In random order, and with each site's reads split at random between any strands.
        /// </summary>
        public string Write(Reads[] sites, Random random)
        {
            Cytosine[] Split(Reads site)
            {
                int methylated = HasStrands ? random.Next(site.Methylated + 1) : 0;
                int total = HasStrands
                    ? methylated + random.Next(site.Total - site.Methylated + 1)
                    : 0;
                var forward = new Cytosine(
                    site.Chromosome,
                    site.Position,
                    false,
                    site.Methylated - methylated,
                    site.Total - total
                );
                return HasStrands
                    ? [forward, new(site.Chromosome, site.Position + 1, true, methylated, total)]
                    : [forward];
            }

            string[] lines = [.. sites.SelectMany(Split).Select(Line)];
            random.Shuffle(lines);
            string end = random.Next(2) == 0 ? "\n" : "\r\n";
            return string.Join(end, Header is null ? lines : [Header, .. lines])
                .Replace(' ', '\t')
                .Replace('~', ' ');
        }
    }
}
