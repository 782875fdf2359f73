using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>A cohort's counts and warnings, for the log and run.json.</summary>
internal sealed class ChangepointTally(RunContext run)
{
    /// <summary>More would bury the summary. samples.tsv has them all.</summary>
    private const int MostWarnings = 12;

    private readonly OrderedDictionary<string, long> _counts = [];
    private int _samples;
    private int _warnings;

    public long Found => _counts["changepoints"];

    public void Add(SampleResult sample)
    {
        ChangepointResults results = sample.Results;
        _samples++;
        foreach ((string name, long count) in results.Counts)
            Add(name, count);
        Add("values_clipped", results.Clipped);
        Add("changepoints", results.Changepoints.Count);
        Add("changepoints_significant", results.Changepoints.Count(jump => jump.Significant));
        foreach (ChangepointStatus status in Enum.GetValues<ChangepointStatus>())
        {
            if (status != ChangepointStatus.Ok)
                Add(
                    $"changepoints_{Words.Underscored(status)}",
                    results.Changepoints.Count(jump => jump.Status == status)
                );
        }

        Add("segments_gained", sample.Called(SegmentCall.Gain));
        Add("segments_lost", sample.Called(SegmentCall.Loss));
        Add("values_masked", results.Masked);
        foreach (Sex sex in Enum.GetValues<Sex>())
            Add(
                $"inferred_{Words.Underscored(sex)}",
                sample.Profile.Sex is null && results.Sex == sex ? 1 : 0
            );
        Add("x_shifted", results.XBaseline != results.Baseline ? 1 : 0);
        foreach (string warning in results.Warnings)
        {
            if (++_warnings <= MostWarnings)
                run.Warn($"{sample.Name}: {warning}");
        }
    }

    public void Record()
    {
        if (_warnings > MostWarnings)
        {
            run.Warn(
                $"{_warnings - MostWarnings:N0} more such warnings are not shown; "
                    + "with --out, samples.tsv lists all of them"
            );
        }

        foreach ((string name, long count) in _counts)
            run.Count(name, count, Rule(name));
    }

    public string Summary(double alpha)
    {
        string samples = Words.Counted(_samples, "sample");
        long gained = _counts["segments_gained"];
        long lost = _counts["segments_lost"];
        string calls = $"Segments called: {gained:N0} gained and {lost:N0} lost.";
        if (Found == 0)
            return $"No changepoints were found in {samples}: "
                + $"no split stands out from the noise. {calls}";
        long significant = _counts["changepoints_significant"];
        string verb = significant == 1 ? "is" : "are";
        return $"Found {Words.Counted(Found, "changepoint")} in {samples}. "
            + $"At an adjusted p of {alpha}, {significant:N0} {verb} significant. {calls}";
    }

    private static string? Rule(string name) =>
        name switch
        {
            "values_missing" => "[value is|values are] missing, and [is|are] left out",
            "values_dead" =>
                $"[value is a dead bin|values are dead bins], at log2 {ChangepointOptions.UsualDeadLimit} or below or "
                    + "without depth, and [is|are] left out",
            "values_outlying" =>
                "[value is a single outlier|values are single outliers], and [is|are] left out",
            "values_clipped" =>
                "[value lies far from its|values lie far from their] neighbours, and [is|are] clipped",
            "values_masked" =>
                "[value lies|values lie] where normals have gains or losses too, and [is|are] masked",
            "inferred_female" =>
                "[sample is|samples are] taken as female, from X and Y. --sex overrides that",
            "inferred_male" =>
                "[sample is|samples are] taken as male, from X and Y. --sex overrides that",
            "x_shifted" =>
                "[sample has|samples have] X called against a level of [its|their] sex, and not the autosomes'. "
                    + "Without --normals of that sex, a change of the whole of X can pass for that level",
            "changepoints_tie" =>
                "[changepoint ties|changepoints tie] with another split, so [its|their] p is 1",
            "changepoints_imprecise" => "[changepoint has|changepoints have] approximate results",
            "changepoints_no_data" =>
                "[changepoint has|changepoints have] no held-out points or residuals to go on, and [is|are] not tested",
            _ => null,
        };

    private void Add(string name, long count) =>
        _counts[name] = _counts.GetValueOrDefault(name) + count;
}
