using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>A sample, and what was found in it.</summary>
internal sealed record SampleResult(
    TableKind Table,
    BinLayout Bins,
    Profile Profile,
    ChangepointResults Results
)
{
    public string Name => Profile.Name;

    public int Called(SegmentCall call) => Results.Segments.Count(segment => segment.Call == call);
}

/// <summary>A changepoint with its places, which outlives its sample's bins.</summary>
internal sealed record ChangepointRow(
    string Sample,
    string? Chromosome,
    long Position,
    long? Lower,
    long? Upper,
    Changepoint Jump
)
{
    public static ChangepointRow Of(SampleResult sample, Changepoint jump)
    {
        BinLayout bins = sample.Bins;
        long? Position(int? row) => row is null ? null : bins.End(row.Value);
        return new(
            sample.Name,
            bins.Chromosome(jump.Index),
            bins.End(jump.Index),
            Position(jump.IndexLower),
            Position(jump.IndexUpper),
            jump
        );
    }
}

/// <summary>The columns of changepoints.tsv, samples.tsv and frequencies.tsv.</summary>
internal static class ChangepointColumns
{
    public static List<Column> Changepoints(List<ChangepointRow> rows, bool withContrasts)
    {
        List<Column> columns =
        [
            Column.Text("sample", i => rows[i].Sample),
            Column.Text("chrom", i => rows[i].Chromosome),
            Column.Whole("pos", i => rows[i].Position),
            Column.Whole("row", i => rows[i].Jump.Index + 1),
            Column.Whole("step", i => rows[i].Jump.Step),
            Column.Sign("direction", i => rows[i].Jump.Direction),
            Column.Number("observed", i => rows[i].Jump.Observed),
            Column.Number("estimate", i => rows[i].Jump.Estimate),
            Column.Number("lower", i => rows[i].Jump.Lower),
            Column.Number("upper", i => rows[i].Jump.Upper),
            Column.Number("p_value", i => rows[i].Jump.PValue),
            Column.Number("log10_p", i => rows[i].Jump.Log10P),
            Column.Number("p_adjusted", i => rows[i].Jump.AdjustedP),
            Column.Flag("significant", i => rows[i].Jump.Significant),
            Column.Status(i => rows[i].Jump.Status),
        ];
        if (withContrasts)
            columns.Add(Column.Text("contrast", i => rows[i].Jump.Contrast));
        columns.Add(Column.Number("effect", i => rows[i].Jump.Effect));
        columns.Add(Column.Whole("pos_lower", i => rows[i].Lower));
        columns.Add(Column.Whole("pos_upper", i => rows[i].Upper));
        columns.Add(Column.Number("p_scan", i => rows[i].Jump.ScanP));
        return columns;
    }

    public static Column[] Sample(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        string? warnings = results.Warnings.Count == 0 ? null : string.Join("; ", results.Warnings);
        return
        [
            Column.Text("sample", _ => sample.Name),
            Column.Number("sigma", _ => results.Sigma),
            .. results.Counts.Select(count => Column.Whole(count.Key, _ => count.Value)),
            Column.Whole("changepoints", _ => results.Changepoints.Count),
            Column.Whole("significant", _ => results.Changepoints.Count(jump => jump.Significant)),
            Column.Text("warnings", _ => warnings),
            Column.Whole("values_clipped", _ => results.Clipped),
            Column.Number("waviness", _ => results.Waviness),
            Column.Number("baseline", _ => results.Baseline),
            Column.Whole("gains", _ => sample.Called(SegmentCall.Gain)),
            Column.Whole("losses", _ => sample.Called(SegmentCall.Loss)),
            Column.Text("sex", _ => results.Sex is { } sex ? Words.Underscored(sex) : null),
            Column.Number("x_baseline", _ => results.XBaseline),
            Column.Whole("values_masked", _ => results.Masked),
        ];
    }

    public static Column[] Frequencies(IReadOnlyList<CallCount> counts, bool hasChromosomes) =>
        [
            Column.Text("chrom", i => hasChromosomes ? counts[i].Chromosome : null),
            Column.Whole("start", i => counts[i].Start),
            Column.Whole("end", i => counts[i].End),
            Column.Whole("samples", i => counts[i].Samples),
            Column.Whole("gains", i => counts[i].Gains),
            Column.Whole("losses", i => counts[i].Losses),
            Column.Number("gain_frequency", i => (double)counts[i].Gains / counts[i].Samples),
            Column.Number("loss_frequency", i => (double)counts[i].Losses / counts[i].Samples),
        ];
}
