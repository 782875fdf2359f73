using MathNet.Numerics.Statistics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// A series without its heavy tails, and with a weight for each point. Outliers are clipped towards
/// the local level, which leaves noise whose sums are nearly normal.
/// </summary>
/// <param name="Weighted">The clipped points that remain, with their weights.</param>
/// <param name="Deviation">That of a point of median weight, which is 1.</param>
/// <param name="Clipped">How many points were moved.</param>
internal sealed record PointNoise(Series Weighted, double Deviation, int Clipped)
{
    /// <summary>
    /// These keep the smallest weight well above the rounding in sums of millions.
    /// </summary>
    private const double LeastWeight = 1e-4,
        MostWeight = 1e2;

    public static PointNoise Of(
        Series series,
        BinQuality bins,
        bool clip,
        CancellationToken cancellation
    )
    {
        double[] medians = Smoothing.RunningMedian(series, LocalLevel.Window);
        cancellation.ThrowIfCancellationRequested();
        double[] classes = BinClasses.Deviations(
            series,
            series.Map(i => series.Values[i] - medians[i]),
            bins
        );
        double[] steps = series.Map(i => Step(series, classes, i));
        double usual = Differences.DeviationOf(Array.FindAll(steps, step => !double.IsNaN(step)));
        if (!(usual > 0))
            return new PointNoise(series, usual, Clipped: 0);

        cancellation.ThrowIfCancellationRequested();
        double[] units = Array.ConvertAll(classes, multiple => multiple * usual);
        var frame = NoiseFrame.Of(series, medians, units, LocalDeviations(steps, usual, units));
        cancellation.ThrowIfCancellationRequested();
        Clipping clipping = clip ? Clipping.Of(series, frame) : Clipping.None(series);
        cancellation.ThrowIfCancellationRequested();
        return Weigh(series, clipping, Variances(series, frame, clipping));
    }

    private static double Square(double x) => x * x;

    /// <summary>
    /// The standardised distance from the point before, or NaN at a chromosome's start.
    /// </summary>
    private static double Step(Series series, double[] units, int i)
    {
        int[] chromosome = series.Order.Chromosome;
        if (i == 0 || chromosome[series.Points[i]] != chromosome[series.Points[i - 1]])
            return double.NaN;
        return Math.Abs(series.Values[i] - series.Values[i - 1])
            / Math.Sqrt(Square(units[i]) + Square(units[i - 1]));
    }

    /// <summary>A first estimate, from steps alone, which needs no level.</summary>
    private static double[] LocalDeviations(double[] steps, double usual, double[] units)
    {
        double[] variances = LocalScale.Wide(
            Array.ConvertAll(steps, step => double.IsNaN(step) ? 1 : Square(step / usual))
        );
        for (int i = 0; i < variances.Length; i++)
            variances[i] = units[i] * Math.Sqrt(variances[i]);
        return variances;
    }

    private static double[] Variances(Series series, NoiseFrame frame, Clipping clipping)
    {
        double[] variances = LocalScale.Plain(frame.Squares(clipping.Values, clipping.Dropped));

        // Deep deletions are far noisier than their flanks, and would be cut into pieces.
        foreach (Stretch run in frame.Events.Real.Where(run => run.Length > 1))
        {
            double own = Enumerable
                .Range(run.Start + 1, run.Length - 1)
                .Average(i => Square(Step(series, frame.Units, i)));
            for (int i = run.Start; i < run.End; i++)
                variances[i] = Math.Max(variances[i], own);
        }

        return series.Map(i => variances[i] * Square(frame.Units[i]));
    }

    private static PointNoise Weigh(Series series, Clipping clipping, double[] variances)
    {
        double typical = ArrayStatistics.MedianInplace([.. variances]);
        Series weighted = series.With(
            clipping.Values,
            series.Map(i => Math.Clamp(typical / variances[i], LeastWeight, MostWeight))
        );
        if (clipping.Dropped.Contains(true))
            weighted = weighted.Where(i => !clipping.Dropped[i]);
        return new PointNoise(weighted, Math.Sqrt(typical), clipping.Moved);
    }
}
