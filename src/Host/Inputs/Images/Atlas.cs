using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>An image of whole numbers that label regions. It may have any grid, in the space of the data.</summary>
internal sealed class Atlas
{
    private readonly string _path;
    private readonly NiftiImage _image;
    private readonly Dictionary<int, string> _names;

    public Atlas(string path, string? namesPath, RunContext run)
    {
        _path = path;
        _image = NiftiImage.ReadSingle(path, "atlas", run);
        InvalidInputException.Require(
            _image.Header.Grid.VoxelVolume > 0,
            $"{path}: the atlas's header gives its voxels no size"
        );
        HashSet<int> labels = Labels(_image.Values, path);
        _names = namesPath is null ? [] : AtlasNames.Read(namesPath, run);
        int[] unnamed =
        [
            .. labels.Where(label => label != 0 && !_names.ContainsKey(label)).Order(),
        ];
        if (namesPath is not null && unnamed.Length > 0)
            run.Warn(
                $"{namesPath} has no name for {Words.Counted(unnamed.Length, "label")} of {path}: {Words.List(unnamed.Select(label => $"{label}"))}. "
                    + "Check that it belongs to this atlas, and counts its labels from the same number"
            );
    }

    /// <summary>The region's name, or else its number. Null outside all regions.</summary>
    public string? RegionAt(double[] millimetres) =>
        _image.Header.Grid.VoxelAt(millimetres) is { } voxel
        && Label(_image.Values[voxel]) is var label and not 0
            ? _names.GetValueOrDefault(label) ?? $"{label}"
            : null;

    /// <summary>An atlas in another space would otherwise leave peaks unnamed in silence.</summary>
    public void WarnIfElsewhere(Grid grid, IReadOnlyList<int> voxels, RunContext run)
    {
        const int Looks = 200;
        int step = 1 + (voxels.Count / Looks);
        if (
            voxels
                .Where((_, v) => v % step == 0)
                .All(voxel => RegionAt(grid.Millimetres(voxel)) is null)
        )
            run.Warn(
                $"{_path}: the atlas's regions lie outside the images' mask, or nearly. Are both in one space, such as MNI?"
            );
    }

    /// <summary>Scaling may leave a label just off its whole number.</summary>
    private static int Label(double value) => double.IsNaN(value) ? 0 : (int)Math.Round(value);

    [MethodImpl(AggressiveOptimization)]
    private static HashSet<int> Labels(double[] values, string path)
    {
        const double Rounding = 0.01;
        HashSet<int> labels = [];
        double last = 0;
        foreach (double value in values)
        {
            if (value == last || double.IsNaN(value))
                continue;
            if (Math.Abs(value - Label(value)) > Rounding)
                throw new InvalidInputException(
                    $"{path}: an atlas holds whole numbers, but this has {value:G4}. Of a probabilistic atlas, give its maxprob image; resample one by nearest neighbour"
                );
            labels.Add(Label(last = value));
        }

        return labels;
    }
}
