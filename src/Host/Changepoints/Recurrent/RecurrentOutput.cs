using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>Writes the tables, the report and the end of the log.</summary>
internal sealed class RecurrentOutput(RecurrentResults results, RunContext run)
{
    private const int LoggedRows = 10;
    private const int LoggedGenes = 3;

    private static readonly string[] s_loggedColumns =
    [
        "kind",
        "direction",
        "chrom",
        "pos",
        "frequency",
        "lower",
        "upper",
        "fwer",
    ];

    /// <param name="chosen">The one table to write where there is no folder.</param>
    public void Write(RecurrentTable chosen)
    {
        bool Wanted(RecurrentTable table) => run.HasFolder || table == chosen;
        if (results.Peaks is { } peaks)
            run.WriteMain("peaks.tsv", results.PeakColumns(GeneIndex.Join), peaks.Count);
        if (results.Differences is { } differences)
            run.WriteMain(
                "differences.tsv",
                results.DifferenceColumns(GeneIndex.Join),
                differences.Count
            );
        if (Wanted(RecurrentTable.Genes) && results.Genes is { } genes)
            run.WriteMain("genes.tsv", file => GeneMatrix.Write(file, results.Cohort, genes, run));
        else if (run.HasFolder)
            run.Info(
                "With --genes, peaks get their genes, and genes.tsv calls each gene in each sample"
            );
        if (Wanted(RecurrentTable.Arms))
            WriteArms();

        string summary = Summary();
        if (run.HasFolder)
            RecurrentReport.Write(results, summary, run);
        if (summary.Length > 0)
            run.Summarise($"\n{summary}");
        if (results.Peaks is not { Count: > 0 and var count })
            return;
        IEnumerable<Column> logged = results
            .PeakColumns(names => GeneIndex.Join(names.Take(LoggedGenes)))
            .Where(column =>
                s_loggedColumns.Contains(column.Name)
                || (column.Name == "genes" && results.Genes is not null)
            );
        run.Summarise(
            TableWriter.Aligned(logged, [.. Enumerable.Range(0, Math.Min(LoggedRows, count))])
        );
    }

    private void WriteArms()
    {
        if (results.Cohort.Build is null)
        {
            const string Reason =
                "arms are not called, since the positions do not show whether they are of hg19 or hg38. If they are of either, give --build";
            InvalidInputException.Require(run.HasFolder, Reason);
            run.Warn(Reason);
            return;
        }

        ArmCall[] rows = [.. results.Cohort.Arms()];
        Column[] columns =
        [
            Column.Text("sample", i => rows[i].Sample),
            Column.Text("arm", i => rows[i].Arm),
            Column.Text("call", i => Words.Underscored(rows[i].Call)),
            Column.Number("change", i => rows[i].Change),
            Column.Number("gained", i => rows[i].Gained),
            Column.Number("lost", i => rows[i].Lost),
        ];
        run.WriteMain("arms.tsv", columns, rows.Length);
    }

    private string Summary()
    {
        List<string> sentences = [];
        string tumours = Words.Counted(results.Cohort.Samples.Count, "tumour");
        string rate = $"a family-wise error rate of {results.Options.Fwer}";
        if (results.Peaks is { } peaks)
        {
            int focal = peaks.Count(peak => peak.Kind == PeakKind.Focal);
            run.Count("peaks", peaks.Count);
            run.Count("peaks_focal", focal);
            run.Count("peaks_broad", peaks.Count - focal);
            sentences.Add(
                peaks.Count == 0
                    ? $"No gain or loss recurs on the autosomes of these {tumours} beyond chance, at {rate}. More tumours would show rarer ones."
                    : $"Found {Words.Counted(peaks.Count, "peak")} on the autosomes of {tumours}, at {rate}: {focal:N0} focal and {peaks.Count - focal:N0} broad."
            );
        }

        if (results is { Differences: { } differences, Groups: { } groups })
        {
            run.Count("differences", differences.Count);
            string where =
                differences.Count == 0
                    ? "nowhere beyond chance"
                    : $"at {Words.Counted(differences.Count, "place")}";
            sentences.Add(
                $"{Words.Quote(groups.Case)} and {Words.Quote(groups.Control)} differ {where}, at {rate}."
            );
        }

        return string.Join(' ', sentences);
    }
}
