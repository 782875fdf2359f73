using GpuSelective.Host.Clusters;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>A lone map's selected voxels, grouped with their neighbours. It has no subjects to relabel, so the groups have no rate.</summary>
internal sealed class MapClusters
{
    private const int MostListed = 2000;

    private const string Caution =
        "Clusters have no rate of their own: the rate is over voxels, and a small cluster may be false. gpusel clusters gives one, from the subjects' images.";

    private readonly ClusterMap _map;

    /// <summary>Zero unless selected.</summary>
    private readonly double[] _scores;

    public MapClusters(
        StatisticMap map,
        SignResults results,
        int neighbours,
        Atlas? atlas,
        RunContext run
    )
    {
        _scores = new double[results.Count];
        foreach (int item in results.SelectedItems)
            _scores[item] = results.Score(item);
        var mask = new VoxelMask(map.Header.Grid.Sizes, map.Voxels);
        _map = new ClusterMap(
            map.Header,
            mask,
            mask.FindClusters(_scores, threshold: 0, neighbours)
        )
        {
            Atlas = atlas,
        };
        atlas?.WarnIfElsewhere(map.Header.Grid, map.Voxels, run);
        run.Count("clusters", Count);
    }

    public int Count => _map.Clusters.Count;

    /// <summary>To follow the sentence on the selected voxels.</summary>
    public string Summary =>
        Count == 0 ? "" : $" They form {Words.Counted(Count, "cluster")}. {Caution}";

    public Column[] Columns()
    {
        int Peak(int c) => _map.Clusters[c].Peaks[0];
        return
        [
            .. _map.SizeColumns(),
            .. _map.PlaceColumns(Peak),
            Column.Number("peak_z", c => _scores[Peak(c)]),
            Column.Number("mean_z", c => _map.Clusters[c].Voxels.Average(voxel => _scores[voxel])),
            Column.Text("region", c => _map.Region(Peak(c))),
        ];
    }

    public void AddTo(Report report)
    {
        if (Count == 0)
            return;
        ReportColumn[] columns = ReportColumn.Choose(
            Columns().Where(column => column.Name != "region" || _map.Atlas is not null),
            ("cluster", "Its number, by the sum of its voxels' |z|."),
            ("region", "The atlas's name for its peak."),
            ("voxels", "How many it has."),
            ("volume", "In cubic millimetres."),
            ("x", "Its peak, in mm to the right."),
            ("y", "In mm to the front."),
            ("z", "In mm upwards."),
            ("peak_z", "The z there, which selection inflates."),
            ("mean_z", "Its voxels' mean z, which is inflated too.")
        );
        report
            .Section("Clusters of selected voxels", Caution)
            .Table(
                "clusters",
                "Search a region's name",
                columns,
                [.. Enumerable.Range(0, Math.Min(Count, MostListed))],
                Count
            );
    }
}
