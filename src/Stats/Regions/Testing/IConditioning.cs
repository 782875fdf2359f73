using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>What, beyond its selection, a region's test holds fixed.</summary>
internal interface IConditioning
{
    string Sentence { get; }

    /// <summary>Whether any event that it describes has a chance of selection to estimate.</summary>
    bool NeedsWeights { get; }

    /// <param name="run">The region.</param>
    /// <param name="map">The sites.</param>
    /// <param name="fit">The calling thread's buffers.</param>
    /// <param name="noise">Where their covariance comes from.</param>
    /// <param name="cancellation">A region can hold a hundred thousand sites.</param>
    /// <returns>The event is null if the noise cannot be estimated.</returns>
    (SelectionEvent? Event, RegionStatus Status) Describe(
        Run run,
        SiteMap map,
        SiteFit fit,
        INoiseModel noise,
        CancellationToken cancellation
    );
}
