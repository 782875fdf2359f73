using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>Some samples under one name, as a plot draws them.</summary>
internal sealed record SampleGroup(string Name, int[] Samples);

/// <summary>What is estimated at each site, before any covariate.</summary>
/// <param name="Design">Its model.</param>
/// <param name="Description">It in words.</param>
/// <param name="Groups">The samples that bear on it, the reference first.</param>
internal sealed record Effect(Design Design, string Description, SampleGroup[] Groups)
{
    public static Effect Difference(string[] labels, string @case, string control)
    {
        bool[] isCase = Array.ConvertAll(labels, label => SheetColumn.Same(label, @case));
        return new(
            Design.TwoGroups(isCase),
            $"{@case} ({Words.Counted(isCase.Count(true), "sample")}) minus {control} ({isCase.Count(false):N0})",
            Sides(isCase, control, @case)
        );
    }

    public static Effect Mean(int samples) =>
        new(
            Design.OneSample(samples),
            $"the mean of {Words.Counted(samples, "sample")}, against 0",
            [new("all", [.. Enumerable.Range(0, samples)])]
        );

    public static Effect Slope(string name, double[] values)
    {
        double middle = values.Average();
        return new(
            Design.Numeric(values),
            $"the slope on {name}, in {values.Length:N0} samples",
            Sides(
                Array.ConvertAll(values, value => value > middle),
                $"{name} up to {middle:G3}",
                $"{name} above {middle:G3}"
            )
        );
    }

    /// <param name="labels">Each sample's level, in one spelling.</param>
    /// <param name="contrast">As the user wrote it.</param>
    public static Effect OfLevels(string[] labels, string contrast)
    {
        Dictionary<string, double> weights = ContrastText.Weights(
            contrast,
            [.. labels.Distinct().Order(StringComparer.OrdinalIgnoreCase)]
        );
        SampleGroup[] groups =
        [
            .. weights
                .OrderBy(level => level.Value)
                .Select(level => new SampleGroup(
                    level.Key,
                    [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] == level.Key)]
                )),
        ];
        string sizes = string.Join(
            ", ",
            groups.Select(group => $"{group.Samples.Length:N0} {group.Name}")
        );
        return new(
            Design.Contrast(labels, weights),
            $"the contrast {contrast.Trim()} ({sizes})",
            groups
        );
    }

    public static Effect OfColumns(
        (string Name, IReadOnlyList<double> Values)[] columns,
        string? contrast
    )
    {
        string[] names = Array.ConvertAll(columns, column => column.Name);
        InvalidInputException.Require(
            contrast is not null,
            $"--design needs --contrast: one of its columns, or a combination of them. They are {Words.List(names, 40)}"
        );
        InvalidInputException.Require(
            names.Distinct().Count() == names.Length,
            "two columns of --design have one name"
        );
        Design design = Design.Contrast(columns, ContrastText.Weights(contrast, names));
        design.Check();
        return new(
            design,
            $"the contrast {contrast.Trim()} in a design of {Words.Counted(names.Length, "column")} and {columns[0].Values.Count:N0} samples",
            Sides(
                [.. design.EffectWeights.Select(weight => weight > 0)],
                "lowering the contrast",
                "raising it"
            )
        );
    }

    private static SampleGroup[] Sides(bool[] isAbove, string below, string above)
    {
        ILookup<bool, int> sides = Enumerable
            .Range(0, isAbove.Length)
            .ToLookup(sample => isAbove[sample]);
        return [new(below, [.. sides[false]]), new(above, [.. sides[true]])];
    }
}
