using GpuSelective.Host.Commands;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>The sections and the words of the report of gpusel recurrent.</summary>
internal static class RecurrentReport
{
    private const string Hint = "Search genes or a locus such as chr9:21-23Mb";

    public static void Write(RecurrentResults results, string summary, RunContext run)
    {
        IReadOnlyList<Peak> peaks = results.Peaks!;
        var data = new CohortData(results);
        string level = Report.Percent(results.Options.Level);
        var report = new Report(
            "Recurrent gains and losses",
            results.Name,
            $"A gain or a loss is a log ratio more than {results.Options.MinChange} from its tumour's median.",
            summary,
            run
        );
        report
            .Facts(
                Report.Fact(results.Cohort.Samples.Count, "tumour[|s]"),
                Report.Fact(run.Record.Counts["rows"], "segment[|s]"),
                Report.Fact(peaks.Count(peak => peak.Kind == PeakKind.Focal), "focal peak[|s]"),
                Report.Fact(peaks.Count(peak => peak.Kind == PeakKind.Broad), "broad peak[|s]")
            )
            .Section(
                "The cohort",
                "Click a peak, here or in the table, to see the tumours that carry it."
            )
            .Genes(results.Genes, data.Chromosomes)
            .Explorer("recurrent.js", (json, _) => data.Write(json), "frequencies.js")
            .Section(
                "Peaks",
                $"Strongest first. Limits are of {level} intervals. peaks.tsv has every gene."
            )
            .Table("results", Hint, Peaks(results), [.. Enumerable.Range(0, peaks.Count)]);
        if (results is { Differences: { } differences, Groups: { } groups })
            report
                .Section(
                    "Differences between the groups",
                    $"The cases are {groups.Case}, and the controls {groups.Control}. Limits are of {level} intervals."
                )
                .Table(
                    "differences",
                    Hint,
                    Differences(results),
                    [.. Enumerable.Range(0, differences.Count)]
                );
        report.Write(results.Cohort.Methods, Papers.MinimumP);
    }

    private static ReportColumn[] Peaks(RecurrentResults results) =>
        ReportColumn.Choose(
            results
                .PeakColumns(SegmentGenes.Shortened)
                .Where(column => column.Name != "genes" || results.Genes is not null),
            ("kind", "Focal peaks are made of short events, and broad ones of any."),
            ("direction", "+ for gains, and - for losses."),
            ("chrom", "The chromosome."),
            ("start", "Where the stretch starts that is not clearly lower than the summit."),
            ("end", "Where it ends."),
            ("pos", "The summit."),
            ("genes", "The genes in that stretch, nearest to the summit first."),
            ("carriers", "The tumours with a gain, or a loss, at the summit."),
            ("support", "Those whose event is of the peak's kind, and belongs to no higher peak."),
            ("observed", "The carriers' share of the tumours."),
            ("frequency", "The share to quote: the observed one, corrected for this being a peak."),
            ("lower", $"The lower limit of its {Report.Percent(results.Options.Level)} interval."),
            ("upper", "Its upper limit."),
            ("fwer", "The chance of so strong a peak anywhere, if nothing recurred."),
            ("status", "ok, or that its carriers share both ends, as with an inherited variant.")
        );

    private static ReportColumn[] Differences(RecurrentResults results) =>
        ReportColumn.Choose(
            results
                .DifferenceColumns(SegmentGenes.Shortened)
                .Where(column => column.Name != "genes" || results.Genes is not null),
            ("direction", "+ for gains, and - for losses."),
            ("chrom", "The chromosome."),
            ("start", "Where the significant difference starts."),
            ("end", "Where it ends."),
            ("pos", "Where it is clearest."),
            ("genes", "Its genes, nearest to that place first."),
            ("case", "The share of cases that carry it there."),
            ("control", "The share of controls."),
            ("observed", "Cases less controls."),
            (
                "effect",
                "The difference to quote: the observed one, less some bias from having been picked."
            ),
            (
                "lower",
                $"The lower limit of a {Report.Percent(results.Options.Level)} interval that holds at all places at once."
            ),
            ("upper", "The upper limit."),
            ("fwer", "The chance of so clear a difference anywhere, were the groups alike.")
        );
}
