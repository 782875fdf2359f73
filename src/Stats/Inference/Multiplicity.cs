using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Inference;

/// <summary>
/// Adjusted p-values, and the levels of intervals that control the false coverage rate.
/// </summary>
internal static class Multiplicity
{
    public static double[] Adjust(ReadOnlySpan<double> pValues, Correction correction)
    {
        int m = pValues.Length;
        double[] adjusted = [.. pValues];
        if (correction == Correction.Bonferroni)
            return Array.ConvertAll(adjusted, p => Math.Min(1, p * m));

        int[] order = Sorting.Order(pValues);
        double least = 1;
        double factor = m * (correction == Correction.By ? Harmonic(m) : 1);
        for (int rank = m; rank >= 1; rank--)
            adjusted[order[rank - 1]] = least = Math.Min(
                least,
                pValues[order[rank - 1]] * factor / rank
            );
        return adjusted;
    }

    /// <summary>
    /// The cut that raw p-values faced when <paramref name="selected"/> of m passed at rate q: R q
    /// / m for BH.
    /// </summary>
    public static double Cut(Correction correction, double q, long selected, long m) =>
        correction switch
        {
            Correction.Bh => q * selected / m,
            Correction.By => q * selected / (m * Harmonic(m)),
            _ => q / m,
        };

    /// <summary>1 + ½ + ... + 1/m. From 100 on, the asymptotic series is exact to float64.</summary>
    public static double Harmonic(long m) =>
        m < 100
            ? Enumerable.Range(1, (int)m).Sum(k => 1.0 / k)
            : Math.Log(m)
                + 0.57721566490153286
                + (0.5 / m)
                - (1 / (12.0 * m * m))
                + (1 / (120 * Math.Pow(m, 4)));
}
