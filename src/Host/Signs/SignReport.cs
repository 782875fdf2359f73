using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>report.html for signs.</summary>
internal sealed class SignReport(SignRun signs, RunContext run)
{
    // As many as can be told apart in one figure, or on one screen.
    private const int TopItems = 20;
    private const int TopRectangles = 6;

    private const int MostExamples = 3;

    private static readonly (string, string)[] s_meanings =
    [
        ("id", "The item's name. A voxel's is its three indices, counted from 0."),
        ("chrom", "The chromosome."),
        ("pos", "The position."),
        ("effect_allele", "The allele that the effect belongs to."),
        ("x_mm", "Millimetres to the right."),
        ("y_mm", "Millimetres to the front."),
        ("z_mm", "Millimetres up."),
        ("estimate", "The effect as measured. Those of the strongest items are exaggerated."),
        ("se", "Its standard error."),
        ("z", "The estimate in standard errors."),
        ("p_value", "Its two-sided p-value, not adjusted."),
        ("selected", "Whether its sign is sure, at the stated rate."),
        ("sign", "The sign of a selected item's effect."),
        ("effect", "The effect, corrected for selection."),
        (
            "lower",
            "A selected item's lower limit. Over all selected items, the intervals miss at the stated rate."
        ),
        ("upper", "A selected item's upper limit."),
        ("ratio", "The estimate as a ratio, such as an odds ratio."),
        ("ratio_effect", "The corrected effect as a ratio."),
        ("ratio_lower", "The lower limit as a ratio."),
        ("ratio_upper", "The upper limit as a ratio."),
        ("trend_z", "The Cochran-Armitage trend statistic."),
        ("dominance", "The log odds ratio of the first copy of the allele."),
        ("recessiveness", "The log odds ratio of the second copy."),
        ("allows", "The kinds of inheritance that the data allow."),
        ("locus", "The number of its locus, if it passes the cut for loci."),
        ("replication", "The chance that the study asked about replicates a selected item."),
        ("status", "ok, or why the item was not tested or needs care."),
    ];

    private IEffects Effects => signs.Effects;

    private SignResults Results => signs.Results;

    private string Effect =>
        Effects.Kind switch
        {
            EffectKind.Correlation => "Correlation",
            EffectKind.Estimate => "Effect",
            EffectKind.Score => "Effect in standard errors",
            _ when signs.Options.Model == GenotypeModel.Additive => "Log ratio",
            _ => "Second principal component",
        };

    /// <summary>What the reader did to the numbers before the analysis had them.</summary>
    private string Conversion =>
        Effects.IsStudent
            ? "Each t statistic was replaced by the normal score with the same tail area"
                + (
                    Effects.Kind == EffectKind.Score
                        ? ". "
                        : ", and its standard error enlarged to match. "
                )
            : "";

    /// <param name="summary">The result in a sentence.</param>
    /// <param name="columns">Those of signs.tsv.</param>
    /// <param name="strongest">The items to list, by falling |z|.</param>
    public void Write(string summary, List<Column> columns, int[] strongest)
    {
        int[] selected = [.. strongest.Where(item => Results.Sign(item) != 0)];
        Report report = new Report(
            signs.Loci is null ? "Effects of sure sign" : "Associated loci",
            Effects.Name,
            $"It was {Effects.Description}.",
            summary,
            run
        ).Facts([.. Facts()]);
        if (signs.Loci is not null)
            LocusSection.Add(report, Effects, Results, signs.Loci);
        AddOverview(report, strongest, selected);
        signs.Clusters?.AddTo(report);
        if (signs.Options.Model == GenotypeModel.DominanceRecessiveness && selected.Length > 0)
            AddInheritance(report, selected);
        if (Results.Tested < Results.Count)
            report
                .Section(
                    "Items that were not tested",
                    "They do not count towards the error rate. signs.tsv gives each one's status."
                )
                .List(Untested());

        string hint = signs.Loci is null
            ? "Search an id"
            : "Search an id or a place such as chr1:1000-2000";
        string rate = signs.Loci is null ? "" : " Their rate is over variants, not loci.";
        Column p = ReportColumn.FromLog10("p_value", i => -PValueCharts.Height(Results.Score(i)));
        report
            .Section(
                "Strongest items",
                $"The {strongest.Length:N0} of largest |z|. signs.tsv has every item, in full precision.{rate}"
            )
            .Table(
                "results",
                hint,
                ReportColumn.Choose([.. columns, p], s_meanings),
                strongest,
                Results.Count
            )
            .Write(
                $"{Conversion}{Results.Methods} {signs.Loci?.Results.Methods}".TrimEnd(),
                Papers.Signs,
                Papers.FalseCoverage
            );
    }

