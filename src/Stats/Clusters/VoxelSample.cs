using System.Buffers;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Clusters;

/// <summary>Evenly spaced voxels of every image, for what is estimated once from the whole brain.</summary>
internal sealed class VoxelSample : ISiteSource
{
    /// <summary>Images are smooth, so more voxels would say little more.</summary>
    private const int MostVoxels = 2000;

    /// <summary>Reads every image whole, and refuses one with a value that is not a number.</summary>
    public VoxelSample(SubjectImages images, Execution execution)
    {
        int voxels = images.Mask.Count;
        Count = Math.Min(voxels, MostVoxels);
        Images = execution.Map(images.Subjects, subject =>
        {
            float[] buffer = ArrayPool<float>.Shared.Rent(voxels);
            images.Read(subject, 0, buffer.AsSpan(0, voxels));
            double[]? sample = Thinned(buffer.AsSpan(0, voxels), Count);
            ArrayPool<float>.Shared.Return(buffer);
            return sample
                ?? throw new InvalidInputException(
                    $"{images.Name(subject)} has a missing or infinite value. Leave such voxels out of the mask"
                );
        });
    }

    public int Count { get; }

    /// <summary>By subject.</summary>
    public double[][] Images { get; }

    [MethodImpl(AggressiveOptimization)]
    public bool Read(int site, Span<double> values, Span<double> weights)
    {
        for (int subject = 0; subject < Images.Length; subject++)
            values[subject] = Images[subject][site];
        return true;
    }

    /// <summary>Null unless all values are finite.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[]? Thinned(ReadOnlySpan<float> values, int count)
    {
        foreach (float value in values)
        {
            if (!float.IsFinite(value))
                return null;
        }

        var sample = new double[count];
        for (int v = 0; v < count; v++)
            sample[v] = values[(int)((long)v * values.Length / count)];
        return sample;
    }
}
