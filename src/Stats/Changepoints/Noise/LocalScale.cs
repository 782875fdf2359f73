namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The size of noise along the genome, from squares of which a few are outliers or jumps.
/// </summary>
internal static class LocalScale
{
    /// <summary>Follows the slow changes, with a standard error of 14% of the variance.</summary>
    private const int WideWindow = 101;

    /// <summary>Follows a noisy patch of a dozen points.</summary>
    private const int NarrowWindow = 21;

    /// <summary>
    /// The narrow estimate is divided by this, so that chance raises fewer points above the wide
    /// one. More keeps the weights more even, and lets more noisy patches pass for events.
    /// </summary>
    private const double NarrowExcess = 1.1;

    /// <summary>A square counts as at most this many variances: 2.5 deviations.</summary>
    private const double Cap = 6.25;

    /// <summary>The mean of a standard normal's square, so capped.</summary>
    private const double CappedMean = 0.9776;

    /// <summary>
    /// Each pass lets a variance rise by up to the cap. Three reach a region 15 times as noisy.
    /// </summary>
    private const int WidePasses = 3;

    /// <summary>A patch rises more slowly, as only some of its window is wild.</summary>
    private const int NarrowPasses = 7;

    /// <summary>No stretch is trusted to have under this share of the usual variance.</summary>
    private const double Floor = 0.3;

    /// <summary>
    /// Variances from the wide window. The squares are in units of the usual variance.
    /// </summary>
    public static double[] Wide(double[] squares)
    {
        var usual = new double[squares.Length];
        Array.Fill(usual, 1);
        return Settle(squares, WideWindow, usual, WidePasses);
    }

    /// <summary>Variances from both windows.</summary>
    public static double[] Robust(double[] squares)
    {
        double[] wide = Wide(squares);
        return Combine(wide, Settle(squares, NarrowWindow, wide, NarrowPasses));
    }

    /// <summary>The same from squares that have no outliers left.</summary>
    public static double[] Plain(double[] squares) =>
        Combine(
            Smoothing.RunningMean(squares, WideWindow),
            Smoothing.RunningMean(squares, NarrowWindow)
        );

    private static double[] Combine(double[] wide, double[] narrow)
    {
        for (int i = 0; i < narrow.Length; i++)
            narrow[i] = Math.Max(Math.Max(wide[i], Floor), narrow[i] / NarrowExcess);
        return narrow;
    }

    private static double[] Settle(double[] squares, int width, double[] variances, int passes)
    {
        var capped = new double[squares.Length];
        var means = new double[squares.Length];
        for (int pass = 0; pass < passes; pass++)
        {
            for (int i = 0; i < capped.Length; i++)
                capped[i] = double.MinNative(squares[i], Cap * variances[i]) / CappedMean;
            variances = Smoothing.RunningMean(capped, width, means);
            for (int i = 0; i < variances.Length; i++)
                variances[i] = double.MaxNative(variances[i], Floor);
        }

        return variances;
    }
}
