using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Runs;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The limits and signs as images, on the input's grid.</summary>
internal static class SignMaps
{
    private const string Lower = "lower.nii.gz";
    private const string Upper = "upper.nii.gz";
    private const string Sign = "sign.nii.gz";

    public static IReadOnlyList<string> Files { get; } = [Lower, Upper, Sign];

    public static void Write(StatisticMap map, SignResults results, RunContext run)
    {
        // A limit of 0 is a result, so a voxel without limits has NaN.
        void WriteLimits(string name, string description, Func<int, double?> limit)
        {
            var values = new float[map.Header.Grid.Count];
            Array.Fill(values, float.NaN);
            foreach (int item in results.SelectedItems)
                values[map.Voxels[item]] = (float)limit(item)!.Value;
            using Stream file = run.CreateFile(name);
            new NiftiWriter(map.Header, description).Write(file, values);
        }

        WriteLimits(Lower, "gpusel: lower limits in standard errors, NaN unless selected", item =>
            results.Lower(item)
        );
        WriteLimits(Upper, "gpusel: upper limits in standard errors, NaN unless selected", item =>
            results.Upper(item)
        );

        var signs = new short[map.Header.Grid.Count];
        foreach (int item in results.SelectedItems)
            signs[map.Voxels[item]] = (short)results.Sign(item);
        using Stream file = run.CreateFile(Sign);
        new NiftiWriter(map.Header, "gpusel: signs, 0 unless selected").Write(file, signs);
    }
}
