using System.Buffers;
using System.Runtime.Intrinsics;
using GpuSelective.Kernels.Voxels;
using GpuSelective.Stats.Numerics;
using MathNet.Numerics.Distributions;
using static GpuSelective.Kernels.Voxels.VoxelLayout;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// The model's fit at every voxel. Images are read a band of voxels at a time, and a band is left in
/// the <see cref="Batch"/> for the kernel: its units less their covariates, scaled to length 1.
/// </summary>
internal sealed class VoxelFits
{
    /// <summary>A band's values take 32 MB.</summary>
    private const int BandValues = 1 << 23;

    /// <summary>A tile's values stay in a core's own cache, and make one chain's work in a launch.</summary>
    private const int TileValues = 1 << 18;

    private const int MostTileVoxels = 1024;

    /// <summary>Residuals under this share of the values' squares are float32's rounding of them.</summary>
    private const double Rounding = 1e-13;

    private readonly SubjectImages _images;
    private readonly Execution _execution;
    private readonly int _band;
    private readonly float[] _raw;
    private int _loaded = -1;

    /// <param name="images">The data.</param>
    /// <param name="model">What is fitted.</param>
    /// <param name="voxelP">The two-sided p-value of the threshold.</param>
    /// <param name="laneFloats">The batch's room for refits.</param>
    /// <param name="execution">The threads.</param>
    public VoxelFits(
        SubjectImages images,
        SubjectModel model,
        double voxelP,
        int laneFloats,
        Execution execution
    )
    {
        _images = images;
        _execution = execution;
        Model = model;
        Threshold = -StudentT.InvCDF(0, 1, model.Df, voxelP / 2);
        Tile = Math.Clamp(TileValues / images.Subjects / Width * Width, Width, MostTileVoxels);
        _band = Math.Min(Mask.Count, Tile * Math.Max(1, BandValues / images.Subjects / Tile));
        _raw = new float[checked(images.Subjects * _band)];
        Batch = new VoxelBatch(model.Parts.Length, _band, laneFloats, Threshold, model.Df);
        T = new double[Mask.Count];
        Effects = new float[Mask.Count];
        IsNoiseless = new bool[Mask.Count];
        for (int band = Bands - 1; band >= 0; band--)
            Load(band);
    }

    public SubjectModel Model { get; }

    public VoxelMask Mask => _images.Mask;

    /// <summary>Of |t|.</summary>
    public double Threshold { get; }

    public double[] T { get; }

    public float[] Effects { get; }

    public bool[] IsNoiseless { get; }

    public VoxelBatch Batch { get; }

    /// <summary>The voxels in a tile. A band is a whole number of tiles, but for the last.</summary>
    public int Tile { get; }

    public int Bands => (Mask.Count + _band - 1) / _band;

    /// <summary>Puts a band in the batch, unless it is there.</summary>
    public (int First, int Voxels) Load(int band)
    {
        int first = band * _band;
        int voxels = Math.Min(_band, Mask.Count - first);
        if (band == _loaded)
            return (first, voxels);

        _execution.For(_images.Subjects, subject =>
            _images.Read(subject, first, _raw.AsSpan(subject * _band, voxels))
        );
        _execution.ForRanges(voxels, Tile, (from, to) => Fit(first, from, to - from));
        _loaded = band;
        return (first, voxels);
    }

    /// <summary>Every step is a pass along the tile's voxels, a unit at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Fit(int band, int from, int voxels)
    {
        const int Sums = 4;
        int units = Model.Parts.Length;
        int width = VoxelBatch.Blocks(voxels) * Width;
        double[] buffer = ArrayPool<double>.Shared.Rent((units + Sums) * width);
        Array.Clear(buffer, 0, (units + Sums) * width);
        Span<double> Row(int row) => buffer.AsSpan(row * width, width);
        Span<double> along = Row(units);
        Span<double> total = Row(units + 1);
        Span<double> left = Row(units + 2);
        Span<double> spare = Row(units + 3);

        for (int unit = 0; unit < units; unit++)
        {
            foreach ((int subject, double weight) in Model.Parts[unit])
            {
                Vectors.WidenAndSum(_raw.AsSpan((subject * _band) + from, voxels), spare[..voxels]);
                Vectors.AddScaled(Row(unit), weight, spare);
                Vectors.AddProduct(total, weight * weight, spare, spare);
            }
        }

        foreach (double[] column in Model.Nuisance)
        {
            spare.Clear();
            for (int unit = 0; unit < units; unit++)
                Vectors.AddScaled(spare, column[unit], Row(unit));
            for (int unit = 0; unit < units; unit++)
                Vectors.AddScaled(Row(unit), -column[unit], spare);
        }

        for (int unit = 0; unit < units; unit++)
        {
            Vectors.AddScaled(along, Model.Direction[unit], Row(unit));
            Vectors.AddProduct(left, 1, Row(unit), Row(unit));
        }

        spare.Clear();
        for (int v = 0; v < voxels; v++)
            spare[v] = Record(band + from + v, from + v, along[v], left[v], total[v]);
        for (int v = 0; v < width; v += Width)
        {
            Span<float> block = Batch.BlockOf(from + v)[Block.Values..];
            var low = Vector256.Create<double>(spare[v..]);
            var high = Vector256.Create<double>(spare[(v + (Width / 2))..]);
            for (int unit = 0, at = v; unit < units; unit++, at += width)
                Vector256
                    .Narrow(
                        low * Vector256.Create(buffer, at),
                        high * Vector256.Create(buffer, at + (Width / 2))
                    )
                    .CopyTo(block[(unit * Width)..]);
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <returns>What the voxel's values are to be multiplied by. A voxel without noise never passes.</returns>
    [MethodImpl(AggressiveOptimization)]
    private double Record(int voxel, int inBand, double along, double left, double total)
    {
        double residual = left - (along * along);
        IsNoiseless[voxel] = residual <= Rounding * total;
        T[voxel] = IsNoiseless[voxel] ? 0 : along * Math.Sqrt(Model.Df / residual);
        Effects[voxel] = (float)(along * Model.EffectScale);

        int[] places = Mask.Places;
        Span<float> header = Batch.BlockOf(inBand)[(inBand % Width)..];
        header[Block.Joined] = voxel > 0 && places[voxel - 1] + 1 == places[voxel] ? 1 : 0;
        header[Block.Length] = (float)(Math.Sqrt(left) * Model.EffectScale);
        header[Block.Effect] = Effects[voxel];
        return IsNoiseless[voxel] ? 0 : 1 / Math.Sqrt(left);
    }
}
