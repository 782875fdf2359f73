using CsCheck;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Regions;

internal sealed class FindingTests
{
    private static readonly SiteMatrix s_genome = Cases.Genome(3000, 6);

    [Test]
    public void FindingsAreTheStrongestRegionsWithinTheRate([Values(0.01, 0.05, 0.2)] double rate)
    {
        RegionResults results = Analyse(new() { Fdr = rate });

        Assert.That(
            results.Findings,
            Is.EquivalentTo(results.Regions.Where(region => region.EffectFdr <= rate)).And.Not.Empty
        );
        Assert.That(results.Findings.Select(finding => finding.EffectFdr), Is.Ordered);
        Assert.That(
            results.Regions.Where(region => region.EffectLower is not null),
            Is.EquivalentTo(results.Findings)
        );
        Assert.That(results.Counts["findings"], Is.EqualTo(results.Findings.Count));
        Assert.That(
            results.FindingRecords.Select(f =>
                new double?[] { f.Locus.End, f.Effect, f.Lower, f.Upper, f.Fdr, f.Observed }
            ),
            Is.EqualTo(
                results.Findings.Select(r =>
                    new[] { r.End, r.Effect, r.EffectLower, r.EffectUpper, r.EffectFdr, r.Observed }
                )
            )
        );
    }

    [Test]
    public void TheLevelSetsTheWidthAndTheNullTheNearLimit()
    {
        static double Width(RegionResults results) =>
            results.Findings.Sum(finding => finding.EffectUpper - finding.EffectLower)!.Value;
        RegionResults usual = Analyse(new());
        RegionResults beyond = Analyse(new() { Null = 0.08 });

        Assert.That(Width(Analyse(new() { Level = 0.99 })), Is.GreaterThan(1.3 * Width(usual)));
        Assert.That(beyond.Findings, Has.Count.InRange(1, usual.Findings.Count - 1));
        Assert.That(
            beyond.Findings.Select(finding =>
                Math.Min(Math.Abs(finding.EffectLower!.Value), Math.Abs(finding.EffectUpper!.Value))
            ),
            Is.All.AtLeast(0.08)
        );
        Assert.That(
            beyond.Regions.Select(region => region.Effect),
            Is.EqualTo(usual.Regions.Select(region => region.Effect))
        );
    }

    /// <summary>
    /// Noise alone never passes the threshold here, so relabelled data must be helped over it as
    /// the null effect would.
    /// </summary>
    [Test]
    public void SitesThatLieOnTheNullAreNoFindings()
    {
        int runsWithAny = Enumerable
            .Range(1, 10)
            .Count(seed =>
            {
                var random = new HostRandom(seed, 0);
                double[][] rows =
                [
                    .. Enumerable
                        .Range(0, 500)
                        .Select(_ =>
                            Enumerable
                                .Range(0, 12)
                                .Select(i => (i < 6 ? 0 : 0.1) + (0.02 * random.Gaussian()))
                                .ToArray()
                        ),
                ];
                var options = new RegionOptions
                {
                    Null = 0.1,
                    MaxGap = 0,
                    Method = RegionMethod.Polyhedral,
                };
                return RegionAnalysis
                        .Run(Cases.Adjacent(rows), Cases.Groups(6, 6), options)
                        .Findings.Count > 0;
            });

        // Four or more of ten at a rate of 0.05 has a chance of 0.001.
        Assert.That(runsWithAny, Is.AtMost(3));
    }

    [Test]
    public void FindingsDoNotDependOnTheConditionalMethod()
    {
        static double?[] Numbers(RegionResults results) =>
            [
                .. results.Regions.SelectMany(r =>
                    new[] { r.Effect, r.EffectFdr, r.EffectLower, r.EffectUpper }
                ),
            ];
        Assert.That(
            Numbers(Analyse(new() { MaxSites = 1, Correction = Correction.By })),
            Is.EqualTo(Numbers(RegionAnalysis.Run(s_genome, Cases.Groups(6, 6))))
        );
    }

    /// <summary>At 0.95 the weaker findings' limits are the null, and at 0.99 the weakest cross it.</summary>
    [Test]
    public void ALimitSaysWhatTheFindingsOwnRateDoes([Values(0.9, 0.95, 0.99)] double level)
    {
        IReadOnlyList<Finding> findings = Analyse(new() { Level = level }).FindingRecords;
        int Expected(Finding finding) =>
            finding.Fdr <= ((1 - level) / 2) + 1e-9
                ? 1
                : (finding.Fdr <= 1 - level ? 0 : Math.Min(0, Side(finding)));
        int Side(Finding finding) =>
            Math.Sign(finding.Direction > 0 ? finding.Lower : -finding.Upper);

        Assert.That(findings.Select(Side), Is.EqualTo(findings.Select(Expected)));
        Assert.That(
            findings.Min(Side),
            Is.EqualTo(
                level switch
                {
                    0.9 => 1,
                    0.95 => 0,
                    _ => -1,
                }
            )
        );
    }

