namespace GpuSelective.Stats.Linear;

/// <summary>Where values come from: sites by samples, whatever the sites' geometry.</summary>
internal interface ISiteSource
{
    int Count { get; }

    /// <summary>A missing sample gets NaN and a weight of zero. Called from several threads.</summary>
    /// <returns>True if every weight is 1, in which case the weights need not be written.</returns>
    bool Read(int site, Span<double> values, Span<double> weights);
}

/// <summary>Sites, and the model that is fitted at each.</summary>
/// <param name="Source">The values.</param>
/// <param name="Model">Over the samples, or over their <see cref="Units"/>.</param>
internal sealed record ModelledSites(ISiteSource Source, LinearModel Model)
{
    /// <summary>Enough sites for what is estimated once from all of them.</summary>
    public const int UsualSample = 10_000;

    /// <summary>If set, each donor's samples are collapsed into one value before the fit.</summary>
    public DonorUnits? Units { get; init; }

    /// <summary>The samples as they are read.</summary>
    public int Samples => Units?.Samples ?? Model.Samples;

    /// <summary>Evenly spaced sites.</summary>
    public IEnumerable<int> Sample(int most = UsualSample)
    {
        for (int site = 0; site < Source.Count; site += 1 + (Source.Count / most))
            yield return site;
    }

    /// <summary>Every so many sites, numbered anew.</summary>
    public ModelledSites Thinned(int stride) => this with { Source = new Strided(Source, stride) };

    private sealed class Strided(ISiteSource all, int stride) : ISiteSource
    {
        public int Count => (all.Count + stride - 1) / stride;

        public bool Read(int site, Span<double> values, Span<double> weights) =>
            all.Read(site * stride, values, weights);
    }
}
