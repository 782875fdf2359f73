using CsCheck;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Tests.Regions;

/// <summary>Each option reaches the formula that it names, and no other.</summary>
internal sealed class PlanTests
{
    private const int Half = 8;

    /// <summary>
    /// The covariance of one sample's noise under which effects have a deviation of 0.05.
    /// </summary>
    private const double SampleVariance = 0.05 * 0.05 * Half / 2;

    private static readonly RegionOptions[] s_distinct =
    [
        new(),
        new() { Threshold = 0.2 },
        new() { ThresholdQuantile = 0.9 },
        new() { MinSites = 3 },
        new() { HiddenFactors = 1 },
        new() { ConditionalTests = false },
        new() { MaxGap = 10 },
        new() { Smoothing = 3 },
        new() { Method = RegionMethod.Paper },
        new() { Method = RegionMethod.Paper, Lambda = 0 },
        new() { Method = RegionMethod.Polyhedral },
        new() { Profile = MeanProfile.Uniform },
        new() { Profile = MeanProfile.Covariance },
        new() { Findings = false },
        new() { Flanks = FlankRule.Conditioned },
        new() { Interval = RegionInterval.Hybrid },
        new() { Pooled = true },
        new() { KnownCovariance = (i, j) => i == j ? 0.01 : 0 },
        new() { Level = 0.8 },
        new() { Fdr = 0.2 },
        new() { Correction = Correction.By },
        new() { Null = 0.05 },
        new() { Permutations = 10 },
        new() { Sampler = RegionSampler.Gibbs },
    ];

    [Test]
    public void DifferentAnalysesHaveDifferentMethodsAndResults()
    {
        SiteMatrix matrix = Cases.Genome(400, Half);
        RegionResults[] all = Array.ConvertAll(s_distinct, options =>
            RegionAnalysis.Run(matrix, Cases.Groups(Half, Half), options)
        );
        static string Numbers(RegionResults results) =>
            string.Join(
                ' ',
                results.Regions.Select(r =>
                    $"{r.Start} {r.Lower} {r.QValue} {r.FcrLower} {r.Fwer} {r.Effect} {r.EffectFdr}"
                )
            );

        Assert.That(all.Select(results => results.Methods("")), Is.Unique);
        Assert.That(all.Select(Numbers), Is.Unique);
    }

    [Test]
    public void BonferroniMultipliesByTheRegionsTested()
    {
        IReadOnlyList<Region> regions = RegionAnalysis
            .Run(Cases.Genome(1000, Half), Cases.Groups(Half, Half), new() { MaxSites = 4 })
            .Regions;
        Region[] tested = [.. regions.Where(region => region.PValue is not null)];

        Assert.That(tested, Has.Length.InRange(10, regions.Count - 1));
        Assert.That(
            tested.Select(region => region.BonferroniP),
            Is.EqualTo(tested.Select(region => Math.Min(1, region.PValue!.Value * tested.Length)))
        );
    }

    /// <summary>
    /// A lone site with its flank held is a normal cut at the threshold and where the flank would
    /// pass.
    /// </summary>
    [Test]
    public void ConditionedFlanksGiveTheTwiceTruncatedNormal()
    {
        const double Correlation = 0.8;
        var options = new RegionOptions
        {
            Flanks = FlankRule.Conditioned,
            KnownCovariance = (i, j) => SampleVariance * (i == j ? 1 : Correlation),
        };
        Region region = RegionAnalysis
            .Run(
                Cases.Adjacent(Cases.Row(0.15, Half, 0), Cases.Row(0.08, Half, 1)),
                Cases.Groups(Half, Half),
                options
            )
            .Regions.Single();

        double top = Normal.Tail((0.15 + (0.02 / Correlation)) / 0.05);
        Assert.That(
            region.PValue,
            Is.EqualTo((Normal.Tail(3) - top) / (Normal.Tail(2) - top)).Within(0.1).Percent
        );
    }

