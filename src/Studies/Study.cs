namespace GpuSelective.Studies;

/// <summary>What every study is given.</summary>
/// <param name="Replicates">The effort. Each study takes a multiple of it.</param>
/// <param name="Execution">The seed and threads.</param>
/// <param name="Cohort">Real or generated betas whose noise the region studies borrow.</param>
/// <param name="Residuals">A copy-number profile's noise to resample, if any.</param>
internal sealed record StudyInputs(
    int Replicates,
    Execution Execution,
    Cohort Cohort,
    double[]? Residuals
);

/// <summary>One simulation study, under the name that <c>--studies</c> takes.</summary>
internal sealed record Study(string Name, Func<StudyInputs, IEnumerable<StudyTable>> Run)
{
    public static IReadOnlyList<Study> All { get; } =
    [
        .. RegionStudies.All,
        .. ChangepointStudies.All,
        .. ClusterStudies.All,
        .. SignStudies.All,
        .. LocusStudies.All,
    ];
}
