using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>
/// A region beside its truth. Near and far limits are the ones towards and away from zero.
/// </summary>
internal readonly record struct RegionOutcome(
    Region Region,
    int Row,
    double Truth,
    bool StrongFlank
)
{
    public bool NearMiss => Region.Direction > 0 ? Region.Lower > Truth : Region.Upper < Truth;

    public bool FarMiss => Region.Direction > 0 ? Region.Upper < Truth : Region.Lower > Truth;

    public bool Covers => !NearMiss && !FarMiss;

    public double Width => Region.Upper!.Value - Region.Lower!.Value;
}

/// <summary>
/// Two groups of simulated samples, controls first, at sites in genome order whose true effects are
/// known.
/// </summary>
internal sealed record RegionTrial(Site[] Sites, double[] Effects, double[][] Rows, int Controls)
{
    /// <summary>Bases between the copies of a stretch.</summary>
    public const long CopySpacing = 10_000;

    /// <summary>Independent copies of a short stretch, too far apart to join.</summary>
    public static Site[] Copies(int copies, int length) =>
        [
            .. Enumerable
                .Range(0, copies * length)
                .Select(row => new Site("1", 1 + (CopySpacing * (row / length)) + (row % length))),
        ];

    /// <summary>Every tested region.</summary>
    public RegionOutcome[] Analyse(
        RegionOptions options,
        Execution execution,
        Func<RegionPlan, RegionPlan>? change = null
    )
    {
        Design design = Design.TwoGroups([
            .. Enumerable.Range(0, Rows[0].Length).Select(sample => sample >= Controls),
        ]);
        var matrix = SiteMatrix.FromRows(Sites, Rows);
        RegionResults results = RegionAnalysis.RunChanged(
            matrix,
            design,
            options with
            {
                Findings = false,
            },
            change ?? (plan => plan),
            execution with
            {
                Progress = null,
            }
        );
        return
        [
            .. results
                .Regions.Where(region => region.Lower is not null)
                .Select(region =>
                {
                    int first = results.Sites.Within(region.Locus).First();
                    int end = first + region.Sites;
                    bool Strong(int flank, int joint) =>
                        results.Map.Joined[joint]
                        && region.Direction * Effects[flank] > region.Threshold;
                    return new RegionOutcome(
                        region,
                        first,
                        Effects[first..end].Average(),
                        Strong(first - 1, first) || Strong(end, end)
                    );
                }),
        ];
    }
}
