using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>An egg-shaped mask, with smooth noise and blobs of effect inside it.</summary>
internal sealed class GeneratedBrain
{
    private const int Stream = 19;

    /// <summary>In cubic millimetres.</summary>
    private const double BrainVolume = 1.3e6;

    private const int Margin = 2;

    // Passes of a 1-2-1 filter along each axis, for widths of 2.4 and 4.7 voxels at half height.
    private const int NarrowPasses = 2;
    private const int WidePasses = 8;

    /// <summary>The deviation of the log of a subject's noise.</summary>
    private const double SubjectSpread = 0.25;

    private readonly long _seed;

    /// <param name="voxels">About how many the mask has.</param>
    /// <param name="seed">Of the noise.</param>
    public GeneratedBrain(int voxels, long seed)
    {
        _seed = seed;
        double[] shape = [1, 1.25, 0.9];
        double radius = Math.Cbrt(voxels * 3 / (4 * Math.PI * shape[0] * shape[1] * shape[2]));
        Sizes = Array.ConvertAll(shape, own => (2 * ((int)(own * radius) + Margin)) + 1);
        VoxelSize = Math.Max(0.5, Math.Round(2 * Math.Cbrt(BrainVolume / voxels)) / 2);
        bool IsInside(int voxel) =>
            Offsets(voxel)
                .Select((offset, axis) => Math.Pow(offset / (shape[axis] * radius), 2))
                .Sum() <= 1;
        Mask = new VoxelMask(Sizes, [.. Enumerable.Range(0, GridVoxels).Where(IsInside)]);
    }

    public int[] Sizes { get; }

    public int GridVoxels => Sizes[0] * Sizes[1] * Sizes[2];

    /// <summary>In millimetres.</summary>
    public double VoxelSize { get; }

    public VoxelMask Mask { get; }

    /// <summary>A voxel of the grid, counted from the middle along each axis.</summary>
    public int[] Offsets(int voxel) =>
        [
            (voxel % Sizes[0]) - (Sizes[0] / 2),
            (voxel / Sizes[0] % Sizes[1]) - (Sizes[1] / 2),
            (voxel / Sizes[0] / Sizes[1]) - (Sizes[2] / 2),
        ];

    /// <summary>
    /// One subject's, at the mask's voxels, with a deviation near 1. As in real scans, it is smooth at two
    /// scales, and some subjects are noisier than others.
    /// </summary>
    public float[] Noise(int subject)
    {
        const float WideWeight = 2;
        var random = new HostRandom(_seed, (uint)subject, Stream);
        var field = new float[GridVoxels];
        for (int voxel = 0; voxel < field.Length; voxel++)
            field[voxel] = (float)random.Uniform() - 0.5f;

        var noise = new float[Mask.Count];
        void Add(int passes, float weight)
        {
            field = Smoothed(field, passes);
            for (int v = 0; v < noise.Length; v++)
                noise[v] += weight * field[Mask.Voxels[v]];
        }

        Add(NarrowPasses, 1);
        Add(WidePasses - NarrowPasses, WideWeight);
        double scale =
            Math.Exp(SubjectSpread * random.Gaussian())
            / Math.Sqrt(noise.Average(x => (double)x * x));
        return Array.ConvertAll(noise, x => (float)(scale * x));
    }

    /// <summary>Three bells and three plateaus, of either sign and with radii of 1.5 to 3.5 voxels.</summary>
    /// <param name="least">The least height.</param>
    /// <param name="most">The greatest.</param>
    /// <param name="random">Places them.</param>
    public float[] Blobs(double least, double most, HostRandom random)
    {
        // Beyond this many squared radii a blob is cut to exactly 0.
        const double Reach = 5;
        var effect = new float[Mask.Count];
        foreach (int power in (int[])[1, 4, 1, 4, 1, 4])
        {
            int centre = Mask.Voxels[random.Index(Mask.Count)];
            double radius = double.Lerp(1.5, 3.5, random.Uniform());
            double height =
                (random.Uniform() < 0.5 ? -1 : 1) * double.Lerp(least, most, random.Uniform());
            for (int v = 0; v < effect.Length; v++)
            {
                double distance = SquaredDistance(Mask.Voxels[v], centre) / (radius * radius);
                if (distance < Reach && Math.Pow(distance, power) is var exponent and < Reach)
                    effect[v] += (float)(height * Math.Pow(0.5, exponent));
            }
        }

        return effect;
    }

    private int SquaredDistance(int a, int b)
    {
        int sum = 0;
        foreach (int size in Sizes)
        {
            sum += ((a % size) - (b % size)) * ((a % size) - (b % size));
            (a, b) = (a / size, b / size);
        }

        return sum;
    }

    /// <summary>The grid's ends join, so that the noise is alike everywhere.</summary>
    private float[] Smoothed(float[] field, int passes)
    {
        int count = field.Length;
        var next = new float[count];
        for (int pass = 0; pass < passes; pass++)
        {
            foreach (int stride in (int[])[1, Sizes[0], Sizes[0] * Sizes[1]])
            {
                for (int v = 0, before = count - stride, after = stride; v < count; v++)
                {
                    next[v] = 0.25f * (field[before] + (2 * field[v]) + field[after]);
                    before = before + 1 < count ? before + 1 : 0;
                    after = after + 1 < count ? after + 1 : 0;
                }

                (field, next) = (next, field);
            }
        }

        return field;
    }
}
