using GpuSelective.Host.Inputs.Effects;
using GpuSelective.Host.Inputs.Images;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Signs;

namespace GpuSelective.Host.Signs;

/// <summary>report.html for signs.</summary>
internal sealed class SignReport(
    IEffects effects,
    SignResults results,
    SignOptions options,
    RunContext run
)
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
        (
            "estimate",
            "The effect as measured. Those of the strongest items are exaggerated; the limits allow for that."
        ),
        ("se", "Its standard error."),
        ("z", "The estimate in standard errors."),
        ("selected", "Whether its sign is sure, at the stated rate."),
        ("sign", "The sign of a selected item's effect."),
        (
            "lower",
            "A selected item's lower limit. Over all selected items, the intervals miss at the stated rate."
        ),
        ("upper", "A selected item's upper limit."),
        ("ratio", "The estimate as a ratio, such as an odds ratio."),
        ("ratio_lower", "The lower limit as a ratio."),
        ("ratio_upper", "The upper limit as a ratio."),
        ("trend_z", "The Cochran-Armitage trend statistic."),
        ("dominance", "The log odds ratio of the first copy of the allele."),
        ("recessiveness", "The log odds ratio of the second copy."),
        ("allows", "The kinds of inheritance that the data allow."),
        ("status", "ok, or why the item was not tested or needs care."),
    ];

    private string Effect =>
        effects.Kind switch
        {
            EffectKind.Correlation => "Correlation",
            EffectKind.Estimate => "Effect",
            EffectKind.Score => "Effect in standard errors",
            _ when options.Model == GenotypeModel.Additive => "Log ratio",
            _ => "Second principal component",
        };

    /// <summary>What the reader did to the numbers before the analysis had them.</summary>
    private string Conversion =>
        effects.IsStudent
            ? "Each t statistic was replaced by the normal score with the same tail area"
                + (
                    effects.Kind == EffectKind.Score
                        ? ". "
                        : ", and its standard error enlarged to match. "
                )
            : "";

    /// <param name="summary">The result in a sentence.</param>
    /// <param name="columns">Those of signs.tsv.</param>
    /// <param name="strongest">The items to list, by falling |z|.</param>
    public void Write(string summary, List<Column> columns, int[] strongest)
    {
        int[] selected = [.. strongest.Where(item => results.Sign(item) != 0)];
        Report report = new Report(
            "Effects of sure sign",
            effects.Name,
            $"It was {effects.Description}.",
            summary,
            run
        ).Facts(
            Report.Fact(results.Count, effects is StatisticMap ? "voxel[|s]" : "item[|s]"),
            ("tested", $"{results.Tested:N0}"),
            ("selected", $"{results.Selected:N0}"),
            (
                "level of each interval",
                results.Selected > 0 ? $"{100 * (1 - results.Alpha):G6}%" : "none"
            )
        );
        AddOverview(report, strongest, selected);
        if (options.Model == GenotypeModel.DominanceRecessiveness && selected.Length > 0)
            AddInheritance(report, selected);
        if (results.Tested < results.Count)
            report
                .Section(
                    "Items that were not tested",
                    "They do not count towards the error rate. signs.tsv gives each one's status."
                )
                .List(Untested());

        string hint = PValueCharts.HasLoci(effects, strongest)
            ? "Search an id or a locus such as chr1:1000-2000"
            : "Search an id";
        report
            .Section(
                "Strongest items",
                $"The {strongest.Length:N0} of largest |z|. signs.tsv has every item and column, in full precision."
            )
            .Table("results", hint, ReportColumn.Choose(columns, s_meanings), strongest)
            .Write(Conversion + results.Methods, Papers.Signs, Papers.FalseCoverage);
    }

    private void AddOverview(Report report, int[] strongest, int[] selected)
    {
        report.Section("Overview");
        if (effects is StatisticMap map)
            report.Figure("Slices", Slices.Caption, () => new Slices(map, results));
        if (PValueCharts.HasLoci(effects, strongest))
            report.Figure(
                "Manhattan plot",
                "Each item's two-sided p-value, by its place. Weak items are thinned.",
                () => PValueCharts.Manhattan(effects, results)
            );

        report
            .Figure(
                "QQ plot",
                "Without effects the points follow the line. A rise from its very start means that effects are everywhere, or that the errors are too small.",
                () => PValueCharts.Quantiles(results, strongest)
            )
            .Figure(
                "Standardised estimates",
                "The curve is what pure noise would give. Values off the scale count in the outer bars.",
                () => SignCharts.Histogram(results)
            );
        if (selected.Length == 0)
            return;
        report
            .Figure(
                "Intervals against estimates",
                "The selected items' limits. Between the two arms no sign is sure.",
                () => SignCharts.Limits(results, Effect)
            )
            .Figure("Strongest effects", "Estimates with their adjusted intervals.", () =>
                SignCharts.Forest(effects, results, [.. selected.Take(TopItems)], Effect)
            );
    }

    private void AddInheritance(Report report, int[] selected)
    {
        report.Section(
            "Kind of inheritance",
            "Each rectangle is a confidence region for the effects of the first and the second copy. "
                + "A line that crosses it is a kind of inheritance that the data allow."
        );
        foreach (int item in selected.Take(TopRectangles))
            report.Figure(
                effects.Id(item),
                $"Allows: {results.Genotypes![item].Allows.ToString()!.ToLowerInvariant()}.",
                () => SignCharts.Rectangle(results, item)
            );
    }

    private IEnumerable<string> Untested()
    {
        int[] counts = SignOutput.CountStatuses(results);
        foreach (
            SignStatus status in Enum.GetValues<SignStatus>()
                .Where(status => status >= SignStatus.Missing)
        )
        {
            int count = counts[(int)status];
            if (count == 0)
                continue;
            IEnumerable<string> examples = Enumerable
                .Range(0, results.Count)
                .Where(item => results.Status(item) == status)
                .Take(MostExamples)
                .Select(effects.Id);
            string which =
                string.Join(", ", examples) + (count > MostExamples ? " and others" : "");
            yield return $"{Words.Counted(count, "item")} ({which}): {SignOutput.Explain(status)}. The status is {Words.Underscored(status)}.";
        }
    }
}
