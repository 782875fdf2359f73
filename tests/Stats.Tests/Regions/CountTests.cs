using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;
using MathNet.Numerics.Distributions;
using static GpuSelective.Stats.Tests.Studies.Promise;

namespace GpuSelective.Stats.Tests.Regions;

internal sealed class CountTests
{
    private static readonly int[] s_depths = [10, 20, 30, 10, 20, 30];
    private static readonly int[] s_raised = [1, 3, 4, 8, 13, 25];

    [Test]
    public void TheEffectIsADifferenceOfDepthWeightedMeans()
    {
        static double Weight(int sample) =>
            s_depths[sample] / (1 + (0.05 * (s_depths[sample] - 1)));
        static double Mean(params int[] samples) =>
            samples.Sum(i => Weight(i) * s_raised[i] / s_depths[i]) / samples.Sum(Weight);

        Assert.That(
            Analyse([s_raised], [s_depths], new()).Regions.Single().Observed,
            Is.EqualTo(Mean(3, 4, 5) - Mean(0, 1, 2)).Within(1e-12)
        );
        Assert.That(
            Analyse([s_raised], [s_depths], new() { MinDepth = 11 }).Regions.Single().Observed,
            Is.EqualTo(Mean(4, 5) - Mean(1, 2)).Within(1e-12)
        );
    }

    [Test]
    public void ASiteThatASampleOrAGroupLacksDoesNotCutARegion()
    {
        RegionResults results = Analyse(
            [s_raised, [0, 3, 4, 8, 13, 25], [1, 3, 4, 0, 0, 0], s_raised],
            [s_depths, [0, 20, 30, 10, 20, 30], [10, 20, 30, 0, 0, 0], s_depths],
            new()
        );

        Region region = results.Regions.Single();
        Assert.That((region.Start, region.End, region.Sites), Is.EqualTo((100, 400, 3)));
        Assert.That(results.Counts["sites_with_too_few_values"], Is.EqualTo(1));
    }

    [Test]
    public void RowsAtOnePositionAreAdded()
    {
        var twice = CountMatrix.FromCounts(
            [new("1", 300), new("1", 100), new("1", 200), new("1", 100)],
            [new int[6], s_raised, new int[6], s_raised],
            [new int[6], s_depths, new int[6], s_depths]
        );
        Region summed = Analyse(
            [Array.ConvertAll(s_raised, count => 2 * count)],
            [Array.ConvertAll(s_depths, count => 2 * count)],
            new()
        )
            .Regions.Single();
        Assert.That(
            RegionAnalysis.Run(twice, Cases.Groups(3, 3)).Regions.Single().Observed,
            Is.EqualTo(summed.Observed)
        );
    }

    [Test]
    public void DefaultsSuitDenseSitesUnlessSet()
    {
        RunDetector Detector(RegionOptions options) =>
            Analyse([s_raised], [s_depths], options).Plan.Detector;
        Assert.That(
            Analyse([s_raised], [s_depths], new()).Plan.Conditioning,
            Is.TypeOf<CoreConditioning>()
        );
        Assert.That(
            Analyse(
                [s_raised],
                [s_depths],
                new() { Method = RegionMethod.Robust, Smoothing = 1 }
            ).Plan.Conditioning.NeedsWeights
        );
        Assert.That(
            Detector(new()),
            Is.EqualTo(new RunDetector(0.1, null, 1000, 7) { Trims = true })
        );
        Assert.That(
            Detector(new() { MaxGap = 5000, Smoothing = 1 }),
            Is.EqualTo(new RunDetector(0.1, null, 5000, 1))
        );
    }

    [Test]
    public void TheConditionalMethodLeavesTheFindingsAsTheyAre(
        [Values(RegionMethod.Robust, RegionMethod.Paper)] RegionMethod method
    )
    {
        FindingTrial trial = CountTrials.Draw(Layout.Groups(3, 3), depth: 20, new HostRandom(1, 0));
        RegionResults asked = RegionAnalysis.Run(
            trial.Counts!,
            trial.Design,
            new() { Method = method }
        );
        Assert.That(
            asked.FindingRecords,
            Is.Not.Empty.And.EqualTo(RegionAnalysis.Run(trial.Counts!, trial.Design).FindingRecords)
        );
        Assert.That(asked.UnusedOptions.Keys, Has.Member(nameof(RegionOptions.Method)));
    }

    /// <summary>
    /// The second site has one case. Its controls vary as the first site's do, so the two sites' noise
    /// adds up whichever group is the case.
    /// </summary>
    [Test]
    public void ALoneSamplesSiteAddsItsNoiseWithTheRightSign([Values] bool swapped)
    {
        int[][] methylated =
        [
            [10, 20, 30, 70, 70, 70],
            [10, 20, 30, 70, 0, 0],
        ];
        int[][] totals =
        [
            [100, 100, 100, 100, 100, 100],
            [100, 100, 100, 100, 0, 0],
        ];
        Region region = RegionAnalysis
            .Run(
                Matrix(methylated, totals),
                Design.TwoGroups([.. totals[0].Select((_, i) => i >= 3 != swapped)])
            )
            .Regions.Single();

        // The controls' mean has a deviation of 0.1 / √3, and a lone case doubles that. The sites count 2 to 1.
        Assert.That(
            region.StandardError,
            Is.EqualTo(0.1 / Math.Sqrt(3) * (2 + 2) / 3).Within(1e-6)
        );
    }

