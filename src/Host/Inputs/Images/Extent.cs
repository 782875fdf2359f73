namespace GpuSelective.Host.Inputs.Images;

/// <summary>
/// The range of some voxels in one direction of space, along the grid's axis that is nearest to it.
/// Offsets in the three directions add up to a voxel.
/// </summary>
/// <param name="Axis">The grid's.</param>
/// <param name="First">The offset of its start, which is at the left, the back or the bottom.</param>
/// <param name="Stride">From one voxel to the next.</param>
/// <param name="Voxels">How many it spans.</param>
/// <param name="VoxelSize">In millimetres.</param>
internal readonly record struct Extent(
    int Axis,
    int First,
    int Stride,
    int Voxels,
    double VoxelSize
)
{
    // Directions of space.
    public const int Right = 0;
    public const int Front = 1;
    public const int Top = 2;

    public double Length => Voxels * VoxelSize;

    /// <summary>One for each direction.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static Extent[] Of(Grid grid, IReadOnlyList<int> voxels)
    {
        var extents = new Extent[3];
        List<int> free = [0, 1, 2];
        foreach (int direction in (int[])[Top, Right, Front])
        {
            int axis = free.MaxBy(axis => Math.Abs(grid.Step(direction, axis)));
            free.Remove(axis);
            (int low, int high) = (int.MaxValue, 0);
            for (int v = 0; v < voxels.Count; v++)
            {
                int index = grid.Index(voxels[v], axis);
                (low, high) = (Math.Min(low, index), Math.Max(high, index));
            }

            double step = grid.Step(direction, axis);
            extents[direction] = new Extent(
                axis,
                grid.Stride(axis) * (step < 0 ? high : low),
                grid.Stride(axis) * (step < 0 ? -1 : 1),
                high - low + 1,
                double.IsNormal(step) ? Math.Abs(step) : 1
            );
        }

        return extents;
    }

    /// <summary>The middle of one of so many equal parts.</summary>
    public int Offset(int part, int parts) =>
        First + (Stride * (int)((part + 0.5) * Voxels / parts));

    /// <summary>How many voxels from the start one lies.</summary>
    public int Steps(Grid grid, int voxel) =>
        ((grid.Index(voxel, Axis) * Math.Abs(Stride)) - First) / Stride;
}
