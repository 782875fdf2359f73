namespace GpuSelective.Stats.Regions;

/// <summary>
/// Why a region's row is less than it might be. Where several apply, the last listed is given.
/// </summary>
public enum RegionStatus
{
    /// <summary>Nothing to note.</summary>
    Ok,

    /// <summary>A site is the average of several rows at one position.</summary>
    DuplicatePosition,

    /// <summary>A site lacks values, and was fitted on the samples that it has.</summary>
    MissingValues,

    /// <summary>
    /// The region has more sites than residual degrees of freedom, so its covariance leans on the
    /// shrinkage.
    /// </summary>
    RankDeficient,

    /// <summary>A site has no noise at all, and was taken as known.</summary>
    ConstantSite,

    /// <summary>
    /// A sample alone decides an effect, as in a group of one, so the covariance was pooled.
    /// </summary>
    FewValues,

    /// <summary>
    /// The region is too long to sample or its covariance is singular, so the polyhedral method was
    /// used.
    /// </summary>
    Polyhedral,

    /// <summary>The numerical error stayed above its target at the greatest effort.</summary>
    Imprecise,

    /// <summary>
    /// The effect lies on the threshold itself, which leaves no information: p is 1 and the
    /// interval is everything.
    /// </summary>
    AtThreshold,

    /// <summary>The noise cannot be estimated. The region is not tested.</summary>
    NoVariance,

    /// <summary>
    /// The region has more than <see cref="RegionOptions.MaxSites"/> sites, and is not tested.
    /// </summary>
    TooLong,

    /// <summary>A given region holds no site that has an effect.</summary>
    NoSites,
}
