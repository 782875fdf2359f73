using CsCheck;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Tests.Regions;

internal sealed class AwkwardDataTests
{
    private const double Gap = double.NaN;

    private static IEnumerable<TestCaseData> Statuses()
    {
        double[] steady = [1, 1, 1, 1, 2, 2, 2, 2];
        yield return new(
            RegionStatus.MissingValues,
            new double[][] { [Gap, .. Cases.Row(0.5, 4, 0)[1..]] }
        );
        yield return new(
            RegionStatus.FewValues,
            new double[][] { [Gap, Gap, Gap, .. Cases.Row(0.5, 4, 0)[3..]] }
        );
        yield return new(RegionStatus.ConstantSite, new[] { steady, Cases.Row(0.5, 4, 0) });
        yield return new(
            RegionStatus.RankDeficient,
            Enumerable.Range(0, 40).Select(i => Cases.Row(0.5, 4, (uint)i)).ToArray()
        );
        yield return new(
            RegionStatus.Polyhedral,
            Enumerable.Range(0, 3000).Select(i => Cases.Row(0.5, 4, (uint)i)).ToArray()
        );
        yield return new(RegionStatus.AtThreshold, new[] { Cases.Row(0.1, 4, 0) });
        yield return new(RegionStatus.NoVariance, new[] { steady });
    }

    [TestCaseSource(nameof(Statuses))]
    public void EachTroubleGetsItsStatus(RegionStatus status, double[][] rows)
    {
        Region region = RegionAnalysis
            .Run(Cases.Adjacent(rows), Cases.Groups(4, 4), new() { Profile = MeanProfile.Observed })
            .Regions.Single();
        Assert.That((region.Status, region.Sites), Is.EqualTo((status, rows.Length)));
        Assert.That(
            region.Estimate,
            status < RegionStatus.AtThreshold ? Is.EqualTo(region.Observed).Within(0.3) : Is.Null
        );
        Assert.That(
            region.PValue,
            status == RegionStatus.NoVariance ? Is.Null
                : status == RegionStatus.AtThreshold ? Is.EqualTo(1)
                : Is.LessThan(0.2)
        );
    }

    [Test]
    public void GapsEmptySitesAndDirectionsEndARun()
    {
        long[] positions = [1, 5001, 10_002, 10_003, 10_004, 10_005, 10_006];
        double[][] rows =
        [
            .. new[] { 0.3, 0.3, 0.3, Gap, 0.3, -0.3, 0.05 }.Select(
                (effect, i) => Cases.Row(effect, 4, (uint)i)
            ),
        ];
        RegionResults results = RegionAnalysis.Run(
            SiteMatrix.FromRows([.. positions.Select(position => new Site("1", position))], rows),
            Cases.Groups(4, 4),
            new() { MaxSites = 1 }
        );
        Assert.That(
            results.Regions.Select(r => (r.Start, r.Sites, r.Direction)),
            Is.EqualTo(
                new (long, int, int)[]
                {
                    (1, 2, 1),
                    (10_002, 1, 1),
                    (10_004, 1, 1),
                    (10_005, 1, -1),
                }
            )
        );
        Assert.That(results.Regions[0].Status, Is.EqualTo(RegionStatus.TooLong));
        Assert.That(
            (results.Counts["sites_with_too_few_values"], results.Counts["regions_tested"]),
            Is.EqualTo((1, 3))
        );
    }

    [Test]
    public void RowsAtOnePositionAreAveraged()
    {
        (double[] a, double[] b) = (Cases.Row(0.05, 4, 0), Cases.Row(0.35, 4, 1));
        Region merged = RegionAnalysis
            .Run(SiteMatrix.FromRows([new("chr1", 100), new("1", 100)], [a, b]), Cases.Groups(4, 4))
            .Regions.Single();
        Assert.That(merged.Status, Is.EqualTo(RegionStatus.DuplicatePosition));
        Assert.That(
            Cases.Numbers(merged),
            Is.EqualTo(
                    Cases.Numbers(
                        RegionAnalysis
                            .Run(
                                Cases.Adjacent([.. a.Zip(b, (x, y) => (x + y) / 2)]),
                                Cases.Groups(4, 4)
                            )
                            .Regions.Single()
                    )
                )
                .Within(1e-9)
        );
    }

    [Test]
    public void SmoothingTheEffectsIsSmoothingTheData()
    {
        double[][] rows =
        [
            .. new[] { 0, 0.02, 0.4, 0.05, 0.3, 0, 0 }.Select(
                (effect, i) => Cases.Row(effect, 6, (uint)i)
            ),
        ];
        double[][] smoothed =
        [
            .. rows.Select(
                (row, j) =>
                    row.Select(
                            (value, s) =>
                                (
                                    (2 * value)
                                    + (j > 0 ? rows[j - 1][s] : 0)
                                    + (j < 6 ? rows[j + 1][s] : 0)
                                ) / (j is 0 or 6 ? 3 : 4)
                        )
                        .ToArray()
            ),
        ];
        Region region = RegionAnalysis
            .Run(Cases.Adjacent(rows), Cases.Groups(6, 6), new() { Smoothing = 3 })
            .Regions.Single();
        Assert.That(
            Cases.Numbers(region),
            Is.EqualTo(
                    Cases.Numbers(
                        RegionAnalysis
                            .Run(Cases.Adjacent(smoothed), Cases.Groups(6, 6))
                            .Regions.Single()
                    )
                )
                .Within(1e-4)
        );
    }

