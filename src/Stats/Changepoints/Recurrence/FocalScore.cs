namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// How far a sample's gain stands above its own broad gains. Those are its opening: a running
/// minimum and then a running maximum, which removes just what is narrower than the window.
/// </summary>
internal static class FocalScore
{
    /// <summary>A fourfold change. One tumour's amplicon must not make a peak by itself.</summary>
    public const double Cap = 2;

    /// <summary>
    /// The excess is raised to this. At 1 a chance meeting of three deep events sets the bar, and at
    /// 0.5 the many shallow ones do. It was chosen on 105 melanomas, between those two.
    /// </summary>
    public const double Power = 0.75;

    /// <summary>
    /// The maximum's window is this many times the minimum's, so a broad gain counts for one focal
    /// length past its ends. A short loss near an end would otherwise cut off a piece that looks focal.
    /// </summary>
    private const int Spread = 3;

    /// <summary>Scores are whole numbers, so that their sums do not depend on any order.</summary>
    private const double Unit = 256;

    /// <summary>Fills in one chromosome's scores.</summary>
    /// <param name="gains">The change in one direction, and 0 where it is in the other.</param>
    /// <param name="half">The markers on each side of a window's middle.</param>
    /// <param name="least">A smaller excess scores nothing.</param>
    /// <param name="scores">The result.</param>
    public static void Of(double[] gains, int half, double least, Span<int> scores)
    {
        double[] broad = Running(Running(gains, half, side: -1), Spread * half, side: 1);
        for (int m = 0; m < gains.Length; m++)
        {
            double excess = gains[m] - broad[m];
            scores[m] =
                excess > least
                    ? (int)Math.Ceiling(Unit * Math.Pow(Math.Min(excess, Cap), Power))
                    : 0;
        }
    }

    /// <summary>Each window's largest value, or for a side of -1 its least. Windows stop at the ends.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[] Running(double[] values, int half, int side)
    {
        var extremes = new double[values.Length];

        // The places that may yet be a window's extreme, best first.
        var queue = new int[values.Length];
        (int head, int tail, int next) = (0, 0, 0);
        for (int m = 0; m < values.Length; m++)
        {
            for (; next < values.Length && next - m <= half; next++)
            {
                while (tail > head && side * values[queue[tail - 1]] <= side * values[next])
                    tail--;
                queue[tail++] = next;
            }

            if (m - queue[head] > half)
                head++;
            extremes[m] = values[queue[head]];
        }

        return extremes;
    }
}
