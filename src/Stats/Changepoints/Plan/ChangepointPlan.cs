namespace GpuSelective.Stats.Changepoints;

/// <summary>A setting of <see cref="ChangepointOptions"/> that no part of a plan reads.</summary>
/// <param name="Name">The property.</param>
/// <param name="Reason">Why it does not apply.</param>
internal sealed record UnreadSetting(string Name, string Reason);

/// <summary>
/// One analysis, as parts that each own their settings and their sentence of the methods paragraph.
/// <see cref="PlanResolver"/> makes it from the options, and nothing below it sees them.
/// </summary>
internal sealed record ChangepointPlan(
    DeadBinRule DeadBins,
    ISeriesNoise Noise,
    SearchRule Search,
    ContrastRule Contrasts,
    JumpTest Test,
    JumpIntervalRule Intervals,
    SignificanceRule Significance,
    CallRule Calls,
    IReadOnlyList<UnreadSetting> Unread
)
{
    /// <summary>The detector, the test and the noise, for a log line.</summary>
    public string Phrase =>
        $"{Search.Phrase}, with {Test.Phrase}, "
        + $"under {Noise.Name.ToString().ToLowerInvariant()} noise";

    public string Methods
    {
        get
        {
            string[] sentences =
            [
                DeadBins.Sentence,
                Noise.Sentence,
                Search.Sentence,
                Contrasts.Sentence,
                Test.Sentence,
                Intervals.Sentence,
                Significance.Sentence,
                Calls.Sentence,
            ];
            return string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
        }
    }

    /// <exception cref="InvalidInputException">
    /// An option is out of range, or two conflict.
    /// </exception>
    public static ChangepointPlan From(ChangepointOptions options) =>
        new PlanResolver(options).Resolve();
}