    /// <summary>Counts that agree exactly are luck, since reads are drawn at random. They make no region surer than its depth allows.</summary>
    [Test]
    public void ARegionWithoutScatterScoresNoHigherThanOneWithALittle()
    {
        var random = new Random(1);
        int[][] totals =
        [
            .. Enumerable.Range(0, 400).Select(site => Enumerable.Repeat(40, 8).ToArray()),
        ];
        int[][] methylated =
        [
            .. totals.Select(
                (row, site) =>
                    Array.ConvertAll(row, total =>
                        Binomial.Sample(
                            random,
                            site % 2 == 0 ? 0.5 : Beta.Sample(random, 1, 1),
                            total
                        )
                    )
            ),
        ];
        methylated[100] = [10, 10, 10, 10, 30, 30, 30, 30];
        methylated[300] = [9, 11, 9, 11, 29, 31, 29, 31];
        IReadOnlyList<Region> regions = RegionAnalysis
            .Run(Matrix(methylated, totals), Cases.Groups(4, 4), new() { MaxGap = 0 })
            .Regions;
        Assert.That(
            regions.Single(region => region.Start == 10_100).Score,
            Is.Positive.And.EqualTo(regions.Single(region => region.Start == 30_100).Score)
                .Within(1e-9)
        );
    }

    /// <summary>Four sites without scatter have half the error of one, and a bonus of 0.15 log 4.</summary>
    [Test]
    public void ALongerRegionGetsABonus()
    {
        int[] step = [1, 2, 3, 8, 16, 24];
        int[][] methylated = [step, [2, 7, 9, 4, 5, 9], step, step, step, step];
        IReadOnlyList<Region> regions = Analyse(
            methylated,
            [.. methylated.Select(_ => s_depths)],
            new() { Smoothing = 1 }
        ).Regions;
        Assert.That(
            regions[1].Score / regions[0].Score,
            Is.EqualTo(2 * (1 + (0.15 * Math.Log(4)))).Within(1e-9)
        );
    }

    /// <summary>In shallow data, trimming keeps the ends that were lucky. The strongest findings lose nothing else.</summary>
    [Test]
    public void TheEffectIsRidOfTheBiasOfTrimming()
    {
        FindingOutcome[] strong =
        [
            .. Enumerable
                .Range(1, 3)
                .SelectMany(seed =>
                    CountTrials
                        .Draw(Layout.Groups(6, 6), depth: 4, new HostRandom(seed, 0))
                        .Analyse(new Execution())
                )
                .Where(outcome => outcome.Region is { EffectFdr: < 0.002, Sites: > 5 }),
        ];
        Assert.That(
            strong.Average(outcome =>
                Math.Abs(outcome.Region.Observed - outcome.Region.Effect!.Value)
            ),
            Is.InRange(0.005, 0.04)
        );
    }

    [Test]
    public void ImpossibleCountsAreRefused() =>
        Assert.That(
            () => Analyse([s_depths], [s_raised], new()),
            Throws
                .TypeOf<InvalidInputException>()
                .With.Message.Contains("row 1, sample 1 has 10 methylated reads of 1")
        );

    /// <summary>
    /// Over seeds, the estimate from 3,000 sites has a deviation of about 3% of itself.
    /// </summary>
    [Test]
    public void TheDispersionIsRecovered([Values(0.03, 0.2)] double dispersion)
    {
        var random = new Random(1);
        double balls = (1 / dispersion) - 1;
        int[][] totals =
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(_ => Array.ConvertAll(s_depths, depth => Poisson.Sample(random, depth))),
        ];
        int[][] methylated = Array.ConvertAll(totals, row =>
            Array.ConvertAll(row, total =>
                Binomial.Sample(random, Beta.Sample(random, 0.3 * balls, 0.7 * balls), total)
            )
        );
        Assert.That(
            (
                (DepthWeights)
                    SiteReader
                        .Open(Matrix(methylated, totals), Cases.Groups(3, 3).Model, leastDepth: 1)
                        .Model
            ).Dispersion,
            Is.EqualTo(dispersion).Within(12).Percent
        );
    }

    [TestCase(5, 3, Category = "Slow")]
    [TestCase(30, 2, Category = "Slow")]
    public void RatesAndCoverageHold(int depth, int half)
    {
        var table = new StudyTable("", "", "", "");
        CountStudies.Summarise(
            table,
            depth,
            half,
            new StudyInputs(Replicates: 80, new Execution(), Cohort.Generated(1), null)
        );

        string row = table.Cells[0].Row;
        AssertAtMost(table[row, "FDR"], 0.05);
        AssertAtMost(table[row, "FCR"], 0.1);
        Assert.That(table[row, "conditional coverage"].Value, Is.InRange(0.88, 0.95));
        Assert.That(table[row, "true findings"].Value, Is.GreaterThan(5));
    }

    private static CountMatrix Matrix(int[][] methylated, int[][] totals) =>
        CountMatrix.FromCounts(
            [.. totals.Select((_, i) => new Site("1", 100 * (i + 1)))],
            methylated,
            totals
        );

    private static RegionResults Analyse(
        int[][] methylated,
        int[][] totals,
        RegionOptions options
    ) => RegionAnalysis.Run(Matrix(methylated, totals), Cases.Groups(3, 3), options);
}
