using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>The result in a few sentences, for the end of the log and the top of the report.</summary>
internal static class RegionSummary
{
    public static string Of(RegionResults results) =>
        string.Join(
            '\n',
            ((string?[])[Found(results), AtNull(results), Overlooked(results)]).OfType<string>()
        );

    private static string Found(RegionResults results)
    {
        RegionOptions options = results.Options;
        string rate =
            options.Correction == Correction.Bonferroni
                ? "family-wise error rate"
                : "false discovery rate";
        Region[] selected = [.. results.Regions.Where(region => region.Selected)];
        if (options.Given is not null)
            return $"{Words.Sentence(results.Regions.Count, "given region[|s] [was|were]")} scored, and {results.Counts["regions_tested"]:N0} could be tested. "
                + $"Significant at a {rate} of {options.Fdr}: {Directions(selected)}.";
        if (results.Regions.Count == 0)
            return WhyNoRegions(results.Sites);

        string threshold = options.AutoThreshold
            ? $"the automatic threshold of {options.Threshold}"
            : "the threshold";
        string detected =
            $"{Words.Counted(results.Regions.Count, "region")} passed {threshold} among {Words.Counted(results.Sites.Count, "site")}";
        if (!options.Findings)
            return options.ConditionalTests
                ? $"{detected}. Selected at a {rate} of {options.Fdr}: {Directions(selected)}."
                : $"{detected}.";
        if (results.NoFindingsReason is not null)
            return $"No findings, because this design cannot support a false discovery rate. {detected}.";
        if (results.Findings.Count == 0)
            return $"No findings at a false discovery rate of {options.Fdr}. {detected}; the least rate that any reaches is {results.Regions.Min(region => region.EffectFdr):G2}.";
        return $"{Words.Counted(results.Findings.Count, "finding")} at a false discovery rate of {options.Fdr}: {Directions(results.Findings)}. {detected}.";
    }

    private static string? AtNull(RegionResults results)
    {
        RegionOptions options = results.Options;
        double[] near =
        [
            .. results.FindingRecords.Select(finding =>
                finding.Direction > 0 ? finding.Lower : -finding.Upper
            ),
        ];
        int on = near.Count(limit => limit == options.Null);
        int across = options.Given is null ? near.Count(limit => limit < options.Null) : 0;
        string?[] sentences =
        [
            on == 0
                ? null
                : Words.Sentence(
                    on,
                    $"[finding has|findings have] a limit of exactly {options.Null}: [its|their] direction is established, but no least size."
                ),
            across == 0
                ? null
                : Words.Sentence(
                    across,
                    $"[interval crosses|intervals cross] {options.Null}, because --level {options.Level} asks for more than [that finding's|those findings'] own rate gives."
                ),
        ];
        return on + across == 0 ? null : string.Join(' ', sentences.OfType<string>());
    }

    private static string? Overlooked(RegionResults results)
    {
        if (results.Checks.Overlooked() is not var (auto, sites))
            return null;
        double threshold = results.Options.Threshold;
        string resolved = auto < threshold ? $", though these data resolve about {auto}" : "";
        return $"Effects under {threshold} were not looked for{resolved}. About "
            + Words.Sentence(
                sites,
                "[site|sites] under the threshold [passes|pass] a plain test (a moderated t with Benjamini-Hochberg)."
            )
            + " Try --threshold auto.";
    }

    private static string Directions(IReadOnlyList<Region> regions)
    {
        int up = regions.Count(region => region.Direction > 0);
        return $"{up:N0} up and {regions.Count - up:N0} down";
    }

    private static string WhyNoRegions(FittedSites sites)
    {
        double largest = Enumerable
            .Range(0, sites.Count)
            .Select(sites.RegionEffect)
            .Where(double.IsFinite)
            .Select(Math.Abs)
            .DefaultIfEmpty(double.NaN)
            .Max();
        if (double.IsNaN(largest))
            return "No regions were found, because no site has enough values for an effect.";
        return $"No regions were found: the largest effect at any site is {largest:G3}, and no region passed the threshold. A lower --threshold would find some.";
    }
}
