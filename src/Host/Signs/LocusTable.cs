using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Inputs.Genes;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>A scan's loci with their genes: loci.tsv, and what the log says of it.</summary>
internal sealed class LocusTable
{
    /// <summary>Nearly every known target of a variant lies within a megabase of it.</summary>
    private const int GeneReach = 1_000_000;
    private const int MostGenes = 3;

    /// <summary>So many items show how far each chromosome reaches, and with that the build.</summary>
    private const int ItemsForBuild = 100_000;

    /// <summary>A table's cut is read off its weakest rows, and so is known only roughly.</summary>
    private const double CutLeeway = 2;

    private readonly IEffects _effects;
    private readonly SignResults _variants;

    public LocusTable(IEffects effects, SignResults variants, LocusOptions options, GeneFile? genes)
    {
        _effects = effects;
        _variants = variants;
        Options = options;
        Genes = genes;
        Results = LocusAnalysis.Run(variants, effects.Locus, options);
        NearestGenes = [.. Loci.Select(Nearest)];
    }

    public LocusOptions Options { get; }

    public GeneFile? Genes { get; }

    public LocusResults Results { get; }

    public IReadOnlyList<AssociatedLocus> Loci => Results.Loci;

    /// <summary>For each locus, nearest to its lead first.</summary>
    public IReadOnlyList<string[]> NearestGenes { get; }

    /// <summary>A sentence on the number that are expected to replicate.</summary>
    public static string Forecast(double expected, LocusOptions study)
    {
        string size =
            study.ReplicationRatio == 1
                ? "of the same size"
                : $"{study.ReplicationRatio} times the size";
        return $"A study {size} should replicate about {expected:N0} at p < {study.ReplicationP}.";
    }

    public List<Column> Columns()
    {
        int[] leads = [.. Loci.Select(locus => locus.Lead)];
        Column allele = _effects
            .PlaceColumns()
            .FirstOrDefault(column => column.Name == "effect_allele")
            ?? Column.Text("effect_allele", _ => null);
        Column OfLead(string name, Column column) => column.At(leads) with { Name = name };
        List<Column> columns =
        [
            Column.Whole("locus", l => l + 1),
            Column.Text("chrom", l => Loci[l].Chromosome),
            Column.Whole("start", l => Loci[l].Start),
            Column.Whole("end", l => Loci[l].End),
            Column.Whole("variants", l => Loci[l].Variants),
            OfLead("lead", _effects.IdColumn()),
            Column.Whole("pos", l => Loci[l].Position),
            OfLead(allele.Name, allele),
            Column.Plain("observed", l => _variants.Estimate(leads[l])),
            Column.Plain("se", l => _variants.StandardError(leads[l])),
            ReportColumn.FromLog10("p_value", l => -PValueCharts.Height(_variants.Score(leads[l]))),
            Column.Plain("effect", l => Loci[l].Effect),
            Column.Plain("lower", l => Loci[l].Lower),
            Column.Plain("upper", l => Loci[l].Upper),
            Column.Plain("replication", l => Loci[l].Replication),
            Column.Text("genes", l => GeneIndex.Join(NearestGenes[l])),
        ];
        if (_effects.Kind == EffectKind.Ratio)
            columns.AddRange(
                Column.Plain("ratio_effect", l => Math.Exp(Loci[l].Effect)),
                Column.Plain("ratio_lower", l => Math.Exp(Loci[l].Lower)),
                Column.Plain("ratio_upper", l => Math.Exp(Loci[l].Upper))
            );
        return columns;
    }

    public string Summary(double rate)
    {
        string among = $"among {Words.Counted(_variants.StudySize, "variant")}";
        if (Loci.Count == 0)
            return $"No locus {among} at a false coverage rate of {rate}: "
                + $"a lone one would need p ≤ {Results.Alpha:0.#e0}.";
        return Words.Sentence(Loci.Count, $"[locus|loci] {among}, ")
            + $"at a false coverage rate of {rate} over loci (p ≤ {Results.Alpha:0.#e0}). "
            + Forecast(Loci.Sum(locus => locus.Replication), Options);
    }

    /// <summary>Counts the loci, and says where the list may mislead.</summary>
    public void Account(RunContext run)
    {
        bool IsLong(AssociatedLocus locus) =>
            Math.Max(locus.End - locus.Position, locus.Position - locus.Start) > Options.Window;
        run.Count("loci", Loci.Count);
        run.Count(
            "loci_past_window",
            Loci.Count(IsLong),
            "[locus reaches|loci reach] further than --window from the lead, "
                + "as with long linkage disequilibrium, and may hold several signals"
        );
        run.Record.Choices["locus_alpha"] = Results.Alpha;
        run.Record.Choices["bridge_p"] = Results.BridgeP;
        if (Results.Unplaced.Count > 0)
            run.Warn(
                Words.Sentence(
                    Results.Unplaced.Count,
                    "[item is|items are] strong enough for a locus, but [has|have] no position "
                        + "and [is|are] in none: "
                )
                    + Words.List(
                        Results.Unplaced.Select(item =>
                            _effects.Id(item) is [_, ..] id ? id : $"item {item + 1}"
                        ),
                        3
                    )
            );
        if (_variants.TopHitsCut is { } cut && CutLeeway * cut < Results.BridgeP)
            run.Warn(
                $"{_effects.Name} ends at about p = {cut:0e0}, so a long locus may be listed in pieces"
                    + (cut < Results.Alpha ? ", and the whole study may have more loci" : "")
                    + ". Give every variant with p < 0.001"
            );
        if (_variants.LookInflated)
            run.Warn(
                $"genomic inflation is {_variants.Inflation:0.00}, where noise gives 1. Either small effects "
                    + "are everywhere, or the standard errors are too small, as with population structure or "
                    + "relatives, and then too many loci are false. The intercept of LD score "
                    + "regression tells which: if it is over 1, give it in --inflation"
            );
        if (Genes is not null)
            GenomeBuild.Check(Genes, new BuildEvidence(Extents(), Stated: null, []), run);
    }

    private string[] Nearest(AssociatedLocus locus)
    {
        long at = locus.Position;
        return
        [
            .. (Genes?.Index.At(locus.Chromosome, at - GeneReach, at + GeneReach) ?? [])
                .OrderBy(gene => Math.Max(0, Math.Max(gene.Start - at, at - gene.End)))
                .Select(gene => gene.Name)
                .Distinct()
                .Take(MostGenes),
        ];
    }

    private List<(string, long)> Extents()
    {
        Dictionary<string, long> last = [];
        for (int item = 0; item < _variants.Count; item += 1 + (_variants.Count / ItemsForBuild))
        {
            if (_effects.Locus(item) is var (chromosome, position))
                last[chromosome] = Math.Max(position, last.GetValueOrDefault(chromosome));
        }

        return [.. last.Select(pair => (pair.Key, pair.Value))];
    }
}
