namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The level that each point's noise is measured from: a running median. Where breaks follow each
/// other more closely than its window, a shorter one takes over, or the breaks would pass for
/// noise.
/// </summary>
internal static class LocalLevel
{
    /// <summary>
    /// The median follows events of over half this length. <see cref="ShortEvents"/> finds the
    /// rest.
    /// </summary>
    public const int Window = 25;

    /// <summary>This one follows segments of four points.</summary>
    private const int ShortWindow = 7;

    /// <summary>
    /// The points that vote on the choice. One short event, or one wild patch, is too few to carry
    /// it.
    /// </summary>
    private const int Voters = 201;

    /// <summary>
    /// The share of them by which the short window must win. Noise alone stays within a third of
    /// it.
    /// </summary>
    private const double Majority = 0.07;

    /// <summary>
    /// The levels, with a shorter median wherever the nearest neighbours predict the points better.
    /// </summary>
    /// <param name="series">The points.</param>
    /// <param name="medians">Their running median over <see cref="Window"/>.</param>
    /// <param name="deviations">Their local deviations.</param>
    public static double[] FollowingCrowdedBreaks(
        Series series,
        double[] medians,
        double[] deviations
    )
    {
        double[] levels = [.. medians];
        double[] values = series.Values;
        var votes = new double[values.Length];
        foreach (Stretch chromosome in series.Chromosomes)
        {
            for (int i = chromosome.Start + 2; i + 2 < chromosome.End; i++)
            {
                double gain =
                    Math.Abs(values[i] - levels[i])
                    - Math.Abs(values[i] - MedianOfNeighbours(values, i));
                if (Math.Abs(gain) > deviations[i])
                    votes[i] = Math.Sign(gain);
            }
        }

        // A short series has fewer voters, and needs as many votes.
        double least = Majority * Voters / Math.Min(Voters, votes.Length);
        double[] margins = Smoothing.RunningMean(votes, Voters);
        double[]? shorter = null;
        for (int i = 0; i < levels.Length; i++)
        {
            if (margins[i] < least)
                continue;
            shorter ??= Smoothing.RunningMedian(series, ShortWindow);
            levels[i] = shorter[i];
        }

        return levels;
    }

    /// <summary>The median of the two points on each side.</summary>
    private static double MedianOfNeighbours(double[] values, int i)
    {
        double low = double.MaxNative(
            double.MinNative(values[i - 2], values[i - 1]),
            double.MinNative(values[i + 1], values[i + 2])
        );
        double high = double.MinNative(
            double.MaxNative(values[i - 2], values[i - 1]),
            double.MaxNative(values[i + 1], values[i + 2])
        );
        return (low + high) / 2;
    }
}
