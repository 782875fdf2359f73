namespace GpuSelective.Stats.Findings;

/// <summary>
/// The list to publish. Candidates are ranked by a moderated t, and the list is cut where relabelled
/// data say that its false discovery rate is reached. Its guarantees are for the list as a whole,
/// which costs far less than conditioning on each candidate.
/// </summary>
/// <param name="Rate">The false discovery rate.</param>
/// <param name="Level">One minus the false coverage rate.</param>
/// <param name="Null">A finding's effect, in its direction, is claimed to exceed this.</param>
/// <param name="Pooled">Whether all samples are taken to share a variance.</param>
internal sealed record FindingRule(double Rate, double Level, double Null, bool Pooled)
{
    /// <summary>A smaller candidate is no finding, in the relabelled data too.</summary>
    public int LeastSites { get; init; } = 1;

    /// <param name="nulls">The relabellings that were made.</param>
    public string Sentence(NullLabellings nulls)
    {
        string beyond = Null == 0 ? "" : $" of an effect beyond {Null}";
        string least = LeastSites > 1 ? $" with at least {LeastSites:N0} sites" : "";
        string variance = Pooled ? "pooled" : "sandwich";
        return $"Regions{least} were ranked by their mean effect over its moderated {variance} standard error. Findings{beyond} "
            + $"were the longest list with a false discovery rate of at most {Rate}, estimated by repeating detection "
            + $"under {nulls.Description}. Their effects were corrected for selection bias, and their "
            + $"{100 * Level:0.##}% intervals for the false coverage rate.";
    }
}