    /// <summary>
    /// Far from the threshold only the simultaneous interval cuts the law, so each tail is the
    /// nominal one again.
    /// </summary>
    [Test]
    public void AHybridIntervalFarFromTheThresholdIsTheUsualOne()
    {
        var options = new RegionOptions
        {
            Interval = RegionInterval.Hybrid,
            KnownCovariance = (_, _) => SampleVariance,
        };
        Region region = RegionAnalysis
            .Run(Cases.Adjacent(Cases.Row(2, Half, 0)), Cases.Groups(Half, Half), options)
            .Regions.Single();

        double half = 0.05 * Normal.UpperQuantile(0.05);
        Assert.That(
            new[] { region.Lower, region.Upper },
            Is.EqualTo(new[] { 2 - half, 2 + half }).Within(1e-4)
        );
    }

    [Test]
    public void HybridLimitsDoNotDependOnTheNull()
    {
        SiteMatrix matrix = Cases.Genome(1000, Half);
        IReadOnlyList<Region> Run(double nullEffect) =>
            RegionAnalysis
                .Run(
                    matrix,
                    Cases.Groups(Half, Half),
                    new() { Interval = RegionInterval.Hybrid, Null = nullEffect }
                )
                .Regions;

        foreach ((Region plain, Region moved) in Run(0).Zip(Run(0.3)))
            Assert.That(
                new[] { moved.Lower, moved.Upper },
                Is.EqualTo(new[] { plain.Lower, plain.Upper })
                    .Within(0.02 * (plain.Upper - plain.Lower)!.Value)
            );
    }

    [Test]
    public void QuantilesEqualThoseOfEachChromosomesComplement() =>
        Gen.Select(Gen.Select(Gen.Int[1, 4], Gen.Int[1, 12]).Array[12, 40], Gen.Double[0.01, 0.99])
            .ForAll(100, input =>
            {
                ((int Chromosome, int Size)[] sites, double quantile) = input;
                var matrix = SiteMatrix.FromRows(
                    [.. sites.Select((site, i) => new Site($"{site.Chromosome}", i + 1))],
                    [.. sites.Select((site, i) => Cases.Row(0.05 * site.Size, 3, (uint)i))]
                );
                foreach (
                    Region region in RegionAnalysis
                        .Run(
                            matrix,
                            Cases.Groups(3, 3),
                            new() { ThresholdQuantile = quantile, MaxSites = 1 }
                        )
                        .Regions
                )
                {
                    double[] others =
                    [
                        .. sites
                            .Where(site => $"{site.Chromosome}" != region.Chromosome)
                            .Select(site => 0.05 * site.Size)
                            .Order(),
                    ];
                    Assert.That(
                        region.Threshold,
                        Is.EqualTo(Vectors.Quantile(others, quantile)).Within(1e-9)
                    );
                }
            });

    /// <summary>
    /// At contigs times sites this would be 4×10¹⁰ steps, and the suite would not end.
    /// </summary>
    [Test]
    public void AQuantileThresholdServesAnAssemblyOfManyContigs()
    {
        const int Contigs = 200_000;
        var matrix = SiteMatrix.FromRows(
            [.. Enumerable.Range(0, Contigs).Select(i => new Site($"{i + 100}", 1))],
            [.. Enumerable.Range(1, Contigs).Select(i => new[] { 0, 1, i, i + 1.0 })]
        );
        RegionResults results = RegionAnalysis.Run(
            matrix,
            Cases.Groups(2, 2),
            new() { ThresholdQuantile = 0.9999 }
        );

        // Leaving out a top site puts the quantile just above the effect 199,979.
        Assert.That(results.Regions, Has.Count.EqualTo(Contigs - 199_979));
    }

    [Test]
    public void ALongRegionsCovarianceCanBeCancelled()
    {
        const int Sites = 5000;
        using var cancellation = new CancellationTokenSource();
        long calls = 0;
        double Covariance(int i, int j)
        {
            if (++calls == Sites)
                cancellation.Cancel();
            return i == j ? 0.01 : 0;
        }

        SiteMatrix matrix = Cases.Adjacent([.. Enumerable.Repeat(Cases.Row(0.5, 3, 0), Sites)]);
        Assert.That(
            () =>
                RegionAnalysis.Run(
                    matrix,
                    Cases.Groups(3, 3),
                    new() { KnownCovariance = Covariance },
                    new() { Cancellation = cancellation.Token }
                ),
            Throws.InstanceOf<OperationCanceledException>()
        );
        Assert.That(calls, Is.LessThanOrEqualTo(2 * Sites));
    }
}
