using GpuSelective.Host.Reports;
using OxyPlot;

namespace GpuSelective.Host.Clusters;

/// <summary>The colour of each t: greys within the threshold, and ever deeper red or blue beyond it.</summary>
/// <param name="Threshold">Of |t|.</param>
/// <param name="Most">The |t| with the deepest colour.</param>
internal sealed record TColours(double Threshold, double Most)
{
    private static readonly OxyColor[] s_positive =
    [
        OxyColor.FromRgb(0xFD, 0xC0, 0x6A),
        Chart.Red,
        OxyColor.FromRgb(0x6B, 0x1D, 0x00),
    ];
    private static readonly OxyColor[] s_negative =
    [
        OxyColor.FromRgb(0x9E, 0xD5, 0xF5),
        Chart.Blue,
        OxyColor.FromRgb(0x00, 0x26, 0x52),
    ];

    public OxyColor Of(double t)
    {
        double size = Math.Abs(t);
        if (size <= Threshold)
            return OxyColor.Interpolate(Chart.Faint, Chart.Grey, size / Threshold * 0.6);
        OxyColor[] ramp = t > 0 ? s_positive : s_negative;
        double along = 2 * Math.Min(1, (size - Threshold) / (Most - Threshold));
        return along < 1
            ? OxyColor.Interpolate(ramp[0], ramp[1], along)
            : OxyColor.Interpolate(ramp[1], ramp[2], along - 1);
    }
}
