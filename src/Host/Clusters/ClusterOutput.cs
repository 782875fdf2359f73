using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>Writes the tables, the maps, the report and the end of the log.</summary>
internal sealed class ClusterOutput(ClusterStudy study, RunContext run)
{
    private const int LoggedRows = 10;
    private const string TFile = "t.nii.gz";
    private const string EffectFile = "effect.nii.gz";

    private static readonly string[] s_loggedColumns =
    [
        "cluster",
        "voxels",
        "x",
        "y",
        "z",
        "observed",
        "effect",
        "lower",
        "upper",
        "d",
    ];

    public static IReadOnlyList<string> Files { get; } =
    [
        "clusters.tsv",
        "findings.tsv",
        "peaks.tsv",
        "subjects.tsv",
        ClusterMap.LabelFile,
        TFile,
        EffectFile,
        "report.html",
    ];

    /// <param name="chosen">The one table to write where there is no folder.</param>
    public void Write(ClusterTable chosen)
    {
        int clusters = study.Results.Clusters.Count;
        Column[] columns = study.ClusterColumns();
        foreach (ClusterTable table in run.HasFolder ? Enum.GetValues<ClusterTable>() : [chosen])
        {
            (Column[] own, int rows) = table switch
            {
                ClusterTable.Clusters => (columns, clusters),
                ClusterTable.Findings => (columns, study.Findings),
                ClusterTable.Peaks => study.PeakTable(clusters),
                _ => study.SubjectTable(),
            };
            run.WriteMain($"{Words.Hyphenated(table)}.tsv", own, rows);
        }

        run.Count("clusters", clusters);
        run.Count("findings", study.Findings);
        string summary = Summary();
        if (run.HasFolder)
        {
            WriteMaps();
            ClusterReport.Write(study, summary, run);
        }

        run.Summarise($"\n{summary}");
        if (study.Findings == 0)
            return;
        string rate = study.Options.Fdr is null ? "fwer" : "fdr";
        IEnumerable<Column> logged = columns.Where(column =>
            s_loggedColumns.Contains(column.Name)
            || column.Name == rate
            || (column.Name == "region" && study.Map.Atlas is not null)
        );
        run.Summarise(
            TableWriter.Aligned(
                logged,
                [.. Enumerable.Range(0, Math.Min(LoggedRows, study.Findings))]
            )
        );
    }

    private void WriteMaps()
    {
        (ClusterMap map, ClusterResults results) = (study.Map, study.Results);
        map.WriteLabels(run);
        var t = new NiftiWriter(map.Header, "gpusel: t, 0 outside the mask")
        {
            Freedom = results.Df,
        };
        using (Stream file = run.CreateFile(TFile))
            t.Write(file, map.OnGrid(voxel => results.T[voxel], 0));

        // SPM's word for it, by which signs knows that this is no map of z or t.
        var effects = new NiftiWriter(
            map.Header,
            "Contrast estimates by gpusel, not corrected for selection"
        );
        using (Stream file = run.CreateFile(EffectFile))
            effects.Write(file, map.OnGrid(voxel => results.Effects[voxel], 0));
    }

    private string Summary()
    {
        IReadOnlyList<TestedCluster> clusters = study.Results.Clusters;
        string threshold = $"|t| > {study.Results.Threshold:0.00}";
        if (clusters.Count == 0)
            return $"No voxel has {threshold}, so there is no cluster. The greatest is {study.Results.T.Max(Math.Abs):0.00}. "
                + "A larger --voxel-p, chosen beforehand, suits effects that are weak and wide.";
        if (study.Findings == 0)
            return $"No cluster is a finding at {study.Rate}. Of {clusters.Count:N0} with {threshold}, the strongest has "
                + $"{Words.Counted(clusters[0].Cluster.Voxels.Count, "voxel")} and a rate of {(study.Options.Fdr is null ? clusters[0].Fwer : clusters[0].Fdr):G2}. "
                + "That does not show that there is no effect.";

        double[] losses =
        [
            .. clusters
                .Take(study.Findings)
                .Select(tested =>
                    100 * (1 - (tested.Finding!.Mean.Effect / tested.Finding.Mean.Observed))
                ),
        ];
        (string least, string most) = ($"{losses.Min():0}", $"{losses.Max():0}");
        return $"{study.Findings:N0} of {Words.Counted(clusters.Count, "cluster")} with {threshold} {(study.Findings == 1 ? "is a finding" : "are findings")} at {study.Rate}. "
            + $"Correcting for selection takes {(least == most ? least : $"{least} to {most}")}% off the raw mean{(study.Findings == 1 ? "" : "s")}.";
    }
}
