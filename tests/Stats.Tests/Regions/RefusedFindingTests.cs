using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>Designs too small for a false discovery rate.</summary>
internal sealed class RefusedFindingTests
{
    [TestCase(1, false, null)]
    [TestCase(3, false, "about two samples")]
    [TestCase(3, true, null)]
    public void TwoSamplesThatAreNoisierThanTheRestGetNoFindings(
        double noise,
        bool pooled,
        string? reason
    )
    {
        var random = new HostRandom(1, 0);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ =>
                    Simulation
                        .Normals(10, random)
                        .Select((e, i) => 0.1 * e * (i < 8 ? 1 : noise))
                        .ToArray()
                ),
        ];
        Assert.That(
            RegionAnalysis
                .Run(
                    Cases.Adjacent(rows),
                    Cases.Groups(8, 2),
                    new() { Pooled = pooled, ConditionalTests = false }
                )
                .NoFindingsReason,
            reason is null ? Is.Null : Does.Contain(reason)
        );
    }

    [TestCase(2, "about two donors")]
    [TestCase(5, null)]
    public void AFewPairsCannotCarryManyLoneCases(int pairs, string? reason)
    {
        FindingTrial trial = new FindingDesigns(Cohort.Generated(1)).Of(
            Layout.PartlyPaired(pairs, 12),
            new HostRandom(1, 0)
        );
        Assert.That(
            RegionAnalysis
                .Run(
                    SiteMatrix.FromRows(trial.Sites, trial.Rows),
                    trial.Design,
                    new() { ConditionalTests = false }
                )
                .NoFindingsReason,
            reason is null ? Is.Null : Does.Contain(reason)
        );
    }

    [TestCase(1, 2, false, "degree of freedom")]
    [TestCase(1, 11, false, "one sample decides")]
    [TestCase(1, 11, true, null)]
    [TestCase(2, 2, false, null)]
    public void ADesignThatCannotSupportTheRateSaysSo(
        int controls,
        int cases,
        bool pooled,
        string? reason
    )
    {
        var sites = Simulation.Methylation(500, controls, cases, new HostRandom(1, 0)).ToArray();
        var matrix = SiteMatrix.FromRows(
            [.. sites.Select(site => site.Site)],
            [.. sites.Select(site => site.Betas)]
        );
        RegionResults results = RegionAnalysis.Run(
            matrix,
            Cases.Groups(controls, cases),
            new() { Pooled = pooled }
        );

        Assert.That(results.NoFindingsReason, reason is null ? Is.Null : Does.Contain(reason));
        Assert.That(
            results.Regions.Select(region => region.EffectFdr),
            reason is null ? Has.None.Null : Is.All.Null
        );
        Assert.That(results.Regions.Select(region => region.Effect), Is.Not.Empty.And.None.Null);
    }
}