    [Test]
    public void ShortRegionsAreNoFindingsInTheRelabelledDataEither()
    {
        RegionResults usual = Analyse(new());
        RegionResults longer = Analyse(new() { MinSites = 3 });
        Region[] Long(RegionResults results) =>
            [.. results.Regions.Where(region => region.Sites >= 3)];

        Assert.That(usual.Findings.Min(finding => finding.Sites), Is.LessThan(3));
        Assert.That(
            longer.Findings.Select(finding => finding.Sites),
            Is.Not.Empty.And.All.AtLeast(3)
        );
        Assert.That(
            Long(longer).Max(region => region.EffectFdr),
            Is.LessThan(0.8 * Long(usual).Max(region => region.EffectFdr!.Value))
        );
        Assert.That(
            longer.Regions.Select(region => region.Effect),
            Is.EqualTo(usual.Regions.Select(region => region.Effect))
        );
    }

    /// <summary>
    /// Three cases that agree by luck say little of their noise, so the controls' counts for them. Where
    /// all samples agree, the other sites' does.
    /// </summary>
    [Test]
    public void LuckyAgreementDoesNotMakeARegionSure()
    {
        var random = new HostRandom(1, 0);
        double[] Scattered(int sample) =>
            [
                .. Enumerable
                    .Range(0, 15)
                    .Select(i => i < 12 ? (i % 2 == 0 ? 0.1 : -0.1) * sample : 0.5),
            ];
        double[][] rows =
        [
            Scattered(1),
            Scattered(0),
            .. Enumerable
                .Range(0, 400)
                .Select(_ => Simulation.Normals(15, random).Select(e => 0.02 * e).ToArray()),
        ];
        RegionResults results = RegionAnalysis.Run(
            Cases.Adjacent(rows),
            Cases.Groups(12, 3),
            new() { MaxGap = 0, ConditionalTests = false }
        );
        var model = new NullModel(results.Map.Sites, pooled: false);
        Evidence evidence = model
            .NewReader()
            .Read([new SiteShare(0, 1, 1, 1, 1)], count: 1, model.Prior!);

        Assert.That(evidence.UsualVariance, Is.EqualTo(0.12 / 11 / 12).Within(1e-12));
        Assert.That(
            evidence.Variance,
            Is.EqualTo(0.12 / 13 * ((1.0 / 12) + (1.0 / 3))).Within(10).Percent
        );
        Assert.That(
            results.Regions[1].Score,
            Is.EqualTo(0.5 / (0.02 * Math.Sqrt((1.0 / 12) + (1.0 / 3)))).Within(30).Percent
        );
    }

    [TestCase(8, false)]
    [TestCase(3, true)]
    public void TheMethodsNameTheLabellingsThatWereMade(int half, bool rotated)
    {
        string methods = RegionAnalysis
            .Run(
                Cases.Genome(300, half),
                Cases.Groups(half, half),
                new() { ConditionalTests = false }
            )
            .Methods("b minus a");
        Assert.That(
            methods,
            Does.StartWith($"With {Software.Name} ")
                .And.Contain("b minus a")
                .And.Contain("permutations")
                .And.Contain("sign flips")
        );
        Assert.That(methods.Contains("rotat", StringComparison.Ordinal), Is.EqualTo(rotated));
    }

    /// <summary>Coarse values give ties, constant sites and gaps, in every combination.</summary>
    [Test]
    public void NoMatrixGivesAnImpossibleEffect() =>
        Gen.Select(
                Seeded.Among(0, 0.1, 0.1, 0.5, 0.9, 1, double.NaN).Array[7].Array[1, 12],
                Gen.Int[2, 4],
                Seeded.Among(1, 3)
            )
            .ForAll(400, input =>
            {
                (double[][] rows, int controls, int smoothing) = input;
                var options = new RegionOptions
                {
                    Smoothing = smoothing,
                    Fdr = 0.4,
                    Method = RegionMethod.Polyhedral,
                };
                RegionResults results = RegionAnalysis.Run(
                    Cases.Adjacent(rows),
                    Cases.Groups(controls, 7 - controls),
                    options,
                    new() { Threads = 1 }
                );
                foreach (Region region in results.Regions)
                    Assert.That(region.Effect / region.Observed, Is.InRange(0, 1));
                foreach (Region finding in results.Findings)
                    Assert.That(
                        new[] { -1, finding.EffectLower, finding.Effect, finding.EffectUpper, 1 },
                        Is.Ordered.And.No.Member(null)
                    );
            });

    private static RegionResults Analyse(RegionOptions options) =>
        RegionAnalysis.Run(
            s_genome,
            Cases.Groups(6, 6),
            options with
            {
                Method = RegionMethod.Polyhedral,
            }
        );
}
