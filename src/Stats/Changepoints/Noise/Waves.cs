namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Noise whose correlation falls by a factor of e every Length points. Its variance is a multiple
/// of the independent noise's.
/// </summary>
internal readonly record struct Wave(double Length, double Variance)
{
    /// <summary>The variance of the sum of some consecutive points, over their number.</summary>
    public double Excess(int count)
    {
        double rho = Math.Exp(-1 / Length);
        double longRun = (1 + rho) / (1 - rho);
        double ends = 2 * rho * (1 - Math.Exp(-count / Length)) / ((1 - rho) * (1 - rho));
        return Variance * (longRun - (ends / count));
    }

    /// <summary>What it adds to the squared CUSUM statistic of two blocks of one size.</summary>
    public double BetweenBlocks(int block) => (2 * Excess(block)) - Excess(2 * block);
}

/// <summary>
/// The correlated part of the noise, as the factor by which it raises the variance of a mean or a
/// contrast. The factor depends on lengths alone, so a CUSUM statistic stays linear in the data.
/// </summary>
internal sealed class Waves
{
    /// <summary>The points on each side of the jump by which waviness is measured.</summary>
    private const int LongSegment = 100;

    /// <summary>
    /// The waves' summed <see cref="Wave.Excess"/> for each count, or null for none.
    /// </summary>
    private readonly double[]? _excess;

    /// <param name="components">The waves.</param>
    /// <param name="points">The most points that a contrast can span.</param>
    public Waves(Wave[] components, int points)
    {
        Components = components;
        if (components.Length == 0)
            return;
        _excess = new double[points + 1];
        foreach (Wave wave in components)
        {
            // One more point adds its own variance, and twice its covariance with those before it.
            double rho = Math.Exp(-1 / wave.Length);
            double covariance = 0;
            double total = 0;
            for (int count = 1; count <= points; count++)
            {
                total += wave.Variance + (2 * covariance);
                covariance = rho * (covariance + wave.Variance);
                _excess[count] += total / count;
            }
        }
    }

    public static Waves None { get; } = new([], 0);

    public Wave[] Components { get; }

    /// <summary>How many times they widen the error of a jump between long segments.</summary>
    public double Waviness
    {
        get
        {
            int side = Math.Min(LongSegment, ((_excess?.Length ?? 1) - 1) / 2);
            return Math.Sqrt(Inflation(side, side));
        }
    }

    /// <summary>For the mean of some consecutive points.</summary>
    public double Inflation(int count) => 1 + (_excess?[count] ?? 0);

    /// <summary>
    /// For the difference of two adjacent means. For a given total it is concave.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double Inflation(int left, int right)
    {
        double[]? excess = _excess;
        return excess is null ? 1 : 1 + excess[left] + excess[right] - excess[left + right];
    }

    /// <summary>
    /// For any contrast, given as its coefficient between each edge and the next.
    /// </summary>
    public double Inflation(int[] edges, double[] heights)
    {
        if (_excess is null)
            return 1;
        var steps = new double[edges.Length];
        double independent = 0;
        for (int p = 0; p < heights.Length; p++)
        {
            steps[p] += heights[p];
            steps[p + 1] -= heights[p];
            independent += (edges[p + 1] - edges[p]) * heights[p] * heights[p];
        }

        // The contrast is a combination of prefix sums whose coefficients add to zero, so its
        // variance follows from the variances of their differences.
        double correlated = 0;
        for (int i = 0; i < edges.Length; i++)
        {
            for (int j = i + 1; j < edges.Length; j++)
            {
                int count = edges[j] - edges[i];
                correlated -= steps[i] * steps[j] * count * _excess[count];
            }
        }

        return 1 + (correlated / independent);
    }
}
