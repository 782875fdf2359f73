using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The sites of an analysis in genome order, numbered from 0. Rows at one position are one site.
/// </summary>
public sealed class FittedSites
{
    private readonly SiteMap _map;
    private readonly Lazy<ModeratedTests> _tests;

    internal FittedSites(SiteMap map, double nullEffect, Execution execution)
    {
        _map = map;
        _tests = new(() => new ModeratedTests(map.Sites, nullEffect, execution));
    }

    /// <summary>How many there are.</summary>
    public int Count => _map.Count;

    /// <summary>Each chromosome that has a site, from its first to its last.</summary>
    public IEnumerable<Locus> Extents => _map.Extents;

    /// <summary>Where a site lies.</summary>
    public Site this[int site] =>
        new(_map.ChromosomeNames[_map.Chromosome(site)], _map.Position(site));

    /// <summary>The sites in a stretch.</summary>
    public IEnumerable<int> Within(Locus locus) => _map.Within(locus);

    /// <summary>The matrix's rows behind a site.</summary>
    public int[] Rows(int site) => _map.Rows(site);

    /// <summary>A site's own effect, or NaN.</summary>
    public double Effect(int site) => _map.RawEffects[site];

    /// <summary>The effect that a region's is the mean of: smoothed, unless regions are trimmed.</summary>
    public double RegionEffect(int site) =>
        _map.Detector.Trims ? _map.RawEffects[site] : _map.Effects[site];

    /// <summary>Reads each sample's value, and its weight, which is zero where it is missing.</summary>
    public void Read(int site, Span<double> values, Span<double> weights)
    {
        if (_map.Sites.Source.Read(site, values, weights))
            weights.Fill(1);
    }

    /// <summary>
    /// The usual test of one site: limma's moderated t, two-sided, with the Benjamini-Hochberg
    /// adjustment over all sites. Each value is NaN where the site cannot be tested. The first call
    /// tests them all.
    /// </summary>
    public (double StandardError, double T, double PValue, double QValue) Test(int site)
    {
        ModeratedTests tests = _tests.Value;
        return (
            tests.Errors[site],
            Effect(site) / tests.Errors[site],
            tests.PValues[site],
            tests.QValues[site]
        );
    }
}
