using System.Globalization;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// A threshold from the data's precision. It rests on the residuals alone, so no effect moves it.
/// </summary>
internal static class AutoThreshold
{
    /// <summary>
    /// A typical site's noise passes this many standard errors once in 370 times, so few regions are
    /// noise, and a smaller effect would seldom be a finding anyway.
    /// </summary>
    private const double Errors = 3;

    /// <summary>Ten points of methylation are worth a look however noisy the data are.</summary>
    private const double MostForBetas = 0.1;

    /// <param name="data">The sites.</param>
    /// <param name="smoothing">The width of the moving average that the threshold is applied to.</param>
    /// <returns>NaN if no site has any noise.</returns>
    public static double Of(RegionData data, int smoothing)
    {
        // The root of the sum of the squares of a triangle's weights, whose peak is k.
        double k = (smoothing / 2) + 1;
        double smoothed = Math.Sqrt(((2 * k * k) + 1) / (3 * k * k * k));
        double threshold = Rounded(Errors * smoothed * data.Survey.MedianError);
        return !data.Design.IsSlope && data.HoldsBetas
            ? Math.Min(threshold, MostForBetas)
            : threshold;
    }

    /// <summary>To two digits, so that the printed threshold is the one that was used.</summary>
    private static double Rounded(double value) =>
        double.Parse(
            value.ToString("G2", CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
}
