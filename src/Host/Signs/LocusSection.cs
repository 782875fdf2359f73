using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Reports;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The part of report.html that a scan leads with.</summary>
internal static class LocusSection
{
    public static void Add(Report report, IEffects effects, SignResults variants, LocusTable table)
    {
        var data = new ScanData(effects, variants, table);
        report
            .Section("Loci")
            .Genes(table.Genes?.Index, data.Names)
            .Explorer("loci.js", (json, _) => data.Write(json));
        if (table.Loci.Count == 0)
            return;
        report.Table(
            "loci",
            "Search a lead, a gene or a place such as chr1:1000-2000",
            ReportColumn.Choose(table.Columns(), Meanings(table)),
            [.. Enumerable.Range(0, table.Loci.Count)]
        );
    }

    private static (string, string)[] Meanings(LocusTable table) =>
        [
            ("locus", "Its number, strongest first. signs.tsv gives it to each of its variants."),
            ("chrom", "The chromosome."),
            ("start", "The first of its variants that passes the cut."),
            ("end", "The last."),
            ("variants", "How many pass."),
            ("lead", "Its strongest variant, which need not be the causal one."),
            ("pos", "The lead's position."),
            ("effect_allele", "The allele that the effect belongs to."),
            ("observed", "The lead's effect as measured, which picking it has exaggerated."),
            ("p_value", "The lead's two-sided p-value, not adjusted."),
            ("effect", "The lead's effect, corrected for having been picked."),
            (
                "lower",
                $"The lower limit of its {100 * (1 - table.Results.Alpha):G10}% interval. "
                    + "Over all loci, the intervals miss at the stated rate at most."
            ),
            ("upper", "The upper limit."),
            ("ratio_effect", "The corrected effect as a ratio, such as an odds ratio."),
            (
                "replication",
                $"The chance of the same sign and p < {table.Options.ReplicationP} in a new study "
                    + $"{table.Options.ReplicationRatio} times the size."
            ),
            (
                "genes",
                "The genes nearest to the lead, nearest first. They need not be its targets."
            ),
        ];
}
