using System.Buffers;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Scratch;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Clusters;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>
/// Subjects' images on one grid, in a temporary file, so that memory does not grow with their number.
/// Only a mask's voxels are kept.
/// </summary>
/// <param name="maskPath">An image that is 0 outside, if there is one.</param>
/// <param name="run">The run.</param>
internal sealed class ImageStore(string? maskPath, RunContext run) : IDisposable
{
    private readonly AppendFile _file = new();
    private readonly List<long> _offsets = [];
    private string _firstName = "";

    /// <summary>The grid's voxels that are stored.</summary>
    private int[] _stored = [];

    private float[] _values = [];

    /// <summary>The first image's, which results are written like.</summary>
    public NiftiHeader Header { get; private set; } = null!;

    public int Count => _offsets.Count;

    /// <param name="image">One volume.</param>
    /// <param name="name">Its file.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Add(NiftiImage image, string name)
    {
        if (Count == 0)
            Begin(image, name);
        else if (image.Header != Header)
            image.RequireGridOf(name, "image", Header, _firstName);
        InvalidInputException.Require(
            (Count + 1.0) * _values.Length * sizeof(float) <= run.MostBytes,
            $"{name}: the images expand past this server's limit of {run.MostBytes:N0} bytes. A mask would make them smaller"
        );

        // Inside a mask, what decodes to nearly 0 may be a measurement.
        double zero = maskPath is null ? image.Zero : 0;
        double[] values = image.Values;
        for (int v = 0; v < _stored.Length; v++)
            _values[v] = Math.Abs(values[_stored[v]]) <= zero ? 0 : (float)values[_stored[v]];
        _offsets.Add(_file.Append<float>(_values));
    }

    /// <summary>
    /// Some of the images, at the voxels where they all have a measurement. Without a mask, a voxel must also
    /// be other than 0 in over half of them.
    /// </summary>
    /// <param name="images">Counted as they were added.</param>
    /// <param name="names">What messages call each of those.</param>
    /// <param name="input">And what they call all.</param>
    public SubjectImages Select(int[] images, string[] names, string input)
    {
        var survey = new VoxelSurvey(_stored.Length);
        int[] gaps = Array.ConvertAll(images, image =>
        {
            run.Execution.Cancellation.ThrowIfCancellationRequested();
            _file.Read<float>(_values, _offsets[image]);
            return survey.Add(_values);
        });
        int[] kept = survey.Kept(maskPath is null ? (images.Length - 1) / 2 : images.Length);
        int worst = Array.IndexOf(gaps, gaps.Max());
        InvalidInputException.Require(
            kept.Length > 0,
            gaps[worst] > 0
                ? $"{input}: no voxel has a number in every image. {names[worst]} lacks the most, {gaps[worst]:N0} of {_stored.Length:N0}"
                : $"{input}: every voxel is 0 in some or most images, so there is nothing to test"
        );

        run.Count("voxels", kept.Length);
        run.Count(
            "voxels_outside",
            Header.Grid.Count - (maskPath is null ? kept.Length + survey.Dropouts : _stored.Length),
            maskPath is null
                ? "[voxel is|voxels are] NaN in some image or 0 in most, and taken to lie outside the brain. --mask says which are inside"
                : "[voxel lies|voxels lie] outside the mask"
        );

        // Without a mask, the background is NaN in every image alike.
        int lost = maskPath is null
            ? gaps[worst] - gaps.Min()
            : _stored.Length - kept.Length - survey.Dropouts;
        run.Count("voxels_missing", lost + survey.Dropouts);
        if (lost > (maskPath is null ? kept.Length / 10 : 0))
            run.Warn(
                $"{Words.Sentence(lost, "[voxel|voxels] of the brain [is|are]")} NaN or infinite in some image, and left out for all. "
                    + $"{names[worst]} lacks the most. If that hides a region of interest, leave that image out"
            );
        if (survey.Dropouts > 0)
            run.Warn(
                $"{Words.Sentence(survey.Dropouts, "[voxel is|voxels are]")} 0 in some image and far from 0 in the others. "
                    + "That is taken to mean no data, and such voxels are left out for all"
            );
        var mask = new VoxelMask(Header.Grid.Sizes, Array.ConvertAll(kept, v => _stored[v]));
        return new Selection(
            _file,
            mask,
            kept,
            Array.ConvertAll(images, image => _offsets[image]),
            names
        );
    }

    public void Dispose() => _file.Dispose();

    private void Begin(NiftiImage first, string name)
    {
        (Header, _firstName) = (first.Header, name);
        if (maskPath is null)
        {
            _stored = [.. Enumerable.Range(0, first.Values.Length)];
        }
        else
        {
            NiftiImage mask = NiftiImage.ReadSingle(maskPath, "mask", run);
            mask.RequireGridOf(maskPath, "mask", Header, name);
            _stored = mask.NonZero();
            InvalidInputException.Require(
                _stored.Length > 0,
                $"{maskPath}: every voxel is 0 or NaN, so there is nothing to test"
            );
        }

        _values = new float[_stored.Length];
    }

    private sealed class Selection(
        AppendFile file,
        VoxelMask mask,
        int[] kept,
        long[] offsets,
        string[] names
    ) : SubjectImages
    {
        public override VoxelMask Mask => mask;

        public override int Subjects => offsets.Length;

        public override string Name(int subject) => names[subject];

        [MethodImpl(AggressiveOptimization)]
        public override void Read(int subject, int firstVoxel, Span<float> values)
        {
            int first = kept[firstVoxel];
            int span = kept[firstVoxel + values.Length - 1] + 1 - first;
            long offset = offsets[subject] + ((long)first * sizeof(float));
            if (span == values.Length)
            {
                file.Read(values, offset);
                return;
            }

            float[] stored = ArrayPool<float>.Shared.Rent(span);
            file.Read(stored.AsSpan(0, span), offset);
            for (int v = 0; v < values.Length; v++)
                values[v] = stored[kept[firstVoxel + v] - first];
            ArrayPool<float>.Shared.Return(stored);
        }
    }
}
