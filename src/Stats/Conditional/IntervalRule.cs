using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Conditional;

/// <summary>What a region's p-value tests, and how its interval spends its error rate.</summary>
/// <param name="Level">The coverage.</param>
/// <param name="Null">
/// The null hypothesis is that the effect, in the region's direction, is at most this.
/// </param>
/// <param name="Hybrid">
/// Whether the interval also conditions on lying within a simultaneous one.
/// </param>
internal sealed record IntervalRule(double Level, double Null, bool Hybrid)
{
    /// <summary>
    /// The share of a hybrid interval's error rate that its simultaneous interval takes, as in
    /// Andrews, Kitagawa and McCloskey, "Inference on Winners". More shortens intervals at the
    /// threshold and lengthens all the others.
    /// </summary>
    private const double HybridShare = 0.1;

    public string Sentence
    {
        get
        {
            string against = Null == 0 ? "" : $" against {Null}";
            string hybrid = Hybrid
                ? " Estimates and intervals were hybrid ones, which hold on average over the regions."
                : "";
            return $"For each region's mean effect we computed a one-sided p-value{against}, a median-unbiased "
                + $"estimate and a {100 * Level:0.##}% confidence interval, all conditional on the region's "
                + "selection, following Benjamini, Taylor and Irizarry (Selection Corrected Statistical "
                + $"Inference for Region Detection with High-throughput Assays).{hybrid}";
        }
    }

    /// <summary>The conditional law's area beyond each limit.</summary>
    public double Tail => (1 - Level - Simultaneous) / (1 - Simultaneous) / 2;

    private double Simultaneous => Hybrid ? HybridShare * (1 - Level) : 0;

    /// <summary>No limit lies further than this from the observed mean, in standard errors.</summary>
    /// <param name="selectedShare">
    /// Regions for each site. As in an interval adjusted for false coverage, it scales the error
    /// rate.
    /// </param>
    /// <param name="df">Of the standard error.</param>
    public double Bound(double selectedShare, double df) =>
        Hybrid
            ? Student.RoughUpperQuantile(Simultaneous * selectedShare / 2, df)
            : double.PositiveInfinity;
}
