using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>A segment with its place, which outlives its sample's bins.</summary>
/// <param name="Sample">Its sample.</param>
/// <param name="Chromosome">Null in a plain series.</param>
/// <param name="Start">Counted from 1.</param>
/// <param name="End">Inclusive.</param>
/// <param name="Segment">The segment.</param>
internal sealed record SegmentRow(
    string Sample,
    string? Chromosome,
    long Start,
    long End,
    Segment Segment
)
{
    /// <summary>The first of its genes, for the report.</summary>
    public string? FirstGenes { get; init; }

    public static SegmentRow Of(SampleResult sample, Segment segment) =>
        new(
            sample.Name,
            sample.Bins.Chromosome(segment.First),
            sample.Bins.Start(segment.First),
            sample.Bins.End(segment.Last),
            segment
        );
}

/// <summary>One sample's segments, in our format and in other tools'.</summary>
internal static class SegmentFiles
{
    public static List<Column> Calls(IReadOnlyList<SegmentRow> rows) =>
        [
            Column.Text("sample", i => rows[i].Sample),
            Column.Text("chrom", i => rows[i].Chromosome),
            Column.Whole("start", i => rows[i].Start),
            Column.Whole("end", i => rows[i].End),
            Column.Whole("points", i => rows[i].Segment.Points),
            Column.Number("mean", i => rows[i].Segment.Mean),
            Column.Number("lower", i => rows[i].Segment.Lower),
            Column.Number("upper", i => rows[i].Segment.Upper),
            Column.Number("change", i => rows[i].Segment.Change),
            Column.Text("call", i =>
                rows[i].Segment.Call is { } call ? Words.Underscored(call) : null
            ),
        ];

    /// <summary>For IGV, which plots the last column.</summary>
    public static Column[] Seg(IReadOnlyList<SegmentRow> rows) =>
        [
            Column.Text("ID", i => rows[i].Sample),
            Column.Text("chrom", i => rows[i].Chromosome),
            Column.Whole("loc.start", i => rows[i].Start),
            Column.Whole("loc.end", i => rows[i].End),
            Column.Whole("num.mark", i => rows[i].Segment.Points),
            Column.Number("seg.mean", i => rows[i].Segment.Mean),
        ];

    /// <summary>For CNVkit, whose starts count from 0.</summary>
    public static List<Column> Cns(SampleResult sample, IReadOnlyList<SegmentRow> rows)
    {
        int[] used = [.. sample.Results.Used];
        var bins = new int[rows.Count][];
        int first = 0;
        for (int i = 0; i < bins.Length; i++)
        {
            bins[i] = used[first..(first + rows[i].Segment.Points)];
            first += bins[i].Length;
        }

        BinQuality quality = sample.Profile.Bins!;
        List<Column> columns =
        [
            Column.Text("chromosome", i => rows[i].Chromosome),
            Column.Whole("start", i => rows[i].Start - 1),
            Column.Whole("end", i => rows[i].End),
            Column.Text("gene", i => GeneIndex.Join(bins[i].SelectMany(sample.Bins.Genes)) ?? "-"),
            Column.Number("log2", i => rows[i].Segment.Mean),
        ];
        if (quality.Depths is { } depths)
            columns.Add(Column.Number("depth", i => bins[i].Average(row => depths[row])));
        columns.Add(Column.Whole("probes", i => bins[i].Length));
        columns.Add(Column.Number("weight", i => bins[i].Sum(row => quality.Weights?[row] ?? 1)));
        return columns;
    }
}
