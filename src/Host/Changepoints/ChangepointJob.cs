using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

internal enum ChangepointTable
{
    Changepoints,
    Segments,
    Samples,
}

/// <summary>What one run analyses, and how.</summary>
/// <param name="Name">The input, or the first of several.</param>
/// <param name="Samples">The samples to segment.</param>
/// <param name="Options">The settings.</param>
/// <param name="Analysis">What they come to.</param>
/// <param name="Genes">Null if none are known.</param>
internal sealed record ChangepointJob(
    string Name,
    List<StoredSample> Samples,
    ChangepointOptions Options,
    ChangepointCohort Analysis,
    SegmentGenes? Genes
)
{
    /// <summary>The one table to write where there is no folder.</summary>
    public ChangepointTable Table { get; init; }

    public bool HasChromosomes => Samples[0].Bins.HasChromosomes;
}
