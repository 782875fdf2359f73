using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Findings;

/// <summary>
/// The weight of a site's effect in the sum that a candidate is scored by and in the one that is
/// reported, and that of its variance in theirs.
/// </summary>
internal record struct SiteShare(
    int Site,
    double OfScore,
    double OfScoreVariance,
    double OfEffect,
    double OfEffectVariance
);

/// <summary>What the residuals say of a candidate's two sums.</summary>
/// <param name="ScoreVariance">
/// Of the scored sum, as the kernel has it: with the complete design's sandwich weights at every site.
/// </param>
/// <param name="ScorePrior">The same as its sites' means lead one to expect.</param>
/// <param name="Variance">Of the reported sum: the larger of the sandwich and the pooled one.</param>
/// <param name="Prior">The same as its sites' means lead one to expect.</param>
/// <param name="UsualVariance">The same as the classical test has it, which is Welch's for two groups.</param>
/// <param name="Df">That variance's degrees of freedom.</param>
internal readonly record struct Evidence(
    double ScoreVariance,
    double ScorePrior,
    double Variance,
    double Prior,
    double UsualVariance,
    double Df
);

/// <summary>Gathers <see cref="Evidence"/> with one set of buffers. Not thread-safe.</summary>
internal sealed class EvidenceReader(
    ModelledSites sites,
    SampleWeights weights,
    Labelling observed,
    bool pooled
)
{
    private readonly SiteFit _fit = new(sites, weights.Values);
    private readonly double[] _loadings = new double[sites.Model.Samples];
    private readonly double[] _scoreResiduals = new double[sites.Model.Samples];
    private readonly double[] _residuals = new double[sites.Model.Samples];

    /// <summary>
    /// A site's mean, and the kernel's variance of its effect had it been a plain site. That is not
    /// positive if the site has no effect or no noise.
    /// </summary>
    public (double Level, double Variance) ReadSite(int site)
    {
        _fit.Load(site);
        double level = _fit.Level();
        if (!_fit.Projection.HasEffect || !_fit.TakeResiduals())
            return (level, 0);
        Array.Clear(_residuals);
        AddResiduals(1, _residuals);
        return (level, observed.Variance(_residuals) / _fit.Inflation);
    }

    /// <param name="shares">Every site that enters either sum.</param>
    /// <param name="count">What the shares of the reported sum add up to.</param>
    /// <param name="prior">What to expect of a site.</param>
    [MethodImpl(AggressiveOptimization)]
    public Evidence Read(ReadOnlySpan<SiteShare> shares, int count, VariancePrior prior)
    {
        Array.Clear(_loadings);
        Array.Clear(_scoreResiduals);
        Array.Clear(_residuals);
        var freedom = new CellFreedom(_fit);
        double scorePrior = 0;
        double effectPrior = 0;
        foreach (SiteShare share in shares)
        {
            _fit.Load(share.Site);
            double expected = prior.Of(_fit) * _fit.Inflation;
            scorePrior += share.OfScoreVariance * expected;
            effectPrior += share.OfEffectVariance * expected;
            freedom.Add(share.OfEffect, count);
            if (!_fit.TakeResiduals())
                continue;

            AddResiduals(share.OfScore, _scoreResiduals);
            if (share.OfEffect == 0)
                continue;
            AddResiduals(share.OfEffect, _residuals);
            _fit.AddLoadings(pooled, share.OfEffect, _loadings);
        }

        double df = pooled ? freedom.Pooled : freedom.Satterthwaite(_loadings);
        double usual = Vectors.Dot(_loadings, _loadings);
        return new Evidence(
            observed.Variance(_scoreResiduals),
            scorePrior,
            Math.Max(usual, observed.Variance(_residuals)),
            effectPrior,
            usual,
            df >= 1 ? df : 1
        );
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddResiduals(double weight, Span<double> sums)
    {
        ReadOnlySpan<double> roots = _fit.Projection.Roots;
        double scale = weight * weights.EffectDeviation * _fit.Inflation;
        Vectors.AddProduct(sums, scale, roots, _fit.Values);
    }
}
