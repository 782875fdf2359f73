using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;
using GpuSelective.Studies;

namespace GpuSelective.Stats.Tests.Changepoints;

internal sealed class SegmentCohortTests
{
    private static readonly RecurrenceOptions s_quick = new()
    {
        Permutations = 199,
        Spacing = 1_000_000,
    };

    [Test]
    public void EachDriverLiesInAPeakOfItsKind()
    {
        SegmentedSample[] tumours = RecurrenceStudies.Generated(
            100,
            60,
            TumourCohort.Drivers,
            seed: 1
        );
        IReadOnlyList<Peak> peaks = new SegmentCohort(
            tumours,
            new() { Permutations = 199 }
        ).FindPeaks();
        foreach (Driver driver in TumourCohort.Drivers)
        {
            Peak peak = peaks.First(own =>
                own.Chromosome == $"chr{driver.Chromosome}"
                && own.Kind == PeakKind.Focal == driver.IsFocal
            );
            Assert.That(
                (peak.Direction, peak.MayBeGermline),
                Is.EqualTo((Math.Sign(driver.Change), false))
            );
            Assert.That(peak.Start <= driver.End && peak.End >= driver.Start, driver.Name);
            Assert.That(peak.End - peak.Start, Is.LessThan(driver.End - driver.Start + 2_000_000));
        }
    }

    /// <summary>Short losses cut pieces off the gain's ends, and cut its middle in two.</summary>
    [Test]
    public void ACommonBroadGainInRearrangedTumoursIsOnePeak()
    {
        Driver gain = TumourCohort.Drivers.Single(driver =>
            driver is { IsFocal: false, Change: > 0 }
        );
        SegmentedSample[] tumours = RecurrenceStudies.Generated(1000, 250, [gain], seed: 1);
        Assert.That(
            new SegmentCohort(tumours, s_quick)
                .FindPeaks()
                .Select(peak => (peak.Kind, peak.Chromosome)),
            Is.EqualTo([(PeakKind.Broad, "chr7")])
        );
    }

    [Test]
    public void OrderThreadsAndLevelChangeNothingAndNegatingMirrors([Range(1, 3)] int seed)
    {
        SegmentedSample[] tumours = RecurrenceStudies.Generated(40, 60, TumourCohort.Drivers, seed);
        string[] names = Array.ConvertAll(tumours, tumour => tumour.Name);
        string[] Rows(IEnumerable<SegmentedSample> samples, int threads, int sign)
        {
            var cohort = new SegmentCohort(samples, s_quick, new() { Threads = threads });
            var differences =
                sign > 0
                    ? cohort.Compare(names[..19], names[19..])
                    : cohort.Compare(names[19..], names[..19]);
            return
            [
                .. cohort
                    .FindPeaks()
                    .Select(own =>
                        $"{own.Kind} {sign * own.Direction} {own.Chromosome} {own.Start} {own.End} {own.Position} {own.Frequency} {own.Lower} {own.Fwer} {string.Join(',', own.Carriers)}"
                    ),
                .. differences.Select(own =>
                    $"{sign * own.Direction} {own.Start} {own.End} {own.Position} {sign * own.Effect} {(sign > 0 ? own.Lower : -own.Upper)} {own.Fwer}"
                ),
            ];
        }

        // Means in 1,024ths stay exact when a sample's level is moved.
        IEnumerable<SegmentedSample> Changed(int sign, Func<int, int> level) =>
            tumours.Select(
                (tumour, s) =>
                    tumour with
                    {
                        Segments =
                        [
                            .. (sign > 0 ? tumour.Segments : tumour.Segments.Reverse()).Select(
                                own =>
                                    own with
                                    {
                                        Mean =
                                            level(s) + (sign * Math.Round(1024 * own.Mean) / 1024),
                                    }
                            ),
                        ],
                    }
            );
        string[] expected = Rows(Changed(1, _ => 0), threads: 1, sign: 1);
        Assert.That(expected, Has.Length.GreaterThan(2));
        Assert.That(
            Rows(Changed(-1, s => s % 3).Reverse(), threads: 2, sign: -1),
            Is.EqualTo(expected)
        );
    }

    /// <summary>Counts are discrete, which can only lower a rate. Half of it must still be spent.</summary>
    [Test]
    public void NullCohortsKeepTheRate([Values] bool differences)
    {
        const int Cohorts = 100;
        const double Rate = 0.3;
        var options = new RecurrenceOptions
        {
            Fwer = Rate,
            Permutations = 49,
            Spacing = 4_000_000,
        };
        static SegmentedSample[] Draw(HostRandom random) =>
            RecurrenceStudies.Generated(61, 50, [], random.Index(int.MaxValue));
        double share = differences
            ? RecurrenceStudies.ShareWithADifference(Draw, Cohorts, options, new())
            : RecurrenceStudies.ShareWithAPeak(Draw, Cohorts, options, new());
        Assert.That(
            share,
            Is.InRange(Rate / 2, Rate + (3 * Math.Sqrt(Rate * (1 - Rate) / Cohorts)))
        );
    }

    /// <summary>Of the 252 ways to choose five of ten, two part the carriers from the rest.</summary>
    [Test]
    public void AWholeDifferenceHasItsExactRate()
    {
        var cohort = new SegmentCohort(
            Tumours(10, s => s < 5 ? (20, 60, -1) : null),
            s_quick with
            {
                Permutations = 9999,
            }
        );
        GroupDifference found = cohort
            .Compare(cohort.Samples.Take(5), cohort.Samples.Skip(5))
            .Single();
        Assert.That(
            (found.Direction, found.Chromosome, found.Start, found.End, found.Observed),
            Is.EqualTo((-1, "1", 20_000_001, 60_999_999, 1))
        );
        Assert.That(found.Fwer, Is.EqualTo(2.0 / 252).Within(4 * Math.Sqrt(2.0 / 252 / 9999)));
        Assert.That(
            new[] { found.Lower, found.Effect, found.Upper },
            Is.Ordered.And.All.InRange(0.2, 1 + 1e-9)
        );
    }

