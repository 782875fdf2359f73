using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>How often cohorts in which nothing recurs, or groups that are alike, give a row.</summary>
internal static class RecurrenceStudies
{
    /// <summary>Generated tumours, of which the first half are controls.</summary>
    public static SegmentedSample[] Generated(
        int samples,
        int segments,
        Driver[] drivers,
        long seed
    ) =>
        [
            .. Enumerable
                .Range(0, samples)
                .Select(s => new SegmentedSample(
                    $"{s + 1}",
                    TumourCohort.Tumour(s, s >= samples / 2, segments, drivers, seed)
                )),
        ];

    public static double ShareWithAPeak(
        Func<HostRandom, SegmentedSample[]> draw,
        int cohorts,
        RecurrenceOptions options,
        Execution execution
    ) => Share(draw, cohorts, options, execution, (cohort, _) => cohort.FindPeaks().Count > 0);

    /// <summary>Between the first and the second half of each cohort as drawn.</summary>
    public static double ShareWithADifference(
        Func<HostRandom, SegmentedSample[]> draw,
        int cohorts,
        RecurrenceOptions options,
        Execution execution
    ) =>
        Share(draw, cohorts, options, execution, (cohort, names) =>
            cohort.Compare(names[..(names.Length / 2)], names[(names.Length / 2)..]).Count > 0
        );

    private static double Share(
        Func<HostRandom, SegmentedSample[]> draw,
        int cohorts,
        RecurrenceOptions options,
        Execution execution,
        Func<SegmentCohort, string[], bool> errs
    ) =>
        execution
            .Map(cohorts, c =>
            {
                SegmentedSample[] samples = draw(new HostRandom(execution.Seed, (uint)c));
                var cohort = new SegmentCohort(
                    samples,
                    options,
                    execution.Serial with
                    {
                        Seed = execution.Seed + c,
                    }
                );
                return errs(cohort, Array.ConvertAll(samples, sample => sample.Name)) ? 1 : 0;
            })
            .Average();
}
