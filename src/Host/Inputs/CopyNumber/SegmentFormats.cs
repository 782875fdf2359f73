using GpuSelective.Host.Formats;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>Files of segments. docs/recurrent.md lists them.</summary>
internal static class SegmentFormats
{
    private const string Samples =
        "ID|sample|sample_id|sample_name|GDC_Aliquot|Tumor_Sample_Barcode";

    private const string Start = "loc.start|" + PlaceNames.Start;
    private const string End = "loc.end|" + PlaceNames.End;

    private const string Means =
        "seg.mean|Segment_Mean|MEAN_LOG2_COPY_RATIO|seg.median.logR|cnlr.median|log2|log2_ratio|log_ratio|mean";

    /// <summary>Its change allows for the sample's sex, which its mean does not.</summary>
    public static Format Own { get; } =
        new("gpusel", "the segments of gpusel changepoints")
        {
            Marks = ["sample", "points", "change", "call"],
            [Role.Sample] = "sample",
            [Role.Value] = "change",
        };

    public static Catalogue All { get; } =
        new(
            [
                Own,
                new("cns", "CNVkit's segments")
                {
                    Marks = ["chromosome", "start", "end", "gene", "log2"],
                    FirstBase = 0,
                    [Role.Sample] = Samples,
                    [Role.Value] = "log2",
                },
                new("gdc-ascat", "the GDC's allele-specific copy numbers")
                {
                    Marks = ["GDC_Aliquot", "Copy_Number", "Major_Copy_Number"],
                    Scale = Scale.Ratio,
                    [Role.Sample] = "GDC_Aliquot",
                    [Role.Value] = "Copy_Number",
                },
                new("seg", "GISTIC's six columns")
                {
                    Order =
                    [
                        Role.Sample,
                        Role.Chromosome,
                        Role.Position,
                        Role.End,
                        null,
                        Role.Value,
                    ],
                },
            ],
            new("table", "a table of segments")
            {
                Scale = null,
                [Role.Chromosome] = PlaceNames.Chromosome,
                [Role.Position] = Start,
                [Role.End] = End,
                [Role.Sample] = Samples,
                [Role.Value] = Means,
            }
        );
}
