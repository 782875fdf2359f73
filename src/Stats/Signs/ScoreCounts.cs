namespace GpuSelective.Stats.Signs;

/// <summary>
/// A histogram of |z|, so that a fit to ten million items costs no more than one to a thousand.
/// </summary>
internal sealed class ScoreCounts
{
    /// <summary>Bins to a unit of z. Their width adds 1/30,000 to the variance.</summary>
    public const int PerUnit = 50;

    /// <summary>Past this the bins widen by 1% each.</summary>
    public const int EvenUpTo = 40;

    /// <summary>Larger scores count as this one, whose correction is a part in 10^8.</summary>
    public const double Largest = 1e4;

    private const int EvenBins = PerUnit * EvenUpTo;
    private const int PerLog = 100;

    private readonly int[] _counts = new int[Bin(Largest) + 1];

    /// <param name="scores">NaN is left out.</param>
    [MethodImpl(AggressiveOptimization)]
    public ScoreCounts(double[] scores)
    {
        int[] counts = _counts;
        foreach (double z in scores)
        {
            if (!double.IsNaN(z))
                counts[Bin(Math.Abs(z))]++;
        }

        Total = counts.Sum();
        Bins = counts.AsSpan().LastIndexOfAnyExcept(0) + 1;
    }

    public int Total { get; }

    /// <summary>Up to the last that holds an item.</summary>
    public int Bins { get; }

    public int this[int bin] => _counts[bin];

    [MethodImpl(AggressiveInlining)]
    public static int Bin(double size) =>
        size < EvenUpTo
            ? (int)(size * PerUnit)
            : EvenBins + (int)(PerLog * Math.Log(Math.Min(size, Largest) / EvenUpTo));

    /// <summary>A bin's lower edge, or with a half added its middle.</summary>
    public static double Size(double bin) =>
        bin < EvenBins ? bin / PerUnit : EvenUpTo * Math.Exp((bin - EvenBins) / PerLog);

    /// <summary>The |z| under which this share of the items lie. There must be an item.</summary>
    public double Quantile(double share)
    {
        double left = share * Total;
        int bin = 0;
        while (bin < Bins - 1 && _counts[bin] <= left)
            left -= _counts[bin++];
        return Size(bin + (left / _counts[bin]));
    }
}
