using GpuSelective.Host.Writing;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>One run's results, and their tables.</summary>
internal sealed record ClusterStudy(
    string Name,
    ImageDesign Design,
    ClusterOptions Options,
    ClusterResults Results,
    ClusterMap Map
)
{
    /// <summary>They are the first clusters.</summary>
    public int Findings { get; } = Results.Clusters.Count(tested => tested.Finding is not null);

    public string Rate =>
        Options.Fdr is { } fdr
            ? $"a false discovery rate of {fdr}"
            : $"a family-wise error rate of {Options.Fwer}";

    public Column[] ClusterColumns()
    {
        IReadOnlyList<TestedCluster> rows = Results.Clusters;
        int Peak(int c) => rows[c].Cluster.Peaks[0];
        return
        [
            .. Map.SizeColumns(),
            Column.Number("mass", c => rows[c].Cluster.Mass),
            .. Map.PlaceColumns(Peak),
            Column.Number("peak_t", c => Results.T[Peak(c)]),
            Column.Number("observed", c => rows[c].Observed),
            Column.Number("effect", c => rows[c].Finding?.Mean.Effect),
            Column.Number("lower", c => rows[c].Finding?.Mean.Lower),
            Column.Number("upper", c => rows[c].Finding?.Mean.Upper),
            Column.Number("d", c => rows[c].Finding?.D.Effect),
            Column.Number("d_lower", c => rows[c].Finding?.D.Lower),
            Column.Number("d_upper", c => rows[c].Finding?.D.Upper),
            Column.Number("peak_effect", c => rows[c].Finding?.Peak.Effect),
            Column.Number("fwer", c => rows[c].Fwer),
            Column.Number("fdr", c => rows[c].Fdr),
            Column.Flag("finding", c => c < Findings),
            Column.Number("peak_observed", c => Results.Effects[Peak(c)]),
            Column.Number("peak_lower", c => rows[c].Finding?.Peak.Lower),
            Column.Number("peak_upper", c => rows[c].Finding?.Peak.Upper),
            Column.Text("region", c => Map.Region(Peak(c))),
        ];
    }

    /// <summary>Of the first so many clusters.</summary>
    public (Column[] Columns, int Rows) PeakTable(int clusters)
    {
        List<PeakRow> rows = [];
        for (int c = 0; c < clusters; c++)
        {
            List<int> peaks = Map.Peaks(c);
            for (int p = 0; p < peaks.Count; p++)
                rows.Add(new PeakRow(c, p + 1, peaks[p]));
        }

        int Voxel(int row) => rows[row].Voxel;
        Column[] columns =
        [
            Column.Whole("cluster", row => rows[row].Cluster + 1),
            Column.Whole("peak", row => rows[row].Rank),
            Column.Sign("direction", row => Math.Sign(Results.T[Voxel(row)])),
            .. Map.PlaceColumns(Voxel),
            Column.Number("t", row => Results.T[Voxel(row)]),
            Column.Number("observed", row => Results.Effects[Voxel(row)]),
            Column.Flag("finding", row => rows[row].Cluster < Findings),
            Column.Text("region", row => Map.Region(Voxel(row))),
        ];
        return (columns, rows.Count);
    }

    /// <summary>Each image's mean over each finding.</summary>
    public (Column[] Columns, int Rows) SubjectTable()
    {
        int images = Design.Samples.Length;
        Column[] columns =
        [
            Column.Whole("cluster", row => (row / images) + 1),
            Column.Text("sample", row => Design.Samples[row % images].Name),
            Column.Text("level", row => Design.Labels?[row % images]),
            Column.Number("mean", row =>
                Results.Clusters[row / images].Finding!.SubjectMeans[row % images]
            ),
        ];
        return (columns, Findings * images);
    }

    private sealed record PeakRow(int Cluster, int Rank, int Voxel);
}
