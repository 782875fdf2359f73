namespace GpuSelective.Host.Formats;

/// <summary>Copy-number profiles. docs/files.md lists them.</summary>
internal static class CopyNumberFormats
{
    /// <summary>
    /// Numbers that describe a bin, and so are not samples unless --only asks for them.
    /// </summary>
    public const string Annotation =
        PlaceNames.Annotation
        + "|gc|gc_content|percent_gc|mappability|map|blacklist|"
        + "bases|length|size|coverage|reads|residual|valid|use"
        + "|depth|weight|copy_number|cn|call|median_ratio|seg.mean|"
        + "p_value|*baf|*B Allele Freq|*B Allele Frequency";

    private const string GiveBins =
        "Give the file of bins that it was made from, or give this to gpusel recurrent";

    public static Format Cnvkit { get; } =
        new("cnvkit", "CNVkit's bins")
        {
            Marks = [PlaceNames.Chromosome, "start", "end", "log2"],
            FirstBase = 0,
            [Role.Position] = "start",
            [Role.End] = "end",
            [Role.Value] = "log2",
            [Role.Gene] = "gene",
            [Role.Depth] = "depth",
            [Role.Weight] = "weight",
        };

    public static Catalogue All { get; } =
        new(
            [
                new("cns", "a .cns file of segments")
                {
                    Marks = ["start", "end", "log2", "probes"],
                    Refusal = "Give the .cnr file of bins, or give this to gpusel recurrent",
                },
                new("seg", "a file of segments")
                {
                    Marks =
                    [
                        "seg.mean|Segment_Mean|MEAN_LOG2_COPY_RATIO|seg.median.logR",
                        "num.mark|Num_Probes|NUM_POINTS_COPY_RATIO|loc.start",
                    ],
                    Refusal = GiveBins,
                },
                new("gatk-counts", "GATK's read counts")
                {
                    Marks = ["CONTIG", "START", "END", "COUNT"],
                    Refusal = "Give the ratios that DenoiseReadCounts makes of them",
                },
                Cnvkit,
                new("gatk", "GATK's copy ratios")
                {
                    Marks = ["CONTIG", "START", "END", "LOG2_COPY_RATIO"],
                    SampleTag = "\tSM:",
                    [Role.Value] = "LOG2_COPY_RATIO",
                },
                new("ichorcna", "ichorCNA's corrected depths")
                {
                    Marks = ["chr", "start", "end", "log2_TNratio_corrected"],
                    [Role.Value] = "log2_TNratio_corrected",
                },
                new("ichorcna", "ichorCNA's called bins")
                {
                    Marks = ["chr", "start", "end", "*logR", "*event|*copy.number"],
                    SampleSuffix = "logR",
                },
                new("freec", "Control-FREEC's ratios")
                {
                    Marks = ["Chromosome", "Start", "Ratio", "MedianRatio|CopyNumber"],
                    Scale = Scale.Ratio,
                    MissingCode = -1,
                    BinsTile = true,
                    [Role.Value] = "Ratio",
                },
                new("cobalt", "COBALT's ratios")
                {
                    Marks = ["chromosome", "position", "tumorGCRatio", "referenceGCRatio"],
                    Scale = Scale.Ratio,
                    MissingCode = -1,
                    BinsTile = true,
                    [Role.Value] = "tumorGCRatio",
                },
                // A region's name may stand before its mean depth. That is 0 in the assembly's gaps.
                new("mosdepth", "mosdepth's regions")
                {
                    FileName = ".regions.bed",
                    Order = [Role.Chromosome, Role.Position, Role.End],
                    FirstBase = 0,
                    Scale = null,
                    HoldsDepths = true,
                    MissingCode = 0,
                },
                new("illumina", "an Illumina final report")
                {
                    Marks = ["Log R Ratio"],
                    Unmapped = "0",
                    [Role.Id] = "SNP Name|Name",
                    [Role.Sample] = "Sample ID|Sample Name|Sample Index",
                    [Role.Value] = "Log R Ratio",
                },
                new("penncnv", "a PennCNV signal file or Illumina's full data table")
                {
                    Marks = ["*Log R Ratio"],
                    SampleSuffix = "Log R Ratio",
                    Unmapped = "0",
                },
                // QDNAseq can be told to leave out the logarithm, and other programs' IGV files
                // count from 0.
                new("qdnaseq", "QDNAseq's bins")
                {
                    Marks = ["chromosome", "start", "end", "feature"],
                    Scale = null,
                    FirstBase = null,
                    [Role.Id] = "feature",
                },
                // ASCAT's B-allele file has the same layout, and only its values tell.
                new("ascat", "ASCAT's LogR layout")
                {
                    Marks = [Format.RowNames, "Chr|chrs", "Position|pos"],
                    Scale = null,
                    [Role.Chromosome] = "Chr|chrs",
                },
            ],
            new("table", "a table of no known format")
            {
                Scale = null,
                FirstBase = null,
                [Role.Chromosome] = PlaceNames.Chromosome,
                [Role.Position] = PlaceNames.Position,
                [Role.End] = PlaceNames.End,
                [Role.Id] = PlaceNames.Probe,
                [Role.Sample] = "sample|sample_id|sample_name",
                [Role.Depth] = "depth",
                [Role.Weight] = "weight",
            }
        );
}