    [Test]
    public void TooFewSamplesGetAWarning([Values(4, 20)] int samples)
    {
        var cohort = new SegmentCohort(
            RecurrenceStudies.Generated(samples, 60, [], seed: 1),
            s_quick
        );
        cohort.FindPeaks();
        cohort.Compare(cohort.Samples.Take(samples / 2), cohort.Samples.Skip(samples / 2));
        Assert.That(
            cohort.Warnings,
            Has.Exactly(samples == 4 ? 2 : 0).Contains("for the error rate")
        );
    }

    [Test]
    public void CarriersThatShareBothEndsMayBeGermline([Values] bool shared)
    {
        var cohort = new SegmentCohort(
            Tumours(10, s => shared ? (49.5, 50.5, -1) : (49.9 - (0.2 * s), 50.1 + (0.3 * s), -1)),
            s_quick
        );
        Assert.That(
            cohort.FindPeaks().Select(peak => peak.MayBeGermline),
            Is.Not.Empty.And.All.EqualTo(shared)
        );
        Assert.That(cohort.Warnings, Has.Exactly(shared ? 1 : 0).Contains("germline"));
    }

    [Test]
    public void ASampleWithoutAChromosomeIsNotCountedThere()
    {
        SegmentedSample[] tumours = Tumours(12, _ => (20, 60, 1));
        tumours[0] = tumours[0] with
        {
            Segments = [.. tumours[0].Segments.Where(own => own.Chromosome != "1")],
        };
        Peak peak = new SegmentCohort(tumours, s_quick).FindPeaks().Single();
        Assert.That((peak.Samples, peak.Observed), Is.EqualTo((11, 1)));
    }

    /// <summary>1p ends at 125 Mb in hg19, and at 123.4 in hg38.</summary>
    [TestCase(87, HumanBuild.Hg19, SegmentCall.Neutral)]
    [TestCase(87, HumanBuild.Hg38, SegmentCall.Gain)]
    [TestCase(88, HumanBuild.Hg19, SegmentCall.Gain)]
    public void AnArmIsCalledFromSevenTenths(double end, HumanBuild build, SegmentCall call)
    {
        SegmentedSample[] tumours = [.. Tumours(2, _ => (0, end, 0.5), length: 125)];
        ArmCall[] arms = [.. new SegmentCohort(tumours, s_quick with { Build = build }).Arms()];
        Assert.That(arms, Has.Length.EqualTo(2 * 39));
        Assert.That((arms[0].Arm, arms[0].Call, arms[0].Change), Is.EqualTo(("1p", call, 0.5)));
        Assert.That((arms[1].Arm, arms[1].Call), Is.EqualTo(("1q", SegmentCall.NoCoverage)));
    }

    [Test]
    public void AGeneTakesItsMostChangedSegment()
    {
        double[] means = [-1.4, -1.2, 0.1, 0.3, 1];
        var cohort = new SegmentCohort(Tumours(5, s => (20, 21, means[s])), s_quick);
        Assert.That(
            cohort.Changes("chr1", 20_900_000, 22_000_000).Select(cohort.Discrete),
            Is.EqualTo([-2, -1, 0, 1, 2])
        );
        Assert.That(cohort.Changes("chr1", 21_000_001, 22_000_000), Is.All.Zero);
        Assert.That(
            cohort.Changes("chr1", 130_000_000, 131_000_000).Select(cohort.Discrete),
            Is.All.Null
        );
    }

    [TestCase("1", 50, 70, 0, "overlaps")]
    [TestCase("9", 70, 50, 0, "ends before it starts")]
    [TestCase("9", 50, 70, double.NaN, "no finite mean")]
    public void ABadSegmentIsNamed(
        string chromosome,
        long start,
        long end,
        double mean,
        string message
    )
    {
        SegmentedSample[] tumours = Tumours(3, _ => null);
        tumours[1] = tumours[1] with
        {
            Segments = [.. tumours[1].Segments, new(chromosome, start, end, mean)],
        };
        Assert.That(
            () => new SegmentCohort(tumours),
            Throws
                .InstanceOf<InvalidInputException>()
                .With.Message.Contains($"'s01': the segment {chromosome}:{start}-{end}")
                .And.Message.Contains(message)
        );
    }

    /// <summary>Six chromosomes, the first of which may have an event. Lengths are in megabases.</summary>
    private static SegmentedSample[] Tumours(
        int count,
        Func<int, (double From, double To, double Mean)?> change,
        int length = 100
    )
    {
        static CopySegment Part(int chromosome, double from, double to, double mean) =>
            new($"{chromosome}", (long)(1e6 * from) + 1, (long)(1e6 * to), mean);
        IEnumerable<CopySegment> Segments(int s) =>
            Enumerable
                .Range(1, 6)
                .SelectMany<int, CopySegment>(c =>
                    c == 1 && change(s) is var (from, to, mean)
                        ? [Part(1, 0, from, 0), Part(1, from, to, mean), Part(1, to, length, 0)]
                        : [Part(c, 0, length, 0)]
                )
                .Where(segment => segment.End > 0);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(s => new SegmentedSample($"s{s:00}", [.. Segments(s)])),
        ];
    }
}
