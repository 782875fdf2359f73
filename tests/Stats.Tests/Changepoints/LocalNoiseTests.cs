using CsCheck;
using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>The default noise model, on noise whose shape and events are known.</summary>
internal sealed class LocalNoiseTests
{
    private static readonly ChangepointOptions s_ratios = new() { DeadBelow = -15 };

    [Test]
    public void AFiveBinAmpliconSurvivesHeavyTailsWithItsHeight()
    {
        const int Samples = 40;
        int found = 0;
        for (uint sample = 0; sample < Samples; sample++)
        {
            double[] y = ProfileNoise.HeavyTailed.Draw(2000, new HostRandom(1, sample));
            for (int i = 700; i < 705; i++)
                y[i] += 15;
            IReadOnlyList<Segment> segments = ChangepointAnalysis.Run(y).Segments;
            found += segments.Count(segment =>
                segment is { First: 700, Last: 704, Mean: > 12 and < 18, Call: SegmentCall.Gain }
            );
        }

        Assert.That(found, Is.GreaterThanOrEqualTo(0.9 * Samples));
    }

    /// <summary>
    /// The same three bins. Only the rest of the sample says whether to believe them.
    /// </summary>
    [Test]
    public void AVeryShortEventCountsOnlyWhereOutliersDoNotCluster([Values] bool clustered)
    {
        double[] y = Profiles.Noisy(3000, i => i is >= 1050 and < 1053 ? 10 : 0);
        for (int i = 100; clustered && i < y.Length; i += 100)
        {
            y[i] += 11;
            y[i + 1] -= 11;
        }

        int[] expected = clustered ? [] : [1049, 1052];
        Assert.That(Profiles.Significant(ChangepointAnalysis.Run(y)), Is.EqualTo(expected));
    }

    [Test]
    public void CrowdedBreaksAreNotTakenForNoise([Values(6, 10, 20)] int length)
    {
        ChangepointResults results = ChangepointAnalysis.Run(
            Profiles.Noisy(20 * length, i => i / length % 2 * 10)
        );
        Assert.That(
            Profiles.Significant(results),
            Is.EqualTo(Enumerable.Range(1, 19).Select(k => (k * length) - 1))
        );
        Assert.That(results.Sigma, Is.EqualTo(1).Within(0.3));
    }

    [Test]
    public void WavesAreMeasuredThroughBreaks([Values] bool wavy)
    {
        const int Points = 40_000;
        ProfileNoise noise = wavy ? ProfileNoise.Wavy : ProfileNoise.Normal;
        double[] y =
        [
            .. noise.Draw(Points, new HostRandom(1, 0)).Select((e, i) => e + (i / 400 % 2 * 3)),
        ];
        ChangepointResults results = ChangepointAnalysis.Run(y);
        var truth = new Waves(wavy ? [new Wave(30, 1.0 / 9)] : [], Points);

        // 300 degrees of freedom at that length give a standard error of 4%.
        Assert.That(
            results.Waviness,
            Is.EqualTo(Math.Sqrt(truth.Inflation(100, 100))).Within(16).Percent
        );
        Assert.That(Profiles.Significant(results), Has.Length.EqualTo(99));
    }

    [Test]
    public void PointsAreWeightedByTheirKindOfBin([Values] bool byWeight)
    {
        const int Points = 6000;
        bool[] poor = [.. Enumerable.Range(0, Points).Select(i => i % 3 == 0)];
        double[] y = [.. Profiles.Noisy(Points, _ => 0).Select((e, i) => poor[i] ? 4 * e : e)];
        BinQuality bins = byWeight
            ? new() { Weights = Array.ConvertAll(poor, bad => bad ? 0.5 : 0.9) }
            : new() { OffTarget = poor };
        var values = new UsableValues(y, new ProbeOrder(Points), bins, DeadBinRule.None);
        Series series = new LocalNoise(clip: true).Prepare(values, new Execution()).Series;
        double Weight(bool bad) =>
            Enumerable
                .Range(0, series.Count)
                .Where(i => poor[series.Points[i]] == bad)
                .Average(series.Weight);
        Assert.That(Weight(false) / Weight(true), Is.EqualTo(16).Within(25).Percent);
        Assert.That(
            ChangepointAnalysis.Run(y, null, new() { Bins = bins }).Sigma,
            Is.LessThan(0.8 * ChangepointAnalysis.Run(y).Sigma!.Value)
        );
    }

    [Test]
    public void ANoisyStretchGetsWiderIntervals()
    {
        double[] y = [.. Profiles.Noisy(4000, _ => 0).Select((e, i) => i < 2000 ? e : 3 * e)];
        IReadOnlyList<Segment> segments = ChangepointAnalysis
            .Run(y, Profiles.Genome(4000, 2000))
            .Segments;
        double[] widths =
        [
            .. segments.Select(segment => segment.Upper!.Value - segment.Lower!.Value),
        ];
        double expected = 2 * Normal.UpperQuantile(0.05) / Math.Sqrt(2000);
        Assert.That(widths, Is.EqualTo(new[] { expected, 3 * expected }).Within(15).Percent);
    }

