using static GpuSelective.Host.Formats.CountRole;

namespace GpuSelective.Host.Formats;

/// <summary>
/// Read counts from bisulfite and nanopore sequencing. docs/counts.md lists them.
/// </summary>
internal static class CountFormats
{
    private const string Modbam2bedCodes = "5*C|5*U|6mA|5oxoG|Xao";

    private static readonly CountRole[] s_bed = [Chromosome, Position, End];
    private static readonly CountRole[] s_coverage = [.. s_bed, Percent, Methylated, Unmethylated];

    /// <summary>A strand, and then BED's three columns for display.</summary>
    private static readonly CountRole[] s_strand = [Strand, Unused, Unused, Unused];

    private static readonly CountRole[] s_modbam2bed =
    [
        .. s_bed,
        Code,
        Unused,
        .. s_strand,
        Unused,
        Unused,
        Unmethylated,
        Methylated,
    ];

    private static readonly CountRole[] s_biscuitContext =
    [
        .. s_bed,
        Strand,
        Context,
        Unused,
        Unused,
    ];

    /// <summary>The first that fits wins.</summary>
    public static CountFormat[] All { get; } =
    [
        new("dss", "DSS's input", [Chromosome, Position, Total, Methylated])
        {
            Names = ["chr|chrom", "pos", "N", "X"],
        },
        new("dss", "DSS's input", [Chromosome, Position, Total, Methylated]) { OnlyIfAsked = true },
        new("methylkit", "methylKit's input", [Chromosome, Position, Strand, Total, Percent])
        {
            Names = ["chr", "base", "strand", "coverage", "freqC"],
        },
        new(
            "methylkit",
            "methylKit's tabix file",
            [.. s_bed, Strand, Total, Methylated, Unmethylated]
        )
        {
            Spans = [0],
            MustAddUp = true,
        },
        new("methyldackel", "MethylDackel's bedGraph", s_coverage)
        {
            Preamble = "track",
            Spans = [1, 2, 3],
            FirstBase = 0,
        },
        new("bismark", "Bismark's coverage", s_coverage) { Spans = [0] },
        // From C to G, counted from 1. Only its six decimals tell it from the next.
        new("bismark", "Bismark's coverage of merged CpGs", s_coverage)
        {
            Spans = [1],
            Mark = (Percent, "*.??????"),
        },
        // Bismark with --zero_based, BISCUIT with -c, and MethylDackel without its first line.
        new("bed-counts", "coverage with BED's coordinates", s_coverage) { FirstBase = 0 },
        new(
            "cytosine-report",
            "Bismark's cytosine report",
            [Chromosome, Position, Strand, Methylated, Unmethylated, Context]
        )
        {
            Widths = [6, 7],
        },
        new("allc", "allc", [Chromosome, Position, Strand, Context, Methylated, Total])
        {
            Widths = [6, 7, 9],
        },
        new(
            "cgmap",
            "CGmap",
            [Chromosome, Strand, Position, Context, Unused, Unused, Methylated, Total]
        ),
        new(
            "modkit",
            "modkit's bedMethyl",
            [.. s_bed, Code, Unused, .. s_strand, Total, Unused, Methylated, Unused, OtherModified]
        )
        {
            Widths = [18],
            SpacedTail = true,
            FirstBase = 0,
        },
        new("modkit", "modkit's bedMethyl", [.. s_bed, Code, Unused, .. s_strand, Total, Percent])
        {
            Mark = (Code, "m|h|a|C|?,*"),
            FirstBase = 0,
        },
        new(
            "modbam2bed",
            "modbam2bed's bedMethyl",
            [.. s_modbam2bed, Unused, Unused, OtherModified]
        )
        {
            Mark = (Code, Modbam2bedCodes),
            FirstBase = 0,
        },
        new("modbam2bed", "modbam2bed's bedMethyl", s_modbam2bed)
        {
            Widths = [14, 15],
            Mark = (Code, Modbam2bedCodes),
            FirstBase = 0,
        },
        new(
            "modbam2bed",
            "modbam2bed's bedMethyl",
            [.. s_bed, Code, CalledPerMille, .. s_strand, Total, Percent]
        )
        {
            Mark = (Code, Modbam2bedCodes),
            FirstBase = 0,
        },
        // The reference's context, by which gemBS files a row, and then the sample's own.
        new(
            "gembs",
            "gemBS's bedMethyl",
            [.. s_bed, Unused, Unused, .. s_strand, Total, Percent, Context, Unused, Unused]
        )
        {
            FirstBase = 0,
        },
        new("encode", "ENCODE's bedMethyl", [.. s_bed, Unused, Unused, .. s_strand, Total, Percent])
        {
            Widths = [11, 14],
            FirstBase = 0,
        },
        // The score is a model's, and need not follow from the counts. Further scores come last.
        new(
            "pb-cpg-tools",
            "pb-CpG-tools' BED",
            [.. s_bed, Unused, Note, Total, Methylated, Unmethylated]
        )
        {
            Widths = [8, 9, 10],
            Mark = (Note, "Total|total|hap?"),
            FirstBase = 0,
        },
        new("wgbstools", "wgbstools' beta2bed", [.. s_bed, Methylated, Total])
        {
            Spans = [2],
            MustAddUp = true,
            FirstBase = 0,
        },
        Biscuit([.. s_bed, Fraction, Total]),
        Biscuit([.. s_bed, Fraction, Total, Note]),
        Biscuit([.. s_coverage, Note]),
        Biscuit([.. s_biscuitContext, Fraction, Total]),
        Biscuit([.. s_biscuitContext, Percent, Methylated, Unmethylated]),
        new("bedgraph", "a bedGraph of levels without read counts", [.. s_bed, Unused])
        {
            Refusal = "Give Bismark's .cov file, or MethylDackel's default output",
        },
    ];

    public static IEnumerable<string> Keys =>
        All.Where(format => format.Refusal is null).Select(format => format.Key).Distinct();

    private static CountFormat Biscuit(CountRole[] order) =>
        new("biscuit", "BISCUIT's BED", order) { FirstBase = 0 };
}
