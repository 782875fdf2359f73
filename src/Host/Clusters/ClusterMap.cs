using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Clusters;

/// <summary>Clusters in the space of their image, numbered from 1: what tables and maps say of any clusters.</summary>
/// <param name="Header">The image's.</param>
/// <param name="Mask">Its voxels that were analysed.</param>
/// <param name="Clusters">Strongest first.</param>
internal sealed record ClusterMap(
    NiftiHeader Header,
    VoxelMask Mask,
    IReadOnlyList<Cluster> Clusters
)
{
    public const string LabelFile = "clusters.nii.gz";

    /// <summary>As in SPM's tables, a cluster has up to three peaks, at least 8 mm apart.</summary>
    private const int MostPeaks = 3;

    private const double PeakSpacing = 8;

    public Atlas? Atlas { get; init; }

    public Grid Grid => Header.Grid;

    public double[] Place(int voxel) => Grid.Millimetres(Mask.Voxels[voxel]);

    public string? Region(int voxel) => Atlas?.RegionAt(Place(voxel));

    /// <summary>cluster, direction, voxels and volume.</summary>
    public Column[] SizeColumns() =>
        [
            Column.Whole("cluster", c => c + 1),
            Column.Sign("direction", c => Clusters[c].Direction),
            Column.Whole("voxels", c => Clusters[c].Voxels.Count),
            Column.Number("volume", c => Clusters[c].Voxels.Count * Grid.VoxelVolume),
        ];

    /// <summary>x, y and z, of the voxel that each row has.</summary>
    public IEnumerable<Column> PlaceColumns(Func<int, int> voxel) =>
        "xyz".Select(
            (name, direction) => Column.Number($"{name}", row => Place(voxel(row))[direction])
        );

    /// <summary>A cluster's highest peaks that lie apart.</summary>
    public List<int> Peaks(int cluster)
    {
        static double Distance(double[] a, double[] b) =>
            double.Hypot(double.Hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
        List<int> chosen = [];
        foreach (int peak in Clusters[cluster].Peaks)
        {
            if (
                chosen.Count < MostPeaks
                && chosen.TrueForAll(other => Distance(Place(peak), Place(other)) >= PeakSpacing)
            )
                chosen.Add(peak);
        }

        return chosen;
    }

    /// <summary>Over the whole grid, each voxel's cluster or 0.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int[] Labels()
    {
        var labels = new int[Grid.Count];
        for (int c = 0; c < Clusters.Count; c++)
        {
            foreach (int voxel in Clusters[c].Voxels)
                labels[Mask.Voxels[voxel]] = c + 1;
        }

        return labels;
    }

    /// <summary>A value for each of the mask's voxels, over the whole grid.</summary>
    [MethodImpl(AggressiveOptimization)]
    public float[] OnGrid(Func<int, double> value, float outside)
    {
        var values = new float[Grid.Count];
        Array.Fill(values, outside);
        for (int voxel = 0; voxel < Mask.Voxels.Count; voxel++)
            values[Mask.Voxels[voxel]] = (float)value(voxel);
        return values;
    }

    public void WriteLabels(RunContext run)
    {
        using Stream file = run.CreateFile(LabelFile);
        new NiftiWriter(Header, "gpusel: each voxel's cluster, or 0").Write(file, Labels());
    }
}
