using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>What --table chooses among.</summary>
internal enum SignTable
{
    Signs,
    Loci,
    Clusters,
}

/// <summary>All that one run of signs has to write.</summary>
/// <param name="Effects">The items as read.</param>
/// <param name="Options">Their settings.</param>
/// <param name="Results">Their analysis.</param>
/// <param name="Loci">Null if they have no positions.</param>
/// <param name="Forecast">The study for which selected items get a chance of replication, if any.</param>
internal sealed record SignRun(
    IEffects Effects,
    SignOptions Options,
    SignResults Results,
    LocusTable? Loci,
    LocusOptions? Forecast
)
{
    /// <summary>Null unless the items are a map's voxels.</summary>
    public MapClusters? Clusters { get; init; }
}
