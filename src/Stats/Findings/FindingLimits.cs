using GpuSelective.Stats.Numerics;
using MathNet.Numerics.RootFinding;

namespace GpuSelective.Stats.Findings;

/// <summary>
/// Limits for the findings, as distances from the observed mean in standard errors. They invert a
/// t law cut at the least mean that would still have been a finding, so a strong finding gets the
/// usual interval. A marginal one would get an endless one, and two bounds stop that.
/// </summary>
/// <param name="level">One minus the false coverage rate.</param>
/// <param name="selectedShare">Findings for each site.</param>
/// <param name="weakestRate">The false discovery rate that the list reaches.</param>
internal sealed class FindingLimits(double level, double selectedShare, double weakestRate)
{
    /// <summary>
    /// The share of the error rate that false findings may take by leaving out the null. It is one
    /// tail, so a 90% interval does that for every finding at a rate of 0.05.
    /// </summary>
    private const double FalseShare = 0.5;

    /// <summary>The near limit's share of what they leave.</summary>
    private const double NearShare = 0.5;

    /// <summary>The far limit's. The last tenth is slack, as the law is only nearly a t.</summary>
    private const double FarShare = 0.4;

    /// <summary>
    /// The far limit stays this far beyond the observed mean, where conditioning would take it
    /// below.
    /// </summary>
    private const double LeastFar = 0.8;

    /// <summary>Of a limit, in standard errors.</summary>
    private const double Accuracy = 1e-3;

    /// <summary>1 - 0.9 rounds to just under 0.1.</summary>
    private const double Rounding = 1e-12;

    /// <summary>A finding of at most this rate has an interval that leaves out the null.</summary>
    public double SureRate => (FalseShare * (1 - level)) + Rounding;

    /// <summary>The error rate that is left for the true findings' limits.</summary>
    private double Budget => 1 - level - Math.Min(weakestRate, SureRate);

    /// <summary>
    /// Towards zero. No further than the one-sided limit of Benjamini and Yekutieli, "False discovery
    /// rate-adjusted multiple confidence intervals for selected parameters", over all sites.
    /// </summary>
    /// <param name="room">How far the observed mean lies above the cut.</param>
    /// <param name="law">Of the studentised error.</param>
    public double Near(double room, Student law)
    {
        double tail = NearShare * Budget;
        double usual = law.UpperQuantile(tail);
        double adjusted = law.UpperQuantile(Math.Min(tail, (1 - level) * selectedShare));
        return Solve(distance => Above(distance, room, law) - tail, usual, adjusted);
    }

    /// <summary>
    /// Makes the near limit say what the finding's own rate does. Up to <see cref="SureRate"/> it
    /// leaves out the null, by half of the margin at least; the whole would be a limit too, but for the
    /// roughness of the cutoff behind it. Up to one minus the level it is the null: the finding claims its direction,
    /// and no least size. A finding with a higher rate does not claim even that at this level.
    /// </summary>
    /// <param name="near">The limit, on the effect's scale.</param>
    /// <param name="nullEffect">The null.</param>
    /// <param name="rate">The finding's own false discovery rate.</param>
    /// <param name="margin">How much smaller it could have been, and still reached the sure rate.</param>
    public double AgainstNull(double near, double nullEffect, double rate, double margin)
    {
        if (rate <= SureRate)
            return Math.Max(near, nullEffect + (Math.Max(margin, 0) / 2));
        return rate <= 1 - level + Rounding ? nullEffect : Math.Min(near, nullEffect);
    }

    /// <summary>Away from zero.</summary>
    public double Far(double room, Student law)
    {
        double tail = FarShare * Budget;
        double usual = law.UpperQuantile(tail);
        return Solve(
            distance => 1 - Above(-distance, room, law) - tail,
            Math.Min(LeastFar, usual),
            usual
        );
    }

    /// <summary>
    /// The chance of a mean above the observed one, given one above the cut, when the truth lies so
    /// far below.
    /// </summary>
    private static double Above(double distance, double room, Student law) =>
        law.Tail(distance) / law.Tail(distance - room);

    /// <summary>
    /// Where a falling function crosses zero, or the end of the range nearest to that.
    /// </summary>
    private static double Solve(Func<double, double> excess, double least, double most)
    {
        if (!(excess(most) < 0))
            return most;
        if (excess(least) <= 0)
            return least;
        return Brent.TryFindRoot(excess, least, most, Accuracy, maxIterations: 50, out double root)
            ? root
            : most;
    }
}
