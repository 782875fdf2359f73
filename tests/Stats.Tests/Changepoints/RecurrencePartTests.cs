using CsCheck;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Stats.Tests.Changepoints;

/// <summary>Each step of the search for peaks, against brute force or a case worked by hand.</summary>
internal sealed class RecurrencePartTests
{
    [Test]
    public void AFocalScoreIsWhatStandsAboveEveryWindowsMinimum() =>
        Gen.Select(Seeded.Among(0, 0.1, 0.4, 0.7, 1.5, 4).Array[1, 40], Gen.Int[1, 6])
            .ForAll(300, input =>
            {
                (double[] gains, int half) = input;
                IEnumerable<int> Window(int m, int reach) =>
                    Enumerable.Range(0, gains.Length).Where(i => Math.Abs(i - m) <= reach);
                IEnumerable<double> expected = gains
                    .Select(
                        (gain, m) =>
                            gain
                            - Window(m, 3 * half)
                                .Max(middle => Window(middle, half).Min(i => gains[i]))
                    )
                    .Select(excess => excess > 0.2 ? Math.Pow(Math.Min(excess, 2), 0.75) : 0);
                var scores = new int[gains.Length];
                FocalScore.Of(gains, half, 0.2, scores);
                Assert.That(
                    scores.Select(score => score / 256.0),
                    Is.EqualTo(expected).Within(0.004)
                );
            });

    [TestCase(0, "0 1 1 0 0 0 0 0 2 2 2 2")]
    [TestCase(0.2, "2 2 0 1 1 0 0 0 0 0 2 2")]
    [TestCase(0.9, "1 0 0 0 0 0 2 2 2 2 0 1")]
    public void TurningWrapsRoundTheEnd(double move, string expected) =>
        Assert.That(Moved(new Turning(TwoEvents, 12), move), Is.EqualTo(expected));

    /// <summary>The chromosomes have 4 and 8 markers.</summary>
    [TestCase(0, "0 1 1 0 0 0 0 0 2 2 2 2")]
    [TestCase(0.25, "2 2 0 0 0 0 1 1 1 1 0 0")]
    [TestCase(0.5, "0 1 1 0 2 2 2 2 0 0 0 0")]
    [TestCase(0.75, "0 0 2 2 0 0 1 1 1 1 0 0")]
    public void DealingStretchesAndFlipsChromosomes(double move, string expected) =>
        Assert.That(
            Moved(new Dealing(TwoEvents, [new(0, 4), new(4, 12)], null), move),
            Is.EqualTo(expected)
        );

    [Test]
    public void ADealtArmKeepsItsTelomere() =>
        Assert.That(
            Moved(new Dealing(TwoEvents, [new(0, 4), new(4, 12)], [false, true]), 0.5),
            Is.EqualTo("2 2 0 0 0 0 1 1 1 1 0 0")
        );

    /// <summary>The null cohorts' best ranks are 1, 2, 3, 2 and 1.</summary>
    [TestCase(0, 6, 3)]
    [TestCase(0, 5, 5)]
    [TestCase(1, 51, 3)]
    [TestCase(1, 40, 6)]
    public void SearchesShareTheRateByTheirRanks(int search, int total, int sixths) =>
        Assert.That(
            new PeakNull([
                [1, 2, 3, 4, 5],
                [50, 40, 30, 20, 10],
            ]).Fwer(search, total),
            Is.EqualTo(sixths / 6.0)
        );

    [Test]
    public void AShoulderIsNoPeakAndASecondEventIs()
    {
        // Ten samples cover 5 to 7, eight of them with a lower shoulder. Six others cover 9 to 10.
        ScoreRun[][] runs =
        [
            .. Enumerable.Repeat<ScoreRun[]>([new(0, 5, 2), new(5, 8, 3)], 8),
            .. Enumerable.Repeat<ScoreRun[]>([new(5, 8, 3)], 2),
            .. Enumerable.Repeat<ScoreRun[]>([new(9, 11, 2)], 6),
        ];
        Assert.That(
            Peeling
                .Summits(new(PeakKind.Focal, 1, runs), new(0, 12), gap: 0, total => total > 5)
                .Select(own => (own.Marker, own.Extent, own.Total, own.Samples.Length)),
            Is.EqualTo([(6, new Stretch(5, 8), 30, 10), (9, new Stretch(9, 11), 12, 6)])
        );
    }

    [TestCase(1, 2)]
    [TestCase(2, 1)]
    public void AnEventGoesOnThroughAShortGap(int gap, int peaks) =>
        Assert.That(
            Peeling
                .Summits(
                    new(
                        PeakKind.Broad,
                        1,
                        [
                            [new(0, 3, 1), new(5, 8, 1)],
                        ]
                    ),
                    new(0, 9),
                    gap,
                    _ => true
                )
                .Count(),
            Is.EqualTo(peaks)
        );

    /// <summary>Losing k of the carriers is √k standard errors, so four may be lost and five not.</summary>
    [TestCase(4, 0)]
    [TestCase(5, 3)]
    public void APeakReachesAsFarAsItIsNotClearlyLower(int shorter, int start)
    {
        ScoreRun[][] runs =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(s => new ScoreRun[] { new(s < shorter ? 3 : 0, 6, 1) }),
        ];
        Assert.That(
            Peeling
                .Summits(new(PeakKind.Broad, 1, runs), new(0, 9), gap: 0, _ => true)
                .Single()
                .Extent,
            Is.EqualTo(new Stretch(start, 6))
        );
    }

    [Test]
    public void ThePriorHasTheMomentsOfABetaBinomial()
    {
        // Under a flat law, each count from 0 to n is as likely as any other.
        var prior = FrequencyPrior.Fit(
            [.. Enumerable.Range(0, 21)],
            [.. Enumerable.Repeat(20, 21)]
        );
        Assert.That(new[] { prior.Alpha, prior.Beta }, Is.All.EqualTo(1).Within(1e-9));
    }

    [TestCase(6, 20)]
    [TestCase(19, 20)]
    [TestCase(150, 400)]
    public void ThePosteriorMatchesIntegration(int carriers, int samples)
    {
        // The beta law with 2 and 10 has the density 110 p (1 - p)^9.
        double[] grid = [.. Enumerable.Range(0, 20_000).Select(i => (i + 0.5) / 20_000)];
        double[] weights = Array.ConvertAll(grid, p =>
            (0.05 + (0.95 * 110 * p * Math.Pow(1 - p, 9)))
            * Math.Pow(p, carriers)
            * Math.Pow(1 - p, samples - carriers)
        );
        double Mean(Func<double, double> of) =>
            grid.Zip(weights, (p, weight) => of(p) * weight).Sum() / weights.Sum();
        (double lower, double mean, double upper) = new FrequencyPrior(2, 10).Posterior(
            carriers,
            samples,
            0.8
        );
        Assert.That(
            new[] { Mean(p => p < lower ? 1 : 0), Mean(p => p), Mean(p => p < upper ? 1 : 0) },
            Is.EqualTo(new[] { 0.1, mean, 0.9 }).Within(1e-3)
        );
    }

    private static Track TwoEvents =>
        new(
            PeakKind.Focal,
            1,
            [
                [new(1, 3, 1), new(8, 12, 2)],
            ]
        );

    private static string Moved(IScrambling scrambling, double move)
    {
        var steps = new int[13];
        scrambling.Add(0, move, steps);
        return string.Join(' ', Enumerable.Range(1, 12).Select(m => steps[..m].Sum()));
    }
}