    [Test]
    public void OutliersAreClippedUnlessKept()
    {
        double[] y = ProfileNoise.HeavyTailed.Draw(2000, new HostRandom(1, 0));
        ChangepointResults kept = ChangepointAnalysis.Run(
            y,
            null,
            new() { RemoveOutliers = false }
        );
        ChangepointResults clipped = ChangepointAnalysis.Run(y);
        Assert.That(kept.Clipped + kept.Counts["values_outlying"], Is.Zero);
        Assert.That(new[] { clipped.Clipped, clipped.Counts["values_outlying"] }, Is.All.Positive);
        Assert.That(clipped.Sigma, Is.LessThan(kept.Sigma!.Value));
    }

    [Test]
    public void ARunWithoutDepthIsADeletionAndALoneBinIsNot()
    {
        double[] y = [.. Profiles.Noisy(300, _ => 0).Select(e => 0.2 * e)];
        double[] depths =
        [
            .. Enumerable.Range(0, 300).Select(i => i is 40 or >= 100 and < 106 ? 0.0 : 50),
        ];
        ChangepointResults results = ChangepointAnalysis.Run(
            y,
            null,
            s_ratios with
            {
                Bins = new() { Depths = depths },
            }
        );
        Assert.That(Profiles.Significant(results), Is.EqualTo(new[] { 99, 105 }));
        Assert.That(results.Segments[1] is { Mean: < -14.99, Call: SegmentCall.Loss });
        Assert.That(results.Counts["values_dead"], Is.EqualTo(1));
    }

    [TestCase("chrY", -5, SegmentCall.NoCoverage)]
    [TestCase("chrY", -1, SegmentCall.Loss)]
    [TestCase("chr9", -20, SegmentCall.NoCoverage)]
    public void AChromosomeWithoutReadsIsOneSegment(string name, double level, SegmentCall call)
    {
        double[] y =
        [
            .. Profiles
                .Noisy(500, _ => 0)
                .Select((e, i) => i < 400 ? 0.2 * e : level * (1 + (0.3 * e))),
        ];
        var order = new ProbeOrder(
            [.. y.Select((_, i) => i < 400 ? "chr1" : name)],
            [.. y.Select((_, i) => (long)i)]
        );
        ChangepointResults results = ChangepointAnalysis.Run(y, order, s_ratios);
        Assert.That(
            results.Segments.Select(segment => segment.Call),
            Is.EqualTo(new[] { SegmentCall.Neutral, call })
        );
        Assert.That(
            results.Warnings.Any(warning =>
                warning.Contains($"no coverage on {name}", StringComparison.Ordinal)
            ),
            Is.EqualTo(call == SegmentCall.NoCoverage)
        );
    }

    [Test]
    public void TheRunningMedianIsTheMedianOfEachWindow() =>
        Gen.Select(Seeded.Among<double>(0, 1, 2, 2.5, -7).Array[1, 40], Seeded.Among(3, 7, 25))
            .ForAll(300, input =>
            {
                (double[] y, int window) = input;
                int width = Math.Min(window, y.Length);
                IEnumerable<double> expected = y.Select(
                    (_, i) =>
                        Vectors.Median(
                            y.Skip(Math.Clamp(i - (width / 2), 0, y.Length - width)).Take(width)
                        )
                );
                Assert.That(
                    Smoothing.RunningMedian(Profiles.SeriesOf(y), window),
                    Is.EqualTo(expected)
                );
            });

    /// <summary>Few distinct values, dead bins, useless weights and tiny chromosomes.</summary>
    [Test]
    public void NoSampleFailsTheRunOrGivesAnImpossibleResult() =>
        Gen.Select(
                Gen.Select(
                    Seeded.Among(0, 0, 0.1, -0.2, 0.37, 9, -4, -20, 1e7, double.NaN),
                    Seeded.Among(1, 0.5, 0, -1, double.NaN),
                    Gen.Int[1, 5]
                ).Array[0, 30],
                Gen.Int[1, 90],
                Seeded.Among(ChangepointTest.Saturated, ChangepointTest.Bootstrap)
            )
            .ForAll(1500, input =>
            {
                var (runs, length, test) = input;
                double[] y = [.. runs.SelectMany(run => Enumerable.Repeat(run.Item1, run.Item3))];
                double[] weights =
                [
                    .. runs.SelectMany(run => Enumerable.Repeat(run.Item2, run.Item3)),
                ];
                ChangepointOptions options = s_ratios with
                {
                    Test = test,
                    Bins = new() { Weights = weights },
                };
                ChangepointResults results = ChangepointAnalysis.Run(
                    y,
                    Profiles.Genome(y.Length, length),
                    options,
                    new() { Threads = 1 }
                );
                Assert.That(
                    results.Segments.Sum(segment => segment.Points),
                    Is.EqualTo(results.Used.Count)
                );
                Assert.That(
                    results.Segments.All(segment =>
                        double.IsFinite(segment.Mean) && !(segment.Lower > segment.Upper)
                    )
                );
                foreach (Changepoint jump in results.Changepoints)
                {
                    Assert.That(
                        jump.Index,
                        Is.InRange(jump.IndexLower!.Value, jump.IndexUpper!.Value)
                    );
                    Assert.That(
                        jump is { ScanP: >= 0 and <= 1 } && double.IsFinite(jump.Effect!.Value)
                    );
                }
            });
}
