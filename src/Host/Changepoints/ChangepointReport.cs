using GpuSelective.Host.Commands;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>The sections and the words of report.html.</summary>
internal sealed class ChangepointReport(ChangepointJob job, string summary, RunContext run)
{
    private const string Hint = "Search samples, genes or a locus such as chr9:21-23Mb";

    private const int MostFrequencies = 10_000;

    private readonly string _level = Report.Percent(job.Options.Level);

    private readonly Report _report = new(
        "Copy-number changepoints",
        job.Name,
        $"Method: {job.Analysis.Phrase}.",
        summary,
        run
    );

    /// <param name="profiles">The samples to draw.</param>
    /// <param name="frequencies">A cohort's calls along the genome.</param>
    public ChangepointReport Profiles(ProfileData profiles, IReadOnlyList<CallCount> frequencies)
    {
        var counts = run.Record.Counts;
        string which =
            profiles.Count < job.Samples.Count
                ? $"The first {profiles.Count} samples are drawn with their points, and the others as segments. "
                : "";
        _report
            .Facts(
                Report.Fact(counts["samples"], "sample[|s]"),
                Report.Fact(job.Samples.Max(sample => sample.Bins.Rows), "position[|s]"),
                Report.Fact(counts["changepoints"], "changepoint[|s] found"),
                Report.Fact(counts["changepoints_significant"], "significant"),
                Report.Fact(counts["segments_gained"], "segment[|s] gained"),
                Report.Fact(counts["segments_lost"], "segment[|s] lost")
            )
            .Section(
                "Profiles",
                $"{which}Click a figure to zoom in. The dashed line is the sample's baseline. The page's address keeps the view, so it can be shared."
            )
            .Genes(profiles.Genes, profiles.ChromosomeNames)
            .Explorer(
                "profiles.js",
                (json, _) => profiles.Write(json, frequencies),
                "scale.js",
                "frequencies.js"
            );
        return this;
    }

    /// <summary>Nothing for one sample.</summary>
    public ChangepointReport Frequencies(IReadOnlyList<CallCount> counts)
    {
        int[] changed =
        [
            .. Enumerable
                .Range(0, counts.Count)
                .Where(i => counts[i].Gains + counts[i].Losses > 0)
                .OrderByDescending(i => Math.Max(counts[i].Gains, counts[i].Losses)),
        ];
        if (changed.Length == 0)
            return this;
        _report
            .Section(
                "Frequencies",
                "Stretches that any sample gained or lost, the most frequent first. They are counts, not tests: gpusel recurrent says which recur beyond chance."
            )
            .Table(
                "frequencies",
                "Search genes or a locus such as chr9:21-23Mb",
                ReportColumn.Choose(
                    ChangepointColumns.Frequencies(counts, job.HasChromosomes),
                    ("chrom", "The chromosome."),
                    ("start", "Where the stretch starts. No sample's call changes within it."),
                    ("end", "Where it ends."),
                    ("samples", "The samples with data there."),
                    ("gains", "Those called gained."),
                    ("losses", "Those called lost."),
                    ("gain_frequency", "The share gained."),
                    ("loss_frequency", "The share lost.")
                ),
                [.. changed.Take(MostFrequencies)],
                changed.Length
            );
        return this;
    }

    /// <param name="rows">The largest segments, in order.</param>
    /// <param name="total">How many there are in all.</param>
    public ChangepointReport Segments(List<SegmentRow> rows, long total)
    {
        List<Column> columns = SegmentFiles.Calls(rows);
        if (job.Genes is not null)
            columns.Add(Column.Text("genes", i => rows[i].FirstGenes));
        _report
            .Section(
                "Segments",
                $"Gains and losses first, by their size. Limits are of {_level} intervals. Click a row to zoom to it. segments.tsv has every segment and gene."
            )
            .Table(
                "segments",
                Hint,
                ReportColumn.Choose(
                    columns,
                    ("sample", "The sample."),
                    ("chrom", "The chromosome."),
                    ("start", "Where the segment starts."),
                    ("end", "Where it ends."),
                    ("call", "Whether it is surely above or below the sample's baseline."),
                    ("change", "Its mean less that baseline."),
                    ("mean", "Its mean log ratio."),
                    (
                        "lower",
                        $"The lower limit of the mean's {_level} interval, taking the segment's ends as given."
                    ),
                    ("upper", "The mean's upper limit."),
                    ("points", "How many probes or bins it holds."),
                    ("genes", "The genes in a gain or a loss.")
                ),
                [.. Enumerable.Range(0, rows.Count)],
                total
            );
        return this;
    }

    /// <param name="kept">The strongest changepoints, in order.</param>
    /// <param name="columns">Their columns.</param>
    public void Write(List<ChangepointRow> kept, List<Column> columns)
    {
        string which =
            run.Record.Counts["changepoints"] > kept.Count
                ? $"The {kept.Count:N0} strongest"
                : "Strongest first";
        _report
            .Section(
                "Changepoints",
                $"{which}. Limits are of {_level} intervals. changepoints.tsv has every column, in full precision."
            )
            .Table(
                "results",
                Hint,
                ReportColumn.Choose(
                    [
                        .. columns,
                        ReportColumn.FromLog10("p_value", i => kept[i].Jump.Log10P),
                        ReportColumn.P("p_adjusted", i => kept[i].Jump.AdjustedP),
                    ],
                    ("sample", "The sample."),
                    ("chrom", "The chromosome."),
                    ("pos", "The last position before the change."),
                    (
                        "pos_lower",
                        $"With {_level} confidence, the true break lies no earlier than this."
                    ),
                    ("pos_upper", "And no later than this."),
                    ("significant", "Whether it is kept, and so ends a segment."),
                    (
                        "effect",
                        "The jump to quote: the observed one, less the bias from having been picked."
                    ),
                    ("observed", "The jump in log ratio as measured."),
                    (
                        "estimate",
                        "The jump, as likely too high as too low given that it was picked."
                    ),
                    (
                        "lower",
                        $"The lower limit of its {_level} interval, given that it was picked."
                    ),
                    ("upper", "Its upper limit."),
                    (
                        "p_value",
                        "The chance of so large a jump at a place that was picked, had it none."
                    ),
                    (
                        "p_adjusted",
                        "The p-value for the whole sample. It can be far below p_value, as it also weighs the whole segment."
                    ),
                    ("contrast", "The name of a comparison that was given, not found."),
                    ("status", "ok, or a caveat, such as a tie between two places.")
                ),
                [.. Enumerable.Range(0, kept.Count)],
                run.Record.Counts["changepoints"]
            );
        AddJumps([.. kept.Select(row => row.Jump).Where(jump => jump.Effect is not null)]);
        _report.Write(job.Analysis.Methods, Papers.Changepoints);
    }

    private void AddJumps(Changepoint[] jumps)
    {
        if (jumps.Length == 0)
            return;
        _report
            .Section("Jumps")
            .Figure(
                "Observed against corrected jumps",
                $"With {_level} intervals given selection. They are very "
                    + "long where a jump was barely found, or two places fit it almost equally.",
                () => ChangepointCharts.Jumps(jumps)
            )
            .Figure(
                "P-values",
                "Given selection, changepoints with no jump have p-values spread evenly.",
                () => ChangepointCharts.PValues(jumps)
            );
    }
}
