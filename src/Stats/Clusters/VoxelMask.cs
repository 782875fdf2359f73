using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// The voxels of a grid that are analysed. Everywhere else a voxel is named by its place in
/// <see cref="Voxels"/>.
/// </summary>
public sealed class VoxelMask
{
    /// <summary>Places, and their differences, must fit an int.</summary>
    private const int MostPlaces = 1 << 30;

    private readonly int[] _voxels;

    /// <summary>Checks and keeps a copy of the voxels.</summary>
    /// <param name="sizes">The grid's size along each of its three axes.</param>
    /// <param name="voxels">Ascending, each as i + sizes[0] × (j + sizes[1] × k).</param>
    public VoxelMask(IReadOnlyList<int> sizes, IReadOnlyList<int> voxels)
    {
        InvalidInputException.Require(
            sizes is [> 0, > 0, > 0]
                && (sizes[0] + 1.0) * (sizes[1] + 1.0) * (sizes[2] + 1.0) <= MostPlaces,
            "a grid needs three positive sizes, and under a billion voxels"
        );
        InvalidInputException.Require(voxels.Count > 0, "the mask has no voxels");
        _voxels = [.. voxels];
        RowStride = sizes[0] + 1;
        SliceStride = RowStride * (sizes[1] + 1);
        Places = Place(_voxels, sizes[0], sizes[1], sizes[2]);
    }

    /// <summary>As they were given.</summary>
    public IReadOnlyList<int> Voxels => _voxels;

    internal int Count => _voxels.Length;

    /// <summary>
    /// Each voxel's index in a grid with an empty voxel after each row, and an empty row after each
    /// slice. There, neighbours always lie the same distance apart.
    /// </summary>
    internal int[] Places { get; }

    internal int RowStride { get; }

    internal int SliceStride { get; }

    /// <summary>Joins the neighbouring voxels of one sign whose values pass a threshold in size.</summary>
    /// <param name="values">One for each voxel. NaN does not pass.</param>
    /// <param name="threshold">Zero or more.</param>
    /// <param name="neighbours">6 for those that share a face, 18 with edges too, or 26 with corners too.</param>
    /// <returns>The clusters, greatest mass first.</returns>
    [MethodImpl(AggressiveOptimization)]
    public IReadOnlyList<Cluster> FindClusters(
        double[] values,
        double threshold,
        int neighbours = 6
    )
    {
        InvalidInputException.Require(
            values.Length == Count,
            $"there are {values.Length:N0} values for {Count:N0} voxels"
        );
        InvalidInputException.Require(threshold >= 0, "a cluster's threshold cannot be negative");
        var components = new Components(this, neighbours);
        for (int voxel = 0; voxel < values.Length; voxel++)
        {
            if (Math.Abs(values[voxel]) > threshold)
                components.Add(new VoxelRun(voxel + 1, Math.Sign(values[voxel]), Mass: 0));
        }

        List<int>[] members =
        [
            .. Enumerable.Range(0, components.Join()).Select(_ => new List<int>()),
        ];
        for (int r = 0; r < components.Runs.Length; r++)
            members[components.Of(r)].Add(components.Runs[r].First);
        Cluster[] clusters = Array.ConvertAll(members, voxels => new Cluster(
            this,
            voxels,
            values,
            threshold
        ));
        return [.. clusters.OrderByDescending(cluster => cluster.Mass)];
    }

    [MethodImpl(AggressiveOptimization)]
    private int[] Place(int[] voxels, int width, int height, int depth)
    {
        var places = new int[voxels.Length];
        for (int v = 0; v < voxels.Length; v++)
        {
            (int row, int i) = Math.DivRem(voxels[v], width);
            (int k, int j) = Math.DivRem(row, height);
            if (voxels[v] <= (v > 0 ? voxels[v - 1] : -1) || k >= depth)
                throw new InvalidInputException(
                    "a mask's voxels must ascend, and lie within its grid"
                );
            places[v] = i + (j * RowStride) + (k * SliceStride);
        }

        return places;
    }
}
