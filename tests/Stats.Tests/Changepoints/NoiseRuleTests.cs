using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>For each rule of the local noise model, a case that goes wrong without it.</summary>
internal sealed class NoiseRuleTests
{
    [TestCase("8 8 2 8 8", 0, 5, TestName = "AnEventGoesOnThroughARaisedPoint")]
    [TestCase("2 10 10 10 2", 1, 4, TestName = "AnEventLosesItsLowEnds")]
    [TestCase("2.9 2.9 2.9 2.9 2.9 2.9", 0, 6, TestName = "ALongRunNeedsNoFarPoint")]
    [TestCase("10 10 10 10 10 10 10 10 10 10 10 10 -9", 0, 0, TestName = "AnOpposedRunIsNoEvent")]
    [TestCase("3.2 3.2", 0, 0, TestName = "APairThatNormalNoiseMakesIsNoEvent")]
    public void ShortRunsAreJudged(string run, int start, int end)
    {
        const int At = 500;
        var scores = new double[100_000];
        Array.ConvertAll(run.Split(' '), double.Parse).CopyTo(scores, At);
        Stretch[] expected = end > start ? [new(At + start, At + end)] : [];
        Assert.That(new ShortEvents(Profiles.SeriesOf(scores), scores).Real, Is.EqualTo(expected));
    }

    [Test]
    public void ANoisyPatchOfADozenPointsIsWeightedDown()
    {
        double[] y = Profiles.Noisy(2000, i => i is >= 1000 and < 1012 ? 5 - (i % 2 * 10) : 0);
        Series weighted = Weighted(y);
        double WeightAt(int point) =>
            weighted.Weight(Array.FindIndex(weighted.Points, own => own >= point));
        Assert.That(WeightAt(1005), Is.LessThan(0.5 * WeightAt(1040)));
    }

    [Test]
    public void OneWildSquareHardlyRaisesTheLocalVariance() =>
        Assert.That(LocalScale.Robust(Squares(1, 1e4)), Is.All.LessThan(1.5));

    [Test]
    public void AVarianceRisesAsFarAsItsSquaresDo()
    {
        Assert.That(LocalScale.Wide(Squares(300, 100))[650], Is.EqualTo(100).Within(5).Percent);
        Assert.That(LocalScale.Robust(Squares(21, 1e3))[510], Is.EqualTo(1e3).Within(10).Percent);
    }

    [Test]
    public void AStretchOfEqualValuesDoesNotOutweighTheRest()
    {
        double[] y =
        [
            .. Profiles.Noisy(2000, _ => 0).Select((e, i) => i is >= 500 and < 800 ? 0 : e),
        ];
        Series weighted = Weighted(y);
        Assert.That(weighted.Map(weighted.Weight), Is.All.LessThan(5));
    }

    [Test]
    public void ALoneOutlierIsClippedOrIfFarOutDropped()
    {
        double[] y = Profiles.Noisy(2000, _ => 0);
        (y[500], y[1000]) = (4, 12);
        Series weighted = Weighted(y);
        Assert.That(Enumerable.Range(0, y.Length).Except(weighted.Points), Is.EqualTo([1000]));
        Assert.That(weighted.Values[500], Is.EqualTo(2.2).Within(0.8));
    }

    [Test]
    public void ADeepAndNoisyDeletionIsOneSegment()
    {
        double[] y = Profiles.Noisy(2000, i =>
            i is >= 1000 and < 1010 ? -25 + (i / 2 % 2 * 12) : 0
        );
        Assert.That(Profiles.Significant(ChangepointAnalysis.Run(y)), Is.EqualTo([999, 1009]));
    }

    /// <summary>A few poor bins that happen to agree are not thought good, nor are many perfect.</summary>
    [TestCase(5, 2)]
    [TestCase(200, 0.25)]
    public void AClassOfEqualValuesKeepsADeviation(int members, double least)
    {
        double[] y = [.. Profiles.Noisy(1000, _ => 0).Select((e, i) => i < members ? 0 : e)];
        var bins = new BinQuality { Weights = [.. y.Select((_, i) => i < members ? 0.2 : 1)] };
        Assert.That(
            BinClasses.Deviations(Profiles.SeriesOf(y), y, bins)[0],
            Is.GreaterThanOrEqualTo(least)
        );
    }

