using GpuSelective.Stats.Findings;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// Spreads a run over the sites whose raw effects enter it: through their smoothing windows for its
/// score, and through its core for the effect that is reported. Not thread-safe.
/// </summary>
internal sealed class RunShares(SiteMap map)
{
    private SiteShare[] _shares = [];

    /// <summary>The result holds until the next call.</summary>
    [MethodImpl(AggressiveOptimization)]
    public ReadOnlySpan<SiteShare> Of(Run run)
    {
        int first = map.Window(run.First).First;
        int last = map.Window(run.Last).Last;
        if (_shares.Length <= last - first)
            _shares = new SiteShare[2 * (last - first + 1)];
        Span<SiteShare> shares = _shares.AsSpan(0, last - first + 1);
        for (int site = first; site <= last; site++)
            shares[site - first] = new SiteShare { Site = site };
        for (int centre = run.First; centre <= run.Last; centre++)
        {
            SiteWindow window = map.Window(centre);
            for (int site = window.First; site <= window.Last; site++)
            {
                shares[site - first].OfScore += window.Weight(site);
                shares[site - first].OfScoreVariance += window.VarianceWeight(site);
            }
        }

        if (run.Core is not { } core)
        {
            foreach (ref SiteShare share in shares)
            {
                share.OfEffect = share.OfScore;
                share.OfEffectVariance = share.OfScoreVariance;
            }

            return shares;
        }

        double scale = core.Sites / core.TotalWeight(map);
        for (int site = core.First; site <= core.Last; site++)
        {
            double weight = scale * map.Weight(site);
            shares[site - first].OfEffect = weight;
            shares[site - first].OfEffectVariance = weight * weight;
        }

        return shares;
    }
}
