using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>The columns of each table that a region analysis writes.</summary>
internal static class RegionColumns
{
    /// <summary>BED's scores end here.</summary>
    private const int TopBedScore = 1000;

    /// <summary>regions.tsv. Columns keep the order in which they were released.</summary>
    public static List<Column> All(RegionResults results)
    {
        IReadOnlyList<Region> r = results.Regions;
        RegionOptions options = results.Options;
        List<Column> columns =
        [
            .. Place(i => r[i].Locus),
            Column.Sign("direction", i => r[i].Direction),
            Column.Whole("sites", i => r[i].Sites),
            Column.Number("observed", i => r[i].Observed),
            Column.Number("estimate", i => r[i].Estimate),
            Column.Number("lower", i => r[i].Lower),
            Column.Number("upper", i => r[i].Upper),
            Column.Number("p_value", i => r[i].PValue),
            Column.Number("log10_p", i => r[i].Log10P),
            Column.Number("q_value", i => r[i].QValue),
            Column.Number("p_bonferroni", i => r[i].BonferroniP),
            Column.Flag("selected", i => r[i].Selected),
            Column.Number("fcr_lower", i => r[i].FcrLower),
            Column.Number("fcr_upper", i => r[i].FcrUpper),
            Column.Number("mc_error", i => r[i].MonteCarloError),
            Column.Status(i => r[i].Status),
        ];
        if (options.Permutations > 0)
            columns.AddRange(
                Column.Number("fwer", i => r[i].Fwer),
                Column.Number("fwer_area", i => r[i].FwerArea)
            );
        if (options.Findings)
        {
            columns.AddRange(
                Column.Number("effect", i => r[i].Effect),
                Column.Number("effect_fdr", i => r[i].EffectFdr),
                Column.Flag("finding", i => r[i].IsFinding),
                Column.Number("effect_lower", i => r[i].EffectLower),
                Column.Number("effect_upper", i => r[i].EffectUpper)
            );
        }

        return columns;
    }

    /// <summary>What ends regions.tsv when the regions were given.</summary>
    public static IEnumerable<Column> OfGiven(RegionResults results, string[]? names)
    {
        if (results.Options.Given is not null)
            yield return Column.Number("se", i => results.Regions[i].StandardError);
        if (names is not null)
            yield return Column.Text("name", i => names[i]);
    }

    /// <summary>What starts findings.tsv.</summary>
    public static Column[] Findings(IReadOnlyList<Finding> f) =>
        [
            .. Place(i => f[i].Locus),
            Column.Whole("sites", i => f[i].Sites),
            Column.Sign("direction", i => f[i].Direction),
            Column.Number("effect", i => f[i].Effect),
            Column.Number("lower", i => f[i].Lower),
            Column.Number("upper", i => f[i].Upper),
            Column.Number("fdr", i => f[i].Fdr),
        ];

    /// <summary>What ends it, after any names.</summary>
    public static Column[] Raw(IReadOnlyList<Finding> f) =>
        [
            Column.Number("observed", i => f[i].Observed),
            Column.Number("se", i => f[i].StandardError),
            Clumped(i => f[i].IsClumped),
        ];

    public static Column Clumped(Func<int, bool?> value) =>
        Column.Text("clumped", i =>
            value(i) is { } clumped ? (clumped ? "true" : "false") : null
        ) with
        {
            Type = ColumnType.Flag,
        };

    /// <summary>
    /// BED6, counted from 0. A name ends in the region's row of regions.tsv, and the score is a
    /// rate on the Phred scale.
    /// </summary>
    public static Column[] Bed(IReadOnlyList<Region> r, Func<Region, double?> rate) =>
        [
            Column.Text("chrom", i => r[i].Chromosome),
            Column.Whole("start", i => r[i].Start - 1),
            Column.Whole("end", i => r[i].End),
            new("name", (cells, i) =>
            {
                cells.Raw(
                    r[i].Direction switch
                    {
                        > 0 => "up_"u8,
                        < 0 => "down_"u8,
                        _ => "none_"u8,
                    }
                );
                cells.Whole(i + 1);
            }),
            Column.Whole("score", i =>
                (long)Math.Min(TopBedScore, Math.Round(-10 * Math.Log10(rate(r[i]) ?? 1)))
            ),
            new("strand", (cells, _) => cells.Raw((byte)'.')),
        ];

    private static Column[] Place(Func<int, Locus> locus) =>
        [
            Column.Text("chrom", i => locus(i).Chromosome),
            Column.Whole("start", i => locus(i).Start),
            Column.Whole("end", i => locus(i).End),
        ];
}
