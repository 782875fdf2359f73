using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>
/// What a report leads with for a region: its finding, or without findings its conditional
/// selection.
/// </summary>
/// <param name="IsListed">Whether it is on the list whose error rate is controlled.</param>
/// <param name="Effect">The corrected estimate.</param>
/// <param name="Lower">A listed region's limit, adjusted for the list.</param>
/// <param name="Upper">The other.</param>
internal readonly record struct Headline(
    bool IsListed,
    double? Effect,
    double? Lower,
    double? Upper
)
{
    public static Headline Of(Region region, RegionOptions options) =>
        options switch
        {
            { Given: not null } => new(
                region.Selected,
                region.Observed,
                region.Lower,
                region.Upper
            ),
            { Findings: true } => new(
                region.IsFinding,
                region.Effect,
                region.EffectLower,
                region.EffectUpper
            ),
            _ => new(region.Selected, region.Estimate, region.FcrLower, region.FcrUpper),
        };

    /// <summary>What a listed region is called.</summary>
    public static string Noun(RegionOptions options) =>
        !options.Findings ? "selected region" : "finding";
}
