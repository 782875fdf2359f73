using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Stats.Tests.Changepoints;

internal sealed class CohortTests
{
    [Test]
    public void EachSampleGetsWhatItWouldAlone(
        [Values(1, 2)] int threads,
        [Values(ChangepointTest.Saturated, ChangepointTest.Marginal)] ChangepointTest test
    )
    {
        var options = new ChangepointOptions { Test = test, Draws = 32 };
        Profile[] profiles = [.. Enumerable.Range(0, 5).Select(s => Sample(s, 100 + (20 * s)))];
        ProfileResults[] results =
        [
            .. new ChangepointCohort(options).Run(profiles, new() { Threads = threads }),
        ];
        Assert.That(results.Select(own => own.Profile), Is.EqualTo(profiles));
        foreach ((Profile profile, ChangepointResults together) in results)
        {
            ChangepointResults alone = ChangepointAnalysis.Run(
                profile.Values,
                profile.Order,
                options
            );
            Assert.That(together.Segments, Is.EqualTo(alone.Segments));
            Assert.That(
                together.Changepoints.Select(jump => jump.Log10P),
                Is.EqualTo(alone.Changepoints.Select(jump => jump.Log10P)).And.Not.Empty
            );
        }
    }

    [Test]
    public void OnlyAFewSamplesAreTakenAtATime()
    {
        const int Points = 300_000;
        var missing = new Profile("s", [.. Enumerable.Repeat(double.NaN, Points)], new(Points));
        int taken = 0;
        IEnumerable<Profile> many = Enumerable
            .Range(0, 100)
            .Select(_ => missing with { Name = $"{++taken}" });
        ProfileResults first = new ChangepointCohort().Run(many, new() { Threads = 2 }).First();
        Assert.That((first.Profile.Name, taken), Is.EqualTo(("1", 4)));
    }

    [Test]
    public void AnErrorNamesTheFirstBadSample()
    {
        Profile Bad(int s) => Sample(s, 100) with { Order = new(99), Source = "file" };
        Profile[] profiles = [Sample(0, 100), Bad(1), Bad(2), Bad(3)];
        Assert.That(
            () => new ChangepointCohort().Run(profiles, new() { Threads = 2 }).ToArray(),
            Throws
                .InstanceOf<InvalidInputException>()
                .With.Message.StartsWith("file, sample 's1': ")
        );
    }

    [Test]
    public void TheMethodsNameTheBuildAndTheAnalysis() =>
        Assert.That(
            new ChangepointCohort(new() { Steps = 3 }).Methods,
            Does.StartWith($"With {Software.Name} we")
                .And.Contain("binary segmentation for 3 steps")
        );

    /// <summary>Half of the points lie at each level, so the median is at neither.</summary>
    [Test]
    public void NegatingTheValuesMirrorsTheCalls([Values(1, -1)] int sign)
    {
        double[] y = [.. Profiles.Noisy(200, i => i < 100 ? 0 : 10).Select(value => sign * value)];
        Assert.That(
            ChangepointAnalysis.Run(y, Profiles.Genome(200, 100)).Segments.Select(own => own.Call),
            Is.EqualTo(
                new[] { SegmentCall.Neutral, sign > 0 ? SegmentCall.Gain : SegmentCall.Loss }
            )
        );
    }

    private static Profile Sample(int number, int points) =>
        new(
            $"s{number}",
            Profiles.Noisy(points, i => i < 20 ? 6 : 0, (uint)number),
            Profiles.Genome(points, points / 2)
        );
}
