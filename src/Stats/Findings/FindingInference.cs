using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Findings;

/// <summary>From ranked candidates to each one's effect, and each finding's limits.</summary>
internal static class FindingInference
{
    /// <summary>
    /// The degrees of freedom that the other findings' variances are worth to a finding's interval.
    /// </summary>
    private const double LimitPriorDf = 1.5;

    private const int FindingsInRange = 256;

    /// <summary>
    /// Each local rate supposes that no site has an effect. The rate of all candidates together says
    /// how much of that is so.
    /// </summary>
    /// <param name="candidates">All of them.</param>
    /// <param name="againstZero">Their ranking against no effect, or null if the design allows none.</param>
    public static Verdict[] Effects(Candidate[] candidates, Ranking? againstZero)
    {
        double noiseShare = againstZero?.Rates.Max() ?? 0;
        return
        [
            .. candidates.Select(
                (candidate, c) =>
                    new Verdict(
                        EffectCorrection.Of(
                            candidate,
                            noiseShare * (againstZero?.LocalRates[c] ?? 0)
                        )
                    )
            ),
        ];
    }

    /// <summary>The verdicts again, with limits for the findings and their effects within those.</summary>
    /// <param name="verdicts">From <see cref="Effects"/>.</param>
    /// <param name="candidates">All of them.</param>
    /// <param name="ranking">Against the rule's null.</param>
    /// <param name="rule">The rates asked for.</param>
    /// <param name="size">How many sites were searched, and the design's degrees of freedom.</param>
    /// <param name="execution">The threads.</param>
    public static Verdict[] WithLimits(
        Verdict[] verdicts,
        Candidate[] candidates,
        Ranking ranking,
        FindingRule rule,
        (int Sites, double Df) size,
        Execution execution
    )
    {
        int[] findings =
        [
            .. Enumerable.Range(0, candidates.Length).Where(c => ranking.Rates[c] <= rule.Rate),
        ];
        if (findings.Length == 0)
            return verdicts;

        double excess = TypicalExcess(findings.Select(c => candidates[c].Evidence));
        var limits = new FindingLimits(
            rule.Level,
            (double)findings.Length / size.Sites,
            findings.Max(c => ranking.Rates[c])
        );
        double cutoff = ranking.Cutoff(rule.Rate);
        double sure = ranking.Cutoff(limits.SureRate);
        Verdict[] limited = [.. verdicts];
        execution.ForRanges(findings.Length, FindingsInRange, (from, to) =>
        {
            foreach (int c in findings.AsSpan(from..to))
            {
                Candidate finding = candidates[c];
                double error = ModeratedError(finding, excess, size.Df);
                var law = new Student(finding.Evidence.Df + LimitPriorDf);

                // A score is proportional to the size beyond the null.
                double SizeAt(double score) =>
                    rule.Null + ((finding.Size - rule.Null) * score / ranking.Scores[c]);
                double room =
                    Math.Max(finding.Size - Math.Max(finding.Floor, SizeAt(cutoff)), 0) / error;

                // The edges' bias is only roughly known, so it moves the near limit and leaves the far one.
                double centre = finding.Size - finding.EdgeBias;
                double near = limits.AgainstNull(
                    centre - (error * limits.Near(room, law)),
                    rule.Null,
                    ranking.Rates[c],
                    margin: finding.Size - SizeAt(sure)
                );
                double far = finding.Size + (error * limits.Far(room, law));
                limited[c] = new Verdict(
                    Math.Min(Math.Max(verdicts[c].Effect, near), far),
                    near,
                    far
                );
            }
        });
        return limited;
    }

    /// <summary>The findings' median variance, as a multiple of what their sites lead one to expect.</summary>
    private static double TypicalExcess(IEnumerable<Evidence> findings) =>
        Vectors.Median(findings.Select(evidence => evidence.Variance / evidence.Prior))
            is var median
                and > 0
            ? median
            : 1;

    /// <summary>
    /// A finding was picked partly for its small variance, and in tumours real effects come with
    /// large ones. Both are met by moderating each variance towards the findings' own.
    /// </summary>
    private static double ModeratedError(Candidate finding, double excess, double df) =>
        Math.Sqrt(
            double.Lerp(
                finding.Evidence.Variance,
                finding.Evidence.Prior * excess,
                LimitPriorDf / (LimitPriorDf + df)
            )
        ) / finding.Sites;
}
