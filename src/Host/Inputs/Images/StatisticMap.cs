using System.Text.RegularExpressions;
using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>A map of z or t. Its items are the voxels inside its mask, in the file's order.</summary>
internal sealed partial class StatisticMap : IEffects
{
    // Noise has a median |z| of 0.67, and a map thresholded at any level one under 10.
    private const double LeastMedian = 0.05;
    private const double MostMedian = 10;

    private const string GiveScores =
        "Give the map of z or t, such as SPM's spmT or FSL's zstat. If this is one, give --df, or --df inf for z";

    private readonly double _freedom;
    private double[] _values;

    /// <param name="path">The map.</param>
    /// <param name="maskPath">An image that is 0 outside, if there is one.</param>
    /// <param name="volume">Which of several volumes to read, if the user says.</param>
    /// <param name="freedom">What the user says of the degrees of freedom: infinite for z.</param>
    /// <param name="run">Where to log.</param>
    public StatisticMap(
        string path,
        string? maskPath,
        string? volume,
        double? freedom,
        RunContext run
    )
    {
        Name = path;
        NiftiImage image = NiftiImage.Read(path, all => Volume.Choose(all, volume, path), run);
        (Header, Volume chosen, _values) = image;
        NiftiImage mask = maskPath is null ? image : NiftiImage.ReadSingle(maskPath, "mask", run);
        if (maskPath is not null)
            mask.RequireGridOf(maskPath, "mask", Header, Name);
        Voxels = mask.NonZero();
        InvalidInputException.Require(
            Voxels.Length > 0,
            $"{maskPath ?? path}: every voxel is 0 or NaN, so there is nothing to test"
        );
        _freedom = Freedom(chosen, freedom, run);

        string statistic = IsStudent ? $"t on {_freedom} degrees of freedom" : "z";
        Description = $"read as a NIfTI map of {statistic}, {Header.Grid} voxels";
        if (Header.Volumes > 1)
            Description += $", from volume {chosen.Number} {chosen.Label}".TrimEnd();
        run.Info($"{path}: {Description}");
        run.Record.Choices["statistic"] = statistic;
        run.Count("voxels", _values.Length);
        run.Count(
            "voxels_outside",
            _values.Length - Voxels.Length,
            maskPath is null
                ? "[voxel is|voxels are] 0 or NaN, and taken to lie outside the brain. --mask says which are inside"
                : "[voxel lies|voxels lie] outside the mask"
        );
        if (Voxels.Length > 1 && !Voxels.Any(voxel => _values[voxel] < 0))
            run.Warn(
                $"{path} has no negative value. The result is right only for a map of signed z or t, not of F, p or 1 - p"
            );
    }

    public string Name { get; }

    public NiftiHeader Header { get; }

    /// <summary>Each item's voxel, ascending.</summary>
    public int[] Voxels { get; }

    public EffectKind Kind => EffectKind.Score;

    public string Description { get; }

    public bool IsStudent => double.IsFinite(_freedom);

    public IReadOnlySet<int> Bounded { get; } = new HashSet<int>();

    public double[][] TakeNumbers(Execution execution)
    {
        const int VoxelsAtOnce = 4096;
        var scores = new double[Voxels.Length];
        execution.ForRanges(scores.Length, VoxelsAtOnce, (from, to) =>
        {
            for (int item = from; item < to; item++)
                scores[item] = Math.CopySign(
                    Scores.OfT(_values[Voxels[item]], _freedom),
                    _values[Voxels[item]]
                );
        });
        _values = [];
        return [scores, [.. Enumerable.Repeat(1.0, scores.Length)]];
    }

    public string Id(int item) => $"{Index(item, 0)}_{Index(item, 1)}_{Index(item, 2)}";

    public Column IdColumn() => Column.Text("id", Id);

    public IEnumerable<Column> PlaceColumns() =>
        [
            .. "ijk".Select((name, axis) => Column.Whole($"{name}", item => Index(item, axis))),
            .. "xyz".Select(
                (name, direction) =>
                    Column.Number($"{name}_mm", item =>
                        Header.Grid.Millimetres(Voxels[item], direction)
                    )
            ),
        ];

    public (string Chromosome, long Position)? Locus(int item) => null;

    /// <summary>SPM describes its maps as SPM{T_[29.0]} or SPM{F_[2.0,29.0]}.</summary>
    [GeneratedRegex(@"SPM\{([TF])_\[([0-9.]+)")]
    private static partial Regex SpmStatistic();

    /// <summary>And its maps of estimates as Contrast 1: faces, or as spm_spm:beta (0001).</summary>
    [GeneratedRegex(@"^((SPM )?contrast\b|spm_spm:)", RegexOptions.IgnoreCase)]
    private static partial Regex SpmEstimate();

    private int Index(int item, int axis) => Header.Grid.Index(Voxels[item], axis);

    private double Freedom(Volume volume, double? given, RunContext run)
    {
        Match spm = SpmStatistic().Match(Header.Description);
        bool isOther =
            volume.Intent is Volume.Unstated
                ? spm.Groups[1].Value == "F" || SpmEstimate().IsMatch(Header.Description)
                : volume.Intent is not (Volume.Student or Volume.Normal)
                    && spm.Groups[1].Value != "T";
        InvalidInputException.Require(
            given is not null || !isOther,
            $"{Name}: its header says that it holds something other than z or t, such as a contrast's estimates, F or p. {GiveScores}"
        );

        double? stated = volume.Intent == Volume.Normal ? double.PositiveInfinity : null;
        if (volume.Intent == Volume.Student && volume.Freedom >= 1)
            stated = volume.Freedom;
        else if (Numbers.TryParse(spm.Groups[2].Value, '.', out double described) && described >= 1)
            stated = described;

        if (given is { } freedom)
        {
            // Headers round degrees of freedom.
            if (stated is { } own && Math.Round(own) != Math.Round(freedom))
                run.Warn(
                    $"{Name}: --df {freedom} overrules its header, which says {(double.IsFinite(own) ? $"t on {own}" : "z")}"
                );
            return freedom;
        }

        InvalidInputException.Require(
            stated is not null || volume.Intent != Volume.Student,
            $"{Name}: this is a map of t, and its header lacks the degrees of freedom. Give --df"
        );
        if (stated is not null)
            return stated.Value;
        RequireSizeOfScores();
        run.Warn(
            $"{Name}: its header does not say whether it holds z or t, so it is read as z. A t read as z selects too much: give --df, or --df inf if it is z"
        );
        return double.PositiveInfinity;
    }

    /// <summary>Where nothing says what a map holds, its values may say that it is no z.</summary>
    private void RequireSizeOfScores()
    {
        const int MostLookedAt = 1000;
        double[] sizes =
        [
            .. Voxels
                .Where((_, item) => item % (1 + (Voxels.Length / MostLookedAt)) == 0)
                .Select(voxel => Math.Abs(_values[voxel]))
                .Where(size => size > 0)
                .Order(),
        ];
        double median = sizes.Length > 0 ? sizes[sizes.Length / 2] : 1;
        InvalidInputException.Require(
            median is >= LeastMedian and <= MostMedian,
            $"{Name}: its values are typically {median:G2} from 0, unlike those of z or t. {GiveScores}"
        );
    }
}
