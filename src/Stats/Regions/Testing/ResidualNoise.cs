using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>A covariance estimated from each region's own residuals.</summary>
internal sealed class ResidualNoise : INoiseModel
{
    /// <summary>
    /// Correlations are multiplied by this, so that a region with more sites than samples still has
    /// a covariance to draw from. Nearer 1, its draws grow uneven and cost more; further from it,
    /// the variance of a correlated region's mean is understated by up to the same factor.
    /// </summary>
    private const double CorrelationKept = 0.95;

    private readonly bool _pooled;
    private readonly bool _takenAsKnown;

    private ResidualNoise(bool pooled, bool takenAsKnown, Shrinkage shrinkage, string sentence)
    {
        _pooled = pooled;
        _takenAsKnown = takenAsKnown;
        Shrinkage = shrinkage;
        Sentence = sentence;
    }

    public static ResidualNoise Sandwich { get; } =
        new(
            pooled: false,
            takenAsKnown: false,
            new Shrinkage(1, CorrelationKept),
            "We used a sandwich covariance and a selective t-test."
        );

    public static ResidualNoise Pooled { get; } =
        new(
            pooled: true,
            takenAsKnown: false,
            new Shrinkage(1, CorrelationKept),
            "We used a pooled covariance and a selective t-test."
        );

    public string Sentence { get; }

    public Shrinkage Shrinkage { get; }

    public static ResidualNoise AsInThePaper(double lambda) =>
        new(
            pooled: true,
            takenAsKnown: true,
            new Shrinkage(1 + lambda, 1),
            $"The pooled covariance, with variances inflated by {lambda}, was treated as known."
        );

    public (RegionNoise Noise, RegionStatus Status) Estimate(
        SiteMap map,
        SiteFit fit,
        int[] sites,
        int inside,
        CancellationToken cancellation
    )
    {
        if (TryEstimate(map, fit, sites, inside, _pooled, cancellation) is { } noise)
            return noise;

        (RegionNoise pooled, RegionStatus status) = TryEstimate(
            map,
            fit,
            sites,
            inside,
            pooled: true,
            cancellation
        )!.Value;
        return (pooled, status.And(RegionStatus.FewValues));
    }

    /// <summary>Null if the sandwich would miss the noise of a sample inside the region.</summary>
    [MethodImpl(AggressiveOptimization)]
    private (RegionNoise, RegionStatus)? TryEstimate(
        SiteMap map,
        SiteFit fit,
        int[] sites,
        int inside,
        bool pooled,
        CancellationToken cancellation
    )
    {
        RegionStatus status = RegionStatus.Ok;
        var loadings = new double[sites.Length][];
        var noise = new LoadedNoise(loadings);
        var freedom = new CellFreedom(fit);
        for (int i = 0; i < sites.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            loadings[i] = new double[fit.Model.Samples];
            SiteWindow window = map.Window(sites[i]);
            for (int site = window.First; site <= window.Last; site++)
            {
                fit.Load(site);
                Projection projection = fit.Projection;
                double weight = window.Weight(site);
                bool noisy = fit.TakeResiduals();
                if (noisy && pooled)
                    projection.AddPooledLoadings(fit.Values, weight, loadings[i]);
                else if (noisy)
                    projection.AddSandwichLoadings(fit.Values, weight, loadings[i]);

                if (i >= inside)
                    continue;
                if (noisy && !pooled && projection.HasLoneSample)
                    return null;
                status = status
                    .AndSite(map, site, fit)
                    .And(RegionStatus.RankDeficient, projection.ResidualDf < inside)
                    .And(RegionStatus.NoVariance, projection.ResidualDf == 0);
                freedom.Add(weight, inside);
            }
        }

        if (!_takenAsKnown)
            noise.Df = Math.Max(
                1,
                pooled ? freedom.Pooled : freedom.Satterthwaite(noise.Sum(inside))
            );
        return (noise, status);
    }
}
