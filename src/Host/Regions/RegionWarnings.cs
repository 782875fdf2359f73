using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>Says where the data are outside what the method can do, and what to try.</summary>
internal static class RegionWarnings
{
    /// <summary>From this length on, the default conditional interval of a cut run was found to cover too seldom.</summary>
    private const int LeastCutSites = 11;

    public static void Give(RegionResults results, Comparison comparison, RunContext run)
    {
        StudyChecks checks = results.Checks;
        if (results.NoFindingsReason is { } reason)
            run.Warn($"there can be no findings: {reason}");
        OfSamples(checks.Samples, comparison.Samples, run);
        OfFactors(results, run);
        if (
            results.Options.Findings
            && results.NoFindingsReason is null
            && checks.HasSkewedSmallGroup()
        )
            run.Warn(
                "a small group's noise is skewed, and at least twice the variance of another's, as tumours' often is. "
                    + "Findings are then wrong more often than stated. Trust the stronger ones (try --fdr 0.01), or add samples to that group"
            );

        int clumped = results.FindingRecords.Count(finding => finding.IsClumped == true);
        run.Count(
            "findings_clumped",
            clumped,
            "[finding has|findings have] probes whose values fall into clumps across the groups, as under a genetic variant; see the column clumped"
        );
        run.Count(
            "regions_cut_by_noise",
            results.Regions.Count(region => MayBeCutByNoise(region, results)),
            $"[region|regions] of {LeastCutSites} or more sites may be part of a longer stretch near the threshold. In the table of all regions, "
                + "[its|their] lower and upper may then miss three times as often as stated; --method polyhedral holds better. This does not concern the findings' limits"
        );
        int empty = results.Regions.Count(region => region.Status == RegionStatus.NoSites);
        if (2 * empty > results.Regions.Count)
            run.Warn(
                $"{empty:N0} of the {results.Regions.Count:N0} given regions hold no site. Are they of another genome build, or another array?"
            );
    }

    /// <summary>Whether a long region was tested by sampling, and a neighbour is over halfway to passing too.</summary>
    private static bool MayBeCutByNoise(Region region, RegionResults results)
    {
        if (
            region
                is not {
                    Sites: >= LeastCutSites,
                    Log10P: not null,
                    Status: not RegionStatus.Polyhedral
                }
            || results.Options is not { Method: RegionMethod.Robust, Given: null }
        )
            return false;

        FittedSites sites = results.Sites;
        int first = sites.Within(region.Locus).First();
        int last = first + region.Sites - 1;
        bool AlmostPasses(int flank, int end) =>
            flank >= 0
            && flank < sites.Count
            && sites[flank].Chromosome == sites[end].Chromosome
            && Math.Abs(sites[flank].Position - sites[end].Position) <= results.Options.MaxGap
            && region.Direction * sites.RegionEffect(flank) > region.Threshold / 2;
        return AlmostPasses(first - 1, first) || AlmostPasses(last + 1, last);
    }

    private static void OfSamples(
        IReadOnlyList<SampleCheck> checks,
        Sample[] samples,
        RunContext run
    )
    {
        string[] outliers =
        [
            .. samples
                .Where((_, i) => checks[i].IsOutlier)
                .Select(sample => sample.Name)
                .Order(StringComparer.Ordinal),
        ];
        run.Count("samples_outlying", outliers.Length);
        if (outliers.Length > 0)
            run.Warn(
                $"{Words.Sentence(outliers.Length, "[sample lies|samples lie]")} over twice as far from the middle of the group as is typical: "
                    + $"{Words.List(outliers)}. Check the label and the quality; to leave a sample out, take it off the sheet"
            );

        string[] pairs =
        [
            .. checks
                .Index()
                .Where(pair => pair.Item.DuplicateOf is not null)
                .Select(pair =>
                    new[] { samples[pair.Index].Name, samples[pair.Item.DuplicateOf!.Value].Name }
                )
                .Select(pair =>
                    string.Join(" and ", pair.Order(StringComparer.Ordinal).Select(Words.Quote))
                )
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
        run.Count("samples_duplicated", checks.Count(check => check.DuplicateOf is not null));
        if (pairs.Length > 0)
        {
            const int MostListed = 4;
            run.Warn(
                $"some samples look like duplicates: {string.Join("; ", pairs.Take(MostListed))}{(pairs.Length > MostListed ? $"; and {pairs.Length - MostListed:N0} more" : "")}. "
                    + "Taken as independent, they make the findings look too sure. Keep one of each, or give them one value in a column named by --donor"
            );
        }
    }

    private static void OfFactors(RegionResults results, RunContext run)
    {
        StudyChecks checks = results.Checks;
        if (results.Options.HiddenFactors != 0)
        {
            run.Count(
                "hidden_factors",
                checks.HiddenFactors,
                "hidden factor[|s] [was|were] estimated and adjusted for"
            );
            if (checks.HiddenFactors < (results.Options.HiddenFactors ?? 1))
                run.Warn(
                    $"--hidden found {Words.Counted(checks.HiddenFactors, "factor")} to adjust for. Each needs 20 sites with noise, "
                        + "and under auto also four degrees of freedom and more variance than chance gives"
                );
        }
        else if (checks.FactorCorrelation() is { } correlation)
        {
            run.Record.Choices["hidden_factor_correlation"] = correlation;
            run.Warn(
                $"the sites' effects follow a hidden factor that also varies within the groups (correlation {correlation:0.00}). "
                    + "That may be confounding, such as a batch or the mix of cells, or it may be biology, as in tumours of uneven purity. "
                    + "If it is confounding, many findings are false: adjust for its cause, or try --hidden auto"
            );
        }
    }
}