    private IEnumerable<(string, string)> Facts()
    {
        if (signs.Loci is { } table)
            yield return Report.Fact(table.Loci.Count, "[locus|loci]");
        yield return Report.Fact(Results.Count, Effects is StatisticMap ? "voxel[|s]" : "item[|s]");
        yield return ("tested", $"{signs.Options.Tested ?? Results.Tested:N0}");
        yield return ("selected", $"{Results.Selected:N0}");
        if (signs.Loci is null)
            yield return (
                "level of each interval",
                Results.Selected > 0 ? $"{100 * (1 - Results.Alpha):G6}%" : "none"
            );
        else if (Results.Inflation is { } inflation)
            yield return ("genomic inflation", $"{inflation:0.00}");
    }

    private void AddOverview(Report report, int[] strongest, int[] selected)
    {
        report.Section("Overview");
        if (Effects is StatisticMap map)
            report.Figure("Slices", Slices.Caption, () => new Slices(map, Results));
        if (signs.Loci is { Loci.Count: > 0 } table)
            AddEffects(
                report,
                "The leads",
                [.. table.Loci.Select(locus => locus.Lead)],
                table.Loci.Select(
                    (locus, l) =>
                        (
                            table.NearestGenes[l].FirstOrDefault() ?? Effects.Id(locus.Lead),
                            locus.Effect,
                            locus.Lower,
                            locus.Upper
                        )
                )
            );
        else if (signs.Loci is null && selected.Length > 0)
            AddEffects(
                report,
                "The selected items",
                Results.SelectedItems,
                selected.Select(i =>
                    (
                        Effects.Id(i),
                        Results.Effect(i),
                        Results.Lower(i)!.Value,
                        Results.Upper(i)!.Value
                    )
                )
            );

        report
            .Figure(
                "QQ plot",
                "Without effects the points follow the line. A rise from its very start means that effects are everywhere, or that the errors are too small.",
                () => PValueCharts.Quantiles(Results, strongest)
            )
            .Figure(
                "Standardised estimates",
                "The curve is what pure noise would give. Values off the scale count in the outer bars.",
                () => SignCharts.Histogram(Results)
            );
        if (selected.Length > 0 && signs.Loci is null)
            report.Figure(
                "Intervals against estimates",
                "The selected items' limits. Between the two arms no sign is sure.",
                () => SignCharts.Limits(Results, Effect)
            );
    }

    private void AddEffects(
        Report report,
        string which,
        IReadOnlyList<int> items,
        IEnumerable<(string, double, double, double)> strongest
    ) =>
        report
            .Figure(
                "Raw and corrected effects",
                $"{which}. The nearer one was to not being picked, the more of its raw effect is luck.",
                () => SignCharts.Correction(Results, items, Effect)
            )
            .Figure("Strongest effects", "Corrected effects with their adjusted intervals.", () =>
                SignCharts.Forest([.. strongest.Take(TopItems)], Effect)
            );

    private void AddInheritance(Report report, int[] selected)
    {
        report.Section(
            "Kind of inheritance",
            "Each rectangle is a confidence region for the effects of the first and the second copy. "
                + "A line that crosses it is a kind of inheritance that the data allow."
        );
        foreach (int item in selected.Take(TopRectangles))
            report.Figure(
                Effects.Id(item),
                $"Allows: {Results.Genotypes![item].Allows.ToString()!.ToLowerInvariant()}.",
                () => SignCharts.Rectangle(Results, item)
            );
    }

    private IEnumerable<string> Untested()
    {
        int[] counts = SignOutput.CountStatuses(Results);
        foreach (
            SignStatus status in Enum.GetValues<SignStatus>()
                .Where(status => status >= SignStatus.Missing)
        )
        {
            int count = counts[(int)status];
            if (count == 0)
                continue;
            IEnumerable<string> examples = Enumerable
                .Range(0, Results.Count)
                .Where(item => Results.Status(item) == status)
                .Take(MostExamples)
                .Select(Effects.Id);
            string which =
                string.Join(", ", examples) + (count > MostExamples ? " and others" : "");
            yield return $"{Words.Counted(count, "item")} ({which}): {SignOutput.Explain(status)}. The status is {Words.Underscored(status)}.";
        }
    }
}
