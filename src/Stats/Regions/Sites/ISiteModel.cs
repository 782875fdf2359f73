namespace GpuSelective.Stats.Regions;

/// <summary>
/// How a matrix's rows become one site's values and their weights. Effects are weighted least
/// squares, so where the weights differ by site the loadings do too.
/// </summary>
internal interface ISiteModel
{
    /// <summary>Null when there is nothing to add to "a linear model".</summary>
    string? Sentence { get; }

    /// <summary>Whether a site without an effect is passed over. Otherwise it ends a region.</summary>
    bool SkipsSitesWithoutEffect { get; }

    /// <summary>A run's score is multiplied by one plus this times the log of its length.</summary>
    double LengthBonus { get; }

    /// <summary>
    /// A finding's variance is taken as at least this multiple of what its sites lead one to
    /// expect.
    /// </summary>
    double PriorFloor { get; }

    /// <summary>
    /// Reads the rows at one position. A missing sample gets NaN and a weight of zero.
    /// </summary>
    /// <returns>True if every weight is 1, in which case the weights need not be written.</returns>
    bool Read(SiteMatrix matrix, ReadOnlySpan<int> rows, Span<double> values, Span<double> weights);
}
