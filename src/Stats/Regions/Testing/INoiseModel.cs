using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>Where the covariance of a region's effects comes from.</summary>
internal interface INoiseModel
{
    string Sentence { get; }

    /// <summary>What is done to the covariance before the sites are drawn from it.</summary>
    Shrinkage Shrinkage { get; }

    /// <param name="map">The sites.</param>
    /// <param name="fit">The calling thread's buffers.</param>
    /// <param name="sites">The region's sites, and then its flanks.</param>
    /// <param name="inside">How many are the region's.</param>
    /// <param name="cancellation">A region can hold a hundred thousand sites.</param>
    /// <returns>The covariance, and what was irregular about the region's sites.</returns>
    (RegionNoise Noise, RegionStatus Status) Estimate(
        SiteMap map,
        SiteFit fit,
        int[] sites,
        int inside,
        CancellationToken cancellation
    );
}
