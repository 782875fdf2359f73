namespace GpuSelective.Stats.Regions;

/// <summary>The options that an analysis makes no use of.</summary>
internal static class UnusedOptions
{
    /// <param name="o">As they are used.</param>
    /// <param name="overruled">Whether another method was asked for.</param>
    /// <returns>Each one's reason, by the name of its property.</returns>
    public static Dictionary<string, string> Of(RegionOptions o, bool overruled)
    {
        Dictionary<string, string> unused = [];
        void Add(bool applies, string reason, params string[] options)
        {
            foreach (string option in applies ? options : [])
                unused.TryAdd(option, reason);
        }

        Add(
            o.Given is not null,
            "given regions are not searched for, and get plain tests",
            nameof(o.Threshold),
            nameof(o.ThresholdQuantile),
            nameof(o.MaxGap),
            nameof(o.Smoothing),
            nameof(o.MinSites),
            nameof(o.MaxSites),
            nameof(o.Method),
            nameof(o.Profile),
            nameof(o.Flanks),
            nameof(o.Interval),
            nameof(o.Lambda),
            nameof(o.Sampler),
            nameof(o.Permutations),
            nameof(o.KnownCovariance)
        );
        Add(
            overruled,
            "smoothed read counts are trimmed, which only the method 'polyhedral' allows for. With a smoothing of 1 the others apply",
            nameof(o.Method)
        );
        Add(o.KnownCovariance is not null, "a known covariance is not inflated", nameof(o.Lambda));
        Add(
            o.Method != RegionMethod.Paper,
            "only the method 'paper' inflates variances",
            nameof(o.Lambda)
        );
        Add(
            !o.Findings
                && o.Given is null
                && (o.Method == RegionMethod.Paper || o.KnownCovariance is not null),
            "the covariance is pooled already, or known",
            nameof(o.Pooled)
        );
        Add(!o.Findings, "it is for findings, which were switched off", nameof(o.MinSites));
        Add(
            o.Method == RegionMethod.Polyhedral,
            "the method 'polyhedral' conditions on every site, in closed form",
            nameof(o.Profile),
            nameof(o.Flanks),
            nameof(o.Sampler)
        );
        return unused;
    }
}