    [Test]
    public void AQuantileThresholdComesFromTheOtherChromosomes()
    {
        double[][] rows =
        [
            .. new[] { 0.2, 0.4, 0.6, 0.1, 0.3, 0.5 }.Select(
                (effect, i) => Cases.Row(effect, 4, (uint)i)
            ),
        ];
        var matrix = SiteMatrix.FromRows(
            [.. Enumerable.Range(0, 6).Select(i => new Site(i < 3 ? "1" : "2", i + 1))],
            rows
        );
        Assert.That(
            RegionAnalysis
                .Run(matrix, Cases.Groups(4, 4), new() { ThresholdQuantile = 0.5 })
                .Regions.Select(region => region.Threshold),
            Is.EqualTo(new[] { 0.3, 0.4 }).Within(1e-12)
        );
    }

    /// <summary>
    /// Coarse values give ties, constant sites, exact collinearity and gaps, in every combination.
    /// </summary>
    [Test]
    public void NoMatrixFailsTheRunOrGivesAnImpossibleRow() =>
        Gen.Select(
                Seeded.Among<double>(0, 0.1, 0.1, 0.2, 0.5, 0.500001, 1, Gap).Array[6].Array[1, 12],
                Gen.Enum<RegionMethod>(),
                Gen.Enum<FlankRule>(),
                Gen.Enum<RegionInterval>()
            )
            .ForAll(1500, input =>
            {
                var (rows, method, flanks, interval) = input;
                foreach (
                    Region region in RegionAnalysis
                        .Run(
                            Cases.Adjacent(rows),
                            Cases.Groups(3, 3),
                            new()
                            {
                                Method = method,
                                Flanks = flanks,
                                Interval = interval,
                            },
                            new() { Threads = 1 }
                        )
                        .Regions
                )
                {
                    if (region.Status >= RegionStatus.AtThreshold)
                        continue;
                    Assert.That(region.PValue, Is.InRange(0, 1));
                    Assert.That(
                        new[] { region.Log10P, region.MonteCarloError },
                        Is.All.InRange(double.MinValue, double.MaxValue)
                    );
                    Assert.That(
                        new[] { region.Lower, region.Estimate, region.Upper },
                        Is.Ordered.And.No.Member(null),
                        $"{region.Start} {region.Status}"
                    );
                }
            });

    [Test]
    public void PermutationRatesMatchRerunningWithPermutedLabels(
        [Values] bool paired,
        [Values] bool withGaps
    )
    {
        const int Permutations = 70;
        var random = new HostRandom(1, 0);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(i =>
                    Cases
                        .Row(0.08 * random.Gaussian(), 5, (uint)i)
                        .Select((v, s) => withGaps && s == i % 23 ? Gap : v)
                        .ToArray()
                ),
        ];
        Design Pair(Design design) =>
            paired
                ? design.PairedBy("patient", [.. Enumerable.Range(0, 10).Select(i => $"{i % 5}")])
                : design;
        LinearModel model = RegionAnalysis
            .Run(Cases.Adjacent(rows), Pair(Cases.Groups(5, 5)))
            .Map.Sites.Model;
        var relabellings = new Relabellings(model, SampleWeights.Equal(model), pooled: true);
        IReadOnlyList<Region>[] reruns =
        [
            .. Enumerable
                .Range(0, Permutations)
                .Select(p =>
                    RegionAnalysis
                        .Run(
                            Cases.Adjacent(rows),
                            Pair(
                                Design.TwoGroups([
                                    .. PermutationFwer
                                        .Direction(relabellings, 1, p)
                                        .Select(weight => weight > 0),
                                ])
                            ),
                            new() { Method = RegionMethod.Polyhedral }
                        )
                        .Regions
                ),
        ];
        double Share(Func<Region, bool> beats) =>
            reruns.Count(found => found.Any(beats)) / (double)Permutations;

        IReadOnlyList<Region> regions = RegionAnalysis
            .Run(
                Cases.Adjacent(rows),
                Pair(Cases.Groups(5, 5)),
                new() { Permutations = Permutations }
            )
            .Regions;
        Assert.That(
            regions.Select(r => r.Fwer),
            Is.EqualTo(
                regions.Select(r =>
                    Share(o =>
                        o.Sites >= r.Sites && Math.Abs(o.Observed) >= Math.Abs(r.Observed) - 1e-9
                    )
                )
            )
        );
        Assert.That(
            regions.Select(r => r.FwerArea),
            Is.EqualTo(
                regions.Select(r =>
                    Share(o =>
                        o.Sites * Math.Abs(o.Observed) >= (r.Sites * Math.Abs(r.Observed)) - 1e-9
                    )
                )
            )
        );
        Assert.That(regions.Select(r => r.Fwer).Distinct().Count(), Is.GreaterThan(3));
    }
}
