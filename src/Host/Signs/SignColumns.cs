using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>The columns of signs.tsv.</summary>
internal static class SignColumns
{
    /// <summary>The status of an item that is tested on a p-value which is only a bound.</summary>
    public const string Bounded = "p_bound";

    public static List<Column> Of(SignRun signs)
    {
        (IEffects table, SignResults r) = (signs.Effects, signs.Results);
        List<Column> columns =
        [
            table.IdColumn(),
            Column.Plain("estimate", r.Estimate),
            Column.Plain("se", r.StandardError),
            Column.Plain("z", r.Score),
            Column.Flag("selected", i => r.Sign(i) != 0),
            Column.Sign("sign", r.Sign),
            Column.Number("lower", r.Lower),
            Column.Number("upper", r.Upper),
            Status(table, r),
            .. table.PlaceColumns(),
        ];
        static double? Exp(double? value) => value is { } log ? Math.Exp(log) : null;
        if (table.Kind == EffectKind.Ratio)
            columns.AddRange(
                Column.Number("ratio", i => Exp(r.Estimate(i))),
                Column.Number("ratio_lower", i => Exp(r.Lower(i))),
                Column.Number("ratio_upper", i => Exp(r.Upper(i)))
            );
        if (r.Genotypes is { } genotypes)
            columns.Add(Column.Number("trend_z", i => genotypes[i].TrendZ));
        if (signs.Options.Model == GenotypeModel.DominanceRecessiveness)
            columns.AddRange(Rectangles(r.Genotypes!));

        columns.Add(Column.Plain("effect", r.Effect));
        if (signs.Loci?.Results is { } loci)
            columns.Add(
                Column.Whole("locus", [MethodImpl(AggressiveOptimization)] (i) =>
                    loci.LocusOf(i) + 1
                )
            );
        if (table.Kind == EffectKind.Ratio)
            columns.Add(Column.Plain("ratio_effect", i => Math.Exp(r.Effect(i))));
        if (signs.Forecast is { } study)
            columns.Add(
                Column.Number("replication", i =>
                    r.Sign(i) == 0
                        ? null
                        : r.Replication(i, study.ReplicationRatio, study.ReplicationP)
                )
            );
        return columns;
    }

    private static Column Status(IEffects table, SignResults results)
    {
        Column usual = Column.Status(results.Status);
        if (table.Bounded.Count == 0)
            return usual;
        return new Column(usual.Name, (cells, item) =>
        {
            if (table.Bounded.Contains(item))
                cells.Text(Bounded);
            else
                usual.Write(cells, item);
        });
    }

    private static Column[] Rectangles(IReadOnlyList<GenotypeEffects> g) =>
        [
            Column.Number("dominance", i => g[i].Dominance),
            Column.Number("recessiveness", i => g[i].Recessiveness),
            Column.Number("pc2_dominance", i => g[i].SecondComponent?.Dominance),
            Column.Number("pc2_recessiveness", i => g[i].SecondComponent?.Recessiveness),
            Column.Number("pc1_lower", i => g[i].FirstLimits?.Lower),
            Column.Number("pc1_upper", i => g[i].FirstLimits?.Upper),
            Column.Text("allows", i =>
                g[i]
                    .Allows?.ToString()
                    .ToLowerInvariant()
                    .Replace(" ", "", StringComparison.Ordinal)
            ),
        ];
}
