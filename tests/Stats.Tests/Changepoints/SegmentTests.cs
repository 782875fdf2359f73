using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>Significance, merging, places and calls.</summary>
internal sealed class SegmentTests
{
    /// <summary>
    /// Against the largest statistic over every pair of adjacent stretches of pure noise.
    /// </summary>
    [Test]
    public void TheScanLawMatchesSimulation()
    {
        const int Points = 80;
        const int Samples = 3000;
        const double Alpha = 0.05;
        var scan = new ScanLaw(Profiles.SeriesOf(new double[Points]), double.PositiveInfinity);
        int beyond = 0;
        for (uint sample = 0; sample < Samples; sample++)
        {
            double[] prefix = Profiles.SeriesOf(Profiles.Noisy(Points, _ => 0, sample)).Prefix(1);
            beyond += LeastP(prefix, scan) <= Alpha ? 1 : 0;
        }

        Assert.That(
            (double)beyond / Samples,
            Is.EqualTo(Alpha).Within(4 * Math.Sqrt(Alpha * (1 - Alpha) / Samples))
        );
    }

    /// <summary>
    /// The middle point fits either side exactly, so given its place the jump has p = 1.
    /// </summary>
    [TestCase(null, true)]
    [TestCase(1, false)]
    public void ABreakWithTwoPlacesStillEndsSegments(int? steps, bool significant)
    {
        double[] half = Profiles.Noisy(100, _ => -2);
        double[] y = [.. half, 0, .. half.Reverse().Select(value => -value)];
        var options = new ChangepointOptions
        {
            Steps = steps,
            Algorithm = Algorithm.Bs,
            RemoveOutliers = false,
        };
        ChangepointResults results = ChangepointAnalysis.Run(y, null, options);
        Changepoint jump = results.Changepoints.Single();
        Assert.That(jump.PValue, Is.GreaterThan(0.05));
        Assert.That(jump.Significant, Is.EqualTo(significant));
        Assert.That(jump is { IndexLower: <= 99, IndexUpper: >= 100 });
        Assert.That(results.Segments, Has.Count.EqualTo(2));
    }

    [Test]
    public void TheTwoRoutesToSignificanceShareTheErrorRate()
    {
        IReadOnlyList<Changepoint> jumps = ChangepointAnalysis
            .Run(Profiles.Noisy(600, i => i / 100 % 2 * 0.9), null, new() { Threshold = 2.5 })
            .Changepoints;
        IEnumerable<double> expected = jumps.Select(jump =>
            Math.Min(1, Math.Min(jumps.Count * jump.PValue!.Value / 0.1, jump.ScanP!.Value / 0.9))
        );
        Assert.That(
            jumps.Select(jump => jump.AdjustedP!.Value),
            Is.EqualTo(expected).Within(1e-6).Percent
        );
        Assert.That(jumps.Select(jump => jump.Significant).Distinct().Count(), Is.EqualTo(2));
    }

    [Test]
    public void TheObservedJumpIsOfPlainMeansAndTheEffectIsNot()
    {
        double[] y = Profiles.Noisy(200, i => i < 100 ? 0 : 10);
        y[150] = 14;
        ChangepointResults results = ChangepointAnalysis.Run(y);
        Changepoint jump = results.Changepoints.Single();
        Assert.That(
            jump.Observed,
            Is.EqualTo(y[100..].Average() - y[..100].Average()).Within(1e-9)
        );
        Assert.That(
            jump.Effect,
            Is.EqualTo(results.Segments[1].Mean - results.Segments[0].Mean).Within(1e-9)
        );
    }

    [Test]
    public void MergingKeepsTheStrongerCopyOfABreak()
    {
        Series series = Profiles.SeriesOf([
            .. Enumerable.Range(0, 200).Select(i => i < 100 ? 0.0 : 2),
        ]);
        var merging = new Merging(series, series.Prefix(1), [30, 98, 100, 103]);
        merging.DropWhile(place => merging.Size(place) < 5);
        Assert.That(merging.Kept, Is.EqualTo(new[] { 100 }));
        Assert.That(merging.Size(2), Is.EqualTo(2 * Math.Sqrt(50)).Within(1e-9));
    }

    [Test]
    public void TheRangeOfABreakSpansRowsThatWereLeftOut()
    {
        double[] y = Profiles.Noisy(200, i => i < 100 ? 0 : 20);
        Array.Fill(y, double.NaN, 97, 5);
        Changepoint jump = ChangepointAnalysis.Run(y).Changepoints.Single(jump => jump.Significant);
        Assert.That((jump.IndexLower, jump.Index, jump.IndexUpper), Is.EqualTo((96, 96, 101)));
    }

