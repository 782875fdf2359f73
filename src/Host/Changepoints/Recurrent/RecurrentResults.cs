using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

internal enum RecurrentTable
{
    Peaks,
    Differences,
    Genes,
    Arms,
}

/// <summary>What one run of gpusel recurrent found, and its columns.</summary>
/// <param name="Name">The input.</param>
/// <param name="Cohort">Its samples.</param>
/// <param name="Options">The settings.</param>
/// <param name="Genes">Null without --genes.</param>
/// <param name="Groups">Null without a sheet.</param>
/// <param name="Peaks">Null if no table needs them.</param>
/// <param name="Differences">Likewise.</param>
internal sealed record RecurrentResults(
    string Name,
    SegmentCohort Cohort,
    RecurrenceOptions Options,
    GeneIndex? Genes,
    TumourGroups? Groups,
    IReadOnlyList<Peak>? Peaks,
    IReadOnlyList<GroupDifference>? Differences
)
{
    /// <summary>The genes in a stretch, nearest to a position first.</summary>
    public string[] GenesIn(string chromosome, long start, long end, long position) =>
        [
            .. (Genes?.At(chromosome, start, end) ?? [])
                .Where(gene => gene.Start <= end && gene.End >= start)
                .OrderBy(gene => Math.Max(0, Math.Max(gene.Start - position, position - gene.End)))
                .Select(gene => gene.Name)
                .Distinct(),
        ];

    public string[] GenesIn(Peak peak) =>
        GenesIn(peak.Chromosome, peak.Start, peak.End, peak.Position);

    /// <param name="join">Makes a cell of a row's genes.</param>
    public Column[] PeakColumns(Func<string[], string?> join)
    {
        IReadOnlyList<Peak> rows = Peaks!;
        return
        [
            Column.Text("kind", i => Words.Underscored(rows[i].Kind)),
            Column.Sign("direction", i => rows[i].Direction),
            Column.Text("chrom", i => rows[i].Chromosome),
            Column.Whole("start", i => rows[i].Start),
            Column.Whole("end", i => rows[i].End),
            Column.Whole("pos", i => rows[i].Position),
            Column.Whole("carriers", i => rows[i].Carriers.Count),
            Column.Number("observed", i => rows[i].Observed),
            Column.Number("frequency", i => rows[i].Frequency),
            Column.Number("lower", i => rows[i].Lower),
            Column.Number("upper", i => rows[i].Upper),
            Column.Number("fwer", i => rows[i].Fwer),
            Column.Text("genes", i => join(GenesIn(rows[i]))),
            Column.Whole("samples", i => rows[i].Samples),
            Column.Whole("support", i => rows[i].Support),
            Column.Text("status", i => rows[i].MayBeGermline ? "may_be_germline" : "ok"),
        ];
    }

    /// <param name="join">Makes a cell of a row's genes.</param>
    public Column[] DifferenceColumns(Func<string[], string?> join)
    {
        IReadOnlyList<GroupDifference> rows = Differences!;
        return
        [
            Column.Sign("direction", i => rows[i].Direction),
            Column.Text("chrom", i => rows[i].Chromosome),
            Column.Whole("start", i => rows[i].Start),
            Column.Whole("end", i => rows[i].End),
            Column.Whole("pos", i => rows[i].Position),
            Column.Number("case", i => rows[i].Cases),
            Column.Number("control", i => rows[i].Controls),
            Column.Number("observed", i => rows[i].Observed),
            Column.Number("effect", i => rows[i].Effect),
            Column.Number("lower", i => rows[i].Lower),
            Column.Number("upper", i => rows[i].Upper),
            Column.Number("fwer", i => rows[i].Fwer),
            Column.Text("genes", i =>
                join(GenesIn(rows[i].Chromosome, rows[i].Start, rows[i].End, rows[i].Position))
            ),
        ];
    }
}
