using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>What the log says of a region analysis.</summary>
internal static class RegionLog
{
    private const int RowsShown = 5;

    private static readonly Dictionary<string, string> s_rules = new()
    {
        ["rows_merged_at_one_position"] =
            "[row repeats|rows repeat] a position, and [was|were] averaged into its site",
        ["sites_missing_everywhere"] = "[site is|sites are] missing in every sample; [it|each] {0}",
        ["sites_with_missing_values"] =
            "[site lacks|sites lack] some values, and [was|were] fitted on the samples that [it has|they have]",
        ["sites_with_too_few_values"] =
            "of those [has|have] too few values for an effect; [it|each] {0}",
        ["sites_constant"] = "[site is|sites are] constant, and so [has|have] no effect",
    };

    private static readonly string[] s_selectedColumns =
    [
        "chrom",
        "start",
        "end",
        "sites",
        "estimate",
        "fcr_lower",
        "fcr_upper",
        "q_value",
    ];

    /// <summary>Accounts for every site and region that a rule touched.</summary>
    public static void Count(RegionResults results, bool isCounts, RunContext run)
    {
        string fate = isCounts ? "is passed over" : "ends a region";
        foreach ((string name, long count) in results.Counts)
            run.Count(name, count, s_rules.GetValueOrDefault(name)?.Replace("{0}", fate));
        foreach (RegionStatus status in Enum.GetValues<RegionStatus>().Skip(1))
        {
            string word = Words.Underscored(status);
            run.Count(
                $"regions_{word}",
                results.Regions.Count(region => region.Status == status),
                $"[region has|regions have] the status {word}: {Explain(status)}"
            );
        }

        run.Record.Choices["clipped"] = results.Clipped;
        if (results.Options.AutoThreshold)
            run.Record.Choices["threshold"] = results.Options.Threshold;
    }

    /// <summary>
    /// Ends the log with the summary and the top of the list. Only limits that hold for a list are
    /// shown.
    /// </summary>
    public static void Summarise(
        RegionResults results,
        RegionNames names,
        int[] ranked,
        string summary,
        RunContext run
    )
    {
        run.Summarise($"\n{summary}");
        int[] selected = [.. ranked.Where(r => results.Regions[r].Selected).Take(RowsShown)];
        if (results.Findings.Count > 0)
        {
            int[] top = [.. Enumerable.Range(0, Math.Min(RowsShown, results.Findings.Count))];
            Column[] columns =
            [
                .. RegionColumns.Findings(results.FindingRecords),
                .. names.GeneColumns(i => results.Findings[i].Locus).Take(1),
            ];
            run.Summarise(TableWriter.Aligned(columns, top));
        }
        else if (!results.Options.Findings && selected.Length > 0)
        {
            IEnumerable<Column> columns = RegionColumns
                .All(results)
                .Where(column => s_selectedColumns.Contains(column.Name));
            run.Summarise(TableWriter.Aligned(columns, selected));
        }
    }

    private static string Explain(RegionStatus status) =>
        status switch
        {
            RegionStatus.DuplicatePosition => "a site is an average of rows",
            RegionStatus.MissingValues => "a site lacks values",
            RegionStatus.RankDeficient =>
                "more sites than degrees of freedom, so the conditional test leans on a shrunken covariance",
            RegionStatus.ConstantSite => "a site has no noise, and is taken as known",
            RegionStatus.FewValues => "one sample decides an effect, so the covariance is pooled",
            RegionStatus.Polyhedral =>
                "too long or too degenerate to sample, so the polyhedral method is used",
            RegionStatus.Imprecise => "the numerical error is above its target; see mc_error",
            RegionStatus.AtThreshold =>
                "the effect is exactly the threshold, so p is 1 and there is no conditional estimate",
            RegionStatus.NoVariance =>
                "the noise cannot be estimated, so there is no conditional test",
            RegionStatus.NoSites => "no site with an effect lies within",
            _ => "longer than --max-sites, so there is no conditional test",
        };
}
