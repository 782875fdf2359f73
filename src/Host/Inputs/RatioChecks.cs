using MathNet.Numerics.Statistics;

namespace GpuSelective.Host.Inputs;

/// <summary>Tells ratios from their logarithms by a column's values.</summary>
internal static class RatioChecks
{
    /// <summary>Fewer values could look like anything.</summary>
    private const int LeastValues = 4;

    // Most items of a full table have next to no effect, so the median ratio is close to 1.
    private const double LooseCentre = 3;
    private const double TightCentre = 1.25;

    /// <summary>Positive, on both sides of 1, and centred close to it.</summary>
    public static bool LookLikeRatios(double[] values) =>
        values.Length >= LeastValues
        && values.Min() is >= 0 and < 1
        && values.Max() > 1
        && IsNearOne(values, TightCentre);

    /// <summary>Whether values that are called ratios centre far from 1.</summary>
    public static bool AreOffCentre(double[] ratios) =>
        ratios.Length >= LeastValues && !IsNearOne(ratios, LooseCentre);

    /// <summary>
    /// Whether 95% limits lie evenly about the estimates' logarithms, and not about the estimates.
    /// It counts the rows in which those two midpoints are well apart.
    /// </summary>
    public static bool HaveRatioLimits(
        IEnumerable<(double Estimate, double Lower, double Upper)> rows
    )
    {
        // More than the rounding of numbers near 1 to two decimals.
        const double Apart = 0.02;
        int votes = 0;
        foreach ((double estimate, double lower, double upper) in rows)
        {
            if (lower <= 0 || estimate <= 0)
                return false;
            double arithmetic = (lower + upper) / 2;
            double geometric = Math.Sqrt(lower * upper);
            if (arithmetic - geometric > Apart * estimate)
                votes +=
                    Math.Abs(estimate - geometric) < Math.Abs(estimate - arithmetic) / 2 ? 1 : -1;
        }

        return votes > 0;
    }

    private static bool IsNearOne(double[] values, double factor) =>
        Math.Abs(Math.Log(values.Median())) < Math.Log(factor);
}
