namespace GpuSelective.Stats.Clusters;

/// <summary>
/// A value for each subject at each voxel of a mask. Derive from it to keep a large study outside
/// memory: an analysis holds some tens of megabytes of it at a time.
/// </summary>
public abstract class SubjectImages
{
    /// <summary>The voxels.</summary>
    public abstract VoxelMask Mask { get; }

    /// <summary>How many images there are.</summary>
    public abstract int Subjects { get; }

    /// <summary>Images held in memory.</summary>
    /// <param name="mask">The voxels.</param>
    /// <param name="images">For each subject, a value for each of those.</param>
    public static SubjectImages FromValues(VoxelMask mask, IReadOnlyList<float[]> images)
    {
        InvalidInputException.Require(
            images.All(image => image.Length == mask.Count),
            $"each image needs a value for each of the mask's {mask.Count:N0} voxels"
        );
        return new InMemory(mask, images);
    }

    /// <summary>Copies out consecutive voxels of one image. Called from several threads at once.</summary>
    public abstract void Read(int subject, int firstVoxel, Span<float> values);

    /// <summary>What messages call an image.</summary>
    public virtual string Name(int subject) => $"subject {subject + 1}";

    private sealed class InMemory(VoxelMask mask, IReadOnlyList<float[]> images) : SubjectImages
    {
        public override VoxelMask Mask => mask;

        public override int Subjects => images.Count;

        public override void Read(int subject, int firstVoxel, Span<float> values) =>
            images[subject].AsSpan(firstVoxel, values.Length).CopyTo(values);
    }
}
