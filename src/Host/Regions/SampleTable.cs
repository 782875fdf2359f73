using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>samples.tsv: each sample's checks and components.</summary>
internal static class SampleTable
{
    public const string Header = "sample\tlevel\tmissing\tmean\tdistance\t";

    public static Column[] Columns(StudyChecks checks, Comparison comparison)
    {
        IReadOnlyList<SampleCheck> samples = checks.Samples;
        return
        [
            Column.Text("sample", i => comparison.Samples[i].Name),
            Column.Text("level", i => comparison.Labels?[i]),
            Column.Number("missing", i => samples[i].Missing),
            Column.Number("mean", i => samples[i].Mean),
            Column.Number("distance", i => samples[i].Distance),
            Column.Flag("outlier", i => samples[i].IsOutlier),
            Column.Text("duplicate_of", i =>
                samples[i].DuplicateOf is { } other ? comparison.Samples[other].Name : null
            ),
            .. checks.ComponentShares.Select(
                (_, k) => Column.Number($"pc{k + 1}", i => samples[i].Components[k])
            ),
            .. Enumerable
                .Range(0, checks.HiddenFactors)
                .Select(k => Column.Number($"hidden{k + 1}", i => samples[i].HiddenFactors[k])),
        ];
    }
}