    /// <summary>At the bar, the bias of a half-normal is √(2/π).</summary>
    [TestCase(5, 1 - (0.5 * 0.7978845608 / 5))]
    [TestCase(50, 1)]
    [TestCase(0.5, 0)]
    public void OnlyJumpsNearTheBarAreShrunk(double size, double share) =>
        Assert.That(BreakEstimates.Shrinkage(size, 5), Is.EqualTo(share).Within(1e-9));

    [TestCase(0.1, SegmentCall.Neutral)]
    [TestCase(0.02, SegmentCall.Loss)]
    public void WholeChromosomesAreCalledAgainstTheBaseline(double minChange, SegmentCall slight)
    {
        double[] levels = [0.3, 0.3, 0.8, 0.3, 0.24, 0.3, -0.4];
        double[] y =
        [
            .. Profiles.Noisy(2800, _ => 0).Select((e, i) => (0.1 * e) + levels[i / 400]),
        ];
        ChangepointResults results = ChangepointAnalysis.Run(
            y,
            Profiles.Genome(2800, 400),
            new() { MinChange = minChange }
        );
        SegmentCall[] expected = new SegmentCall[7];
        expected[2] = SegmentCall.Gain;
        expected[4] = slight;
        expected[6] = SegmentCall.Loss;
        Assert.That(results.Segments.Select(segment => segment.Call), Is.EqualTo(expected));
        Assert.That(results.Baseline, Is.EqualTo(0.3).Within(0.025));
    }

    [Test]
    public void ALargeChangeThatNoiseExplainsIsNotCalled()
    {
        ChangepointResults results = ChangepointAnalysis.Run(
            Profiles.Noisy(400, _ => 0),
            Profiles.Genome(400, 20)
        );
        Assert.That(
            results.Segments.Count(segment => Math.Abs(segment.Mean) > 0.1),
            Is.GreaterThan(5)
        );
        Assert.That(
            results.Segments.Select(segment => segment.Call),
            Is.All.EqualTo(SegmentCall.Neutral)
        );
    }

    [Test]
    public void FrequenciesCountTheSamplesThatHaveCoverage()
    {
        static Segment Called(int first, int last, SegmentCall call) =>
            new(first, last, 1, 0) { Call = call };
        ProbeOrder order = Profiles.Genome(20, 10);
        var frequencies = new CallFrequencies();
        frequencies.Add(
            order,
            [
                Called(1, 3, SegmentCall.Gain),
                Called(6, 9, SegmentCall.Neutral),
                Called(10, 19, SegmentCall.NoCoverage),
            ]
        );
        frequencies.Add(order, [Called(0, 9, SegmentCall.Loss), Called(10, 18, SegmentCall.Loss)]);
        CallCount[] expected =
        [
            new("1", 0, 5, 2, 1, 1),
            new("1", 6, 9, 2, 0, 1),
            new("2", 10, 19, 1, 0, 1),
        ];
        Assert.That(frequencies.Counts(), Is.EqualTo(expected));

        // A third sample has other bins, and spells its chromosome another way.
        frequencies.Add(
            new(["chr2", "chr2"], [12, 16], [15, 25]),
            [Called(0, 1, SegmentCall.Gain)]
        );
        CallCount[] second =
        [
            new("chr2", 10, 11, 1, 0, 1),
            new("chr2", 12, 19, 2, 1, 1),
            new("chr2", 20, 25, 1, 1, 0),
        ];
        Assert.That(frequencies.Counts().Skip(2), Is.EqualTo(second));
    }

    private static double LeastP(double[] prefix, ScanLaw scan)
    {
        // No smaller statistic is significant at any length.
        const double Small = 3;
        double least = 1;
        for (int start = 0; start < prefix.Length; start++)
        {
            for (int at = start + 1; at < prefix.Length; at++)
            {
                double left = (prefix[at] - prefix[start]) / (at - start);
                for (int end = at + 1; end < prefix.Length; end++)
                {
                    double jump = ((prefix[end] - prefix[at]) / (end - at)) - left;
                    double points = (double)(at - start) * (end - at) / (end - start);
                    if (jump * jump * points > Small * Small)
                        least = Math.Min(
                            least,
                            scan.PValue(Math.Abs(jump) * Math.Sqrt(points), points)
                        );
                }
            }
        }

        return least;
    }
}
