using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// Scores regions that were chosen without these data. Nothing is selected, so each gets the usual t
/// test and interval for the mean of its sites' effects.
/// </summary>
/// <param name="Loci">The regions.</param>
/// <param name="Pooled">Whether all samples are taken to share a variance.</param>
/// <param name="Interval">The level, and the null.</param>
/// <param name="Multiplicity">The correction.</param>
internal sealed record GivenRegions(
    IReadOnlyList<Locus> Loci,
    bool Pooled,
    IntervalRule Interval,
    MultiplicityRule Multiplicity
)
{
    private const int RegionsInRange = 64;

    /// <summary>Sites whose noise cancels in their mean leave only rounding: this share of their variance.</summary>
    private const double Rounding = 1e-12;

    public string Sentence =>
        $"We scored {Loci.Count:N0} given regions by the mean of their sites' effects, with a {(Pooled ? "pooled" : "sandwich")} standard error, "
        + $"a two-sided t test{(Interval.Null == 0 ? "" : $" against a size of {Interval.Null}")} and a {100 * Interval.Level:0.##}% confidence interval. "
        + Multiplicity.Sentence;

    /// <returns>A region for each locus, in their order.</returns>
    public Region[] Score(SiteMap map, Execution execution)
    {
        var regions = new Region[Loci.Count];
        var laws = new Student[Loci.Count];
        execution.ForRanges(regions.Length, RegionsInRange, (from, to) =>
        {
            var fit = new SiteFit(map.Sites);
            for (int r = from; r < to; r++)
                (regions[r], laws[r]) = Score(Loci[r], map, fit);
        });

        // A selected region's p-value is under this, so limits with half of it in each tail leave out the null.
        double tail = Multiplicity.Select(regions) / 2;
        foreach ((Region region, Student law) in regions.Zip(laws))
        {
            region.EffectFdr = region.QValue;
            region.IsFinding = region.Selected;
            if (!region.Selected)
                continue;
            (region.EffectLower, region.EffectUpper) = (region.Lower, region.Upper);
            (region.FcrLower, region.FcrUpper) = Limits(region, law.UpperQuantile(tail), map);
        }

        return regions;
    }

    private static (double Lower, double Upper) Limits(Region region, double errors, SiteMap map)
    {
        double half = errors * region.StandardError!.Value;
        return (
            Math.Max(region.Observed - half, -map.LargestEffect),
            Math.Min(region.Observed + half, map.LargestEffect)
        );
    }

    [MethodImpl(AggressiveOptimization)]
    private (Region, Student) Score(Locus locus, SiteMap map, SiteFit fit)
    {
        int[] sites = [.. map.Within(locus).Where(site => !double.IsNaN(map.RawEffects[site]))];
        double total = sites.Sum(map.Weight);
        double observed = sites.Sum(site => map.Weight(site) * map.RawEffects[site]) / total;
        var region = new Region(locus.Chromosome)
        {
            Start = locus.Start,
            End = locus.End,
            Sites = sites.Length,
            Observed = observed,
            Direction = sites.Length == 0 ? 0 : (observed < 0 ? -1 : 1),
            Estimate = observed,
            Effect = observed,
            Status = sites.Length == 0 ? RegionStatus.NoSites : RegionStatus.Ok,
        };

        var loadings = new double[fit.Model.Samples];
        var freedom = new CellFreedom(fit);
        double judged = 0;
        foreach (int site in sites)
        {
            double share = map.Weight(site) / total;
            fit.Load(site);
            bool lone = fit.TakeResiduals() && fit.AddLoadings(Pooled, share, loadings);
            region.Status = region.Status.AndSite(map, site, fit).And(RegionStatus.FewValues, lone);
            judged += fit.Projection.ResidualDf > 0 ? share : 0;
            freedom.Add(share, sites: 1);
        }

        // A site with no residuals is as noisy, for its weight, as the others.
        double error = Math.Sqrt(Vectors.Dot(loadings, loadings) / judged);
        if (!(error > Rounding * Math.Abs(observed)))
        {
            region.Status = region.Status.And(RegionStatus.NoVariance);
            return (region, default);
        }

        var law = new Student(
            Math.Max(1, Pooled ? freedom.Pooled : freedom.Satterthwaite(loadings))
        );
        double size = Math.Abs(observed);
        double p = ModeratedTests.TwoSided(law, size / error, Interval.Null / error);
        region.StandardError = error;
        region.Score = (size - Interval.Null) / error;
        region.Log10P = Math.Log10(Math.Max(p, double.Epsilon));
        region.MonteCarloError = 0;
        (region.Lower, region.Upper) = Limits(
            region,
            law.UpperQuantile((1 - Interval.Level) / 2),
            map
        );
        return (region, law);
    }
}
