namespace GpuSelective.Stats.Clusters;

/// <summary>Neighbouring voxels whose values pass a threshold on one side.</summary>
public sealed class Cluster
{
    private readonly int[] _voxels;

    [MethodImpl(AggressiveOptimization)]
    internal Cluster(VoxelMask mask, List<int> voxels, double[] values, double threshold)
    {
        _voxels = [.. voxels];
        Direction = Math.Sign(values[_voxels[0]]);
        var places = new int[_voxels.Length];
        var heights = new double[_voxels.Length];
        for (int v = 0; v < places.Length; v++)
        {
            places[v] = mask.Places[_voxels[v]];
            heights[v] = Math.Abs(values[_voxels[v]]);
            Mass += heights[v] - threshold;
        }

        List<int> peaks = [];
        for (int v = 0; v < places.Length; v++)
        {
            if (IsPeak(mask, places, heights, v))
                peaks.Add(_voxels[v]);
        }

        Peaks = [.. peaks.OrderByDescending(voxel => Math.Abs(values[voxel]))];
    }

    /// <summary>1 or -1.</summary>
    public int Direction { get; }

    /// <summary>Ascending places in <see cref="VoxelMask.Voxels"/>.</summary>
    public IReadOnlyList<int> Voxels => _voxels;

    /// <summary>The sum over its voxels of the value's size less the threshold.</summary>
    public double Mass { get; }

    /// <summary>Its voxels that are higher than all its others around them, the highest first.</summary>
    public IReadOnlyList<int> Peaks { get; }

    [MethodImpl(AggressiveOptimization)]
    internal double MeanOf(ReadOnlySpan<float> values)
    {
        double sum = 0;
        foreach (int voxel in _voxels)
            sum += values[voxel];
        return sum / _voxels.Length;
    }

    /// <summary>Of equal neighbours, the first counts as the higher.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool IsPeak(VoxelMask mask, int[] places, double[] heights, int voxel)
    {
        // Its own row comes first, as most voxels are beaten there.
        foreach (int slice in (ReadOnlySpan<int>)[0, -1, 1])
        {
            foreach (int row in (ReadOnlySpan<int>)[0, -1, 1])
            {
                int middle = places[voxel] + (slice * mask.SliceStride) + (row * mask.RowStride);
                int found = places.AsSpan().BinarySearch(middle - 1);
                for (
                    int other = found < 0 ? ~found : found;
                    other < places.Length && places[other] <= middle + 1;
                    other++
                )
                {
                    if (
                        heights[other] > heights[voxel]
                        || (heights[other] == heights[voxel] && other < voxel)
                    )
                        return false;
                }
            }
        }

        return true;
    }
}
