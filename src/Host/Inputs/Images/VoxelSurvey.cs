namespace GpuSelective.Host.Inputs.Images;

/// <summary>Which voxels have a value in every image.</summary>
/// <param name="voxels">How many an image has.</param>
internal sealed class VoxelSurvey(int voxels)
{
    /// <summary>Many tools write 0 for no data. A measurement would hardly lie this many deviations from the others.</summary>
    private const double MostDeviations = 5;

    private readonly int[] _zeros = new int[voxels];
    private readonly double[] _sums = new double[voxels];
    private readonly double[] _squares = new double[voxels];
    private int _images;

    /// <summary>After <see cref="Kept"/>, the voxels that were left out for a 0 that cannot be a measurement.</summary>
    public int Dropouts { get; private set; }

    /// <returns>How many of the image's values are not numbers.</returns>
    [MethodImpl(AggressiveOptimization)]
    public int Add(float[] image)
    {
        _images++;
        int gaps = 0;
        for (int v = 0; v < image.Length; v++)
        {
            double value = image[v];
            gaps += double.IsFinite(value) ? 0 : 1;
            _zeros[v] += value == 0 ? 1 : 0;
            _sums[v] += value;
            _squares[v] += value * value;
        }

        return gaps;
    }

    /// <summary>The voxels with a measurement in every image, and at most so many zeros.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int[] Kept(int mostZeros)
    {
        List<int> kept = [];
        Dropouts = 0;
        for (int v = 0; v < voxels; v++)
        {
            if (!double.IsFinite(_sums[v]) || _zeros[v] > mostZeros)
                continue;
            if (_zeros[v] > 0 && IsFarFromZero(v))
                Dropouts++;
            else
                kept.Add(v);
        }

        return [.. kept];
    }

    /// <summary>By the values other than 0, of which it takes three to tell.</summary>
    private bool IsFarFromZero(int voxel)
    {
        int count = _images - _zeros[voxel];
        double mean = _sums[voxel] / count;
        double variance = (_squares[voxel] - (count * mean * mean)) / (count - 1);
        return count > 2 && mean * mean > MostDeviations * MostDeviations * variance;
    }
}