    [Test]
    public void ThreeDeadBinsAreADeletionOnlyWhereDeadBinsAreRare([Values] bool rare)
    {
        double[] y =
        [
            .. Profiles
                .Noisy(1000, _ => 0)
                .Select((e, i) => i is >= 503 and < 506 || (!rare && i % 10 == 0) ? -20 : 0.2 * e),
        ];
        int[] expected = rare ? [502, 505] : [];
        Assert.That(
            Profiles.Significant(ChangepointAnalysis.Run(y, null, new() { DeadBelow = -15 })),
            Is.EqualTo(expected)
        );
    }

    [Test]
    public void StrayReadsDoNotSplitADeletion()
    {
        double[] y =
        [
            .. Profiles
                .Noisy(300, _ => 0)
                .Select((e, i) => i is >= 100 and < 112 ? (i % 3 == 1 ? -6 : -20) : 0.2 * e),
        ];
        Assert.That(
            ChangepointAnalysis.Run(y, null, new() { DeadBelow = -15 }).Segments[1],
            Has.Property("Points").EqualTo(12)
        );
    }

    [Test]
    public void ExactVariancesGiveBackTheirWaves([Values(0, 1, 2)] int count)
    {
        var truth = new WaveModel(1, new Wave[] { new(2, 0.5), new(64, 0.1) }[..count]);

        // Long blocks are few, so a tenth more there is chance.
        WaveModel fitted = WaveModel.Fit([
            .. Enumerable
                .Range(0, 10)
                .Select(k => new BlockVariance(
                    1 << k,
                    truth.Variance(1 << k) * (k > 7 ? 1.1 : 1),
                    20_000 >> k
                )),
        ]);
        Assert.That(
            fitted.Waves.Select(wave => wave.Length),
            Is.EqualTo(truth.Waves.Select(wave => wave.Length))
        );
        Assert.That(
            fitted.Waves.Select(wave => wave.Variance),
            Is.EqualTo(truth.Waves.Select(wave => wave.Variance)).Within(20).Percent
        );
    }

    /// <summary>Each jump is about 5 standard errors, which is too weak to be clear.</summary>
    [Test]
    public void WeakBreaksBetweenLongSegmentsAreNoWave() =>
        Assert.That(
            MeanWaviness(stream => Profiles.Noisy(6000, i => i / 500 % 2 * 0.3, stream)),
            Is.LessThan(1.1)
        );

    [Test]
    public void WavesAreNotHiddenByTheBreaksThatTheyMake() =>
        Assert.That(
            MeanWaviness(stream => ProfileNoise.Wavy.Draw(6000, new HostRandom(1, stream))),
            Is.EqualTo(new Waves([new Wave(30, 1.0 / 9)], 6000).Waviness).Within(8).Percent
        );

    [Test]
    public void ManyBreaksAreNoWave()
    {
        (double[] means, ChangepointResults results) = Rearranged(spacing: 50, ProfileNoise.Normal);
        int called = results
            .Segments.Where(segment => segment.Call is SegmentCall.Gain or SegmentCall.Loss)
            .Sum(segment =>
                means[segment.First..(segment.Last + 1)].Count(mean => mean * segment.Change > 0)
            );
        Assert.That(called, Is.GreaterThan(0.9 * means.Count(mean => mean != 0)));
    }

    [TestCase(10, true)]
    [TestCase(1000, false)]
    public void BreaksTooCloseToTellFromWavesGetAWarning(int spacing, bool warns) =>
        Assert.That(
            Rearranged(spacing, ProfileNoise.Rough).Results.Warnings,
            warns ? Has.One.Contains("hard to tell apart") : Is.Empty
        );

    private static (double[] Means, ChangepointResults Results) Rearranged(
        int spacing,
        ProfileNoise noise
    )
    {
        var random = new HostRandom(1, 0);
        double level = 0;
        double[] means =
        [
            .. Enumerable
                .Range(0, 10_000)
                .Select(_ =>
                    level = random.Index(spacing) == 0 ? 1.8 * (random.Index(3) - 1) : level
                ),
        ];
        double[] y = [.. noise.Draw(means.Length, random).Select((e, i) => e + means[i])];
        return (means, ChangepointAnalysis.Run(y, Profiles.Genome(y.Length, 1000)));
    }

    private static double MeanWaviness(Func<uint, double[]> draw) =>
        Enumerable
            .Range(0, 30)
            .Average(stream => ChangepointAnalysis.Run(draw((uint)stream)).Waviness);

    private static Series Weighted(double[] y) =>
        PointNoise.Of(Profiles.SeriesOf(y), new BinQuality(), clip: true, default).Weighted;

    /// <summary>Ones, with a stretch of another value from 500 on.</summary>
    private static double[] Squares(int length, double value) =>
        [.. Enumerable.Range(0, 1000).Select(i => i >= 500 && i < 500 + length ? value : 1)];
}
