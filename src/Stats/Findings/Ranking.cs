namespace GpuSelective.Stats.Findings;

/// <summary>How strong each candidate is.</summary>
/// <param name="Scores">Each candidate's.</param>
/// <param name="Rates">For each, the least false discovery rate of any list that holds it.</param>
/// <param name="LocalRates">For each, the share of noise among those that score as it does.</param>
/// <param name="Cuts">Ascending scores.</param>
/// <param name="Expected">How many candidates noise puts above each of those.</param>
internal sealed record Ranking(
    double[] Scores,
    double[] Rates,
    double[] LocalRates,
    double[] Cuts,
    double[] Expected
)
{
    /// <summary>
    /// The least score with which a candidate would still be on the list of this rate. Its weakest
    /// could have scored lower, until the null candidates above it grew too many.
    /// </summary>
    public double Cutoff(double rate)
    {
        double allowed = rate * Rates.Count(own => own <= rate);
        int passing = Array.FindIndex(Expected, count => count <= allowed);
        return passing switch
        {
            < 0 => double.PositiveInfinity,
            0 => Cuts[0],
            _ => Between(allowed, Expected.AsSpan(passing - 1), Cuts.AsSpan(passing - 1)),
        };
    }

    /// <summary>The line through the first two points, at x.</summary>
    public static double Between(double x, ReadOnlySpan<double> xs, ReadOnlySpan<double> ys) =>
        double.Lerp(ys[0], ys[1], (x - xs[0]) / (xs[1] - xs[0]));
}
