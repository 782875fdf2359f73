using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>Gathers a region's <see cref="RegionStatus"/>, of which the last listed is kept.</summary>
internal static class Caveats
{
    public static RegionStatus And(
        this RegionStatus status,
        RegionStatus other,
        bool applies = true
    ) => applies && other > status ? other : status;

    /// <summary>With what is irregular about the site that is loaded.</summary>
    public static RegionStatus AndSite(
        this RegionStatus status,
        SiteMap map,
        int site,
        SiteFit fit
    ) =>
        status
            .And(RegionStatus.DuplicatePosition, map.IsMerged(site))
            .And(RegionStatus.MissingValues, fit.Missing > 0);

    public static RegionStatus AndEvent(this RegionStatus status, SelectionEvent selection) =>
        status.And(
            selection.Status switch
            {
                EventStatus.ConstantSite => RegionStatus.ConstantSite,
                EventStatus.ClosedForm => RegionStatus.Polyhedral,
                EventStatus.AtThreshold => RegionStatus.AtThreshold,
                EventStatus.NoVariance => RegionStatus.NoVariance,
                _ => RegionStatus.Ok,
            }
        );
}
