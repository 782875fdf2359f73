namespace GpuSelective.Kernels.Voxels;

/// <summary>Voxels in a row whose t passes the threshold on one side.</summary>
/// <param name="End">The voxel after the last.</param>
/// <param name="Length">How many there are, with the sign of their t.</param>
/// <param name="Mass">The sum of |t| less the threshold.</param>
/// <param name="Excess">The sum of the refitted effects less the observed ones.</param>
/// <param name="PeakT">The greatest |t|.</param>
/// <param name="PeakExcess">The excess at that voxel.</param>
internal readonly record struct VoxelRun(
    int End,
    int Length,
    float Mass,
    float Excess = 0,
    float PeakT = 0,
    float PeakExcess = 0
)
{
    public int Voxels => Math.Abs(Length);

    public int First => End - Voxels;
}
