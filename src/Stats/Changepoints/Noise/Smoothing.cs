namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Moving summaries of a series. A window near an end keeps its width and shifts inwards.
/// </summary>
internal static class Smoothing
{
    /// <summary>The median of the window about each point, within its chromosome.</summary>
    public static double[] RunningMedian(Series series, int width)
    {
        var medians = new double[series.Count];
        foreach (Stretch chromosome in series.Chromosomes)
        {
            Range range = chromosome.Start..chromosome.End;
            RunningMedian(series.Values.AsSpan(range), medians.AsSpan(range), width);
        }

        return medians;
    }

    /// <summary>
    /// The mean of the window about each point. Windows run on across chromosomes.
    /// </summary>
    public static double[] RunningMean(double[] values, int width) =>
        RunningMean(values, width, new double[values.Length]);

    /// <summary>The same into an array of their length, which is returned.</summary>
    public static double[] RunningMean(double[] values, int width, double[] means)
    {
        width = Math.Min(width, values.Length);
        double sum = 0;
        for (int i = 0; i < width; i++)
            sum += values[i];
        int first = 0;
        for (int i = 0; i < means.Length; i++)
        {
            if (i - first > width / 2 && first + width < values.Length)
            {
                sum += values[first + width] - values[first];
                first++;
            }

            means[i] = sum / width;
        }

        return means;
    }

    private static void RunningMedian(ReadOnlySpan<double> values, Span<double> medians, int width)
    {
        width = Math.Min(width, values.Length);
        var sorted = new double[width];
        for (int i = 0; i < width; i++)
            Insert(sorted.AsSpan(0, i + 1), i, values[i]);
        int first = 0;
        for (int i = 0; i < medians.Length; i++)
        {
            if (i - first > width / 2 && first + width < values.Length)
            {
                Replace(sorted, values[first], values[first + width]);
                first++;
            }

            medians[i] = (sorted[(width - 1) / 2] + sorted[width / 2]) / 2;
        }
    }

    private static void Replace(Span<double> sorted, double leaving, double entering)
    {
        int place = 0;
        while (sorted[place] < leaving)
            place++;
        Insert(sorted, place, entering);
    }

    /// <summary>Puts a value in order, starting from a place that is free.</summary>
    private static void Insert(Span<double> sorted, int place, double entering)
    {
        for (; place + 1 < sorted.Length && sorted[place + 1] < entering; place++)
            sorted[place] = sorted[place + 1];
        for (; place > 0 && sorted[place - 1] > entering; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = entering;
    }
}
