using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>
/// covariates.tsv: how each other column of the sheet relates to the groups, and to the samples'
/// principal components. One that follows both is a likely confounder.
/// </summary>
internal sealed class CovariateTable
{
    public const string Header = "covariate\tkind\tin_model\t";

    private readonly Row[] _rows;

    public CovariateTable(StudyChecks checks, Comparison comparison) =>
        _rows = [
            .. Enumerable
                .Range(0, comparison.Sheet.Columns.Length)
                .Except(comparison.GroupColumns)
                .Select(column => Relate(column, checks, comparison))
                .OfType<Row>()
                .OrderBy(row => row.Groups.PValue),
        ];

    public int Count => _rows.Length;

    public Column[] Columns =>
        [
            Column.Text("covariate", i => _rows[i].Name),
            Column.Text("kind", i => _rows[i].Kind),
            Column.Flag("in_model", i => _rows[i].IsModelled),
            Column.Number("group_r2", i => _rows[i].Groups.Share),
            Column.Number("group_p", i => _rows[i].Groups.PValue),
            Column.Text("component", i => _rows[i].Component is { } k ? $"pc{k + 1}" : null),
            Column.Number("component_r2", i => _rows[i].WithComponent.Share),
            Column.Number("component_p", i => _rows[i].WithComponent.PValue),
        ];

    /// <summary>A column's numbers, with NaN for a gap; null if it holds labels.</summary>
    public static double[]? NumbersOf(int column, Comparison comparison)
    {
        string[] cells = comparison.Of(column).Cells;
        double[] values = Array.ConvertAll(cells, cell =>
            Numbers.TryParse(cell, comparison.Sheet.Point, out double value)
            && double.IsFinite(value)
                ? value
                : double.NaN
        );
        bool numeric = cells
            .Zip(values)
            .All(pair => Numbers.IsMissing(pair.First) || !double.IsNaN(pair.Second));
        return numeric && !comparison.IsCategorical(column) ? values : null;
    }

    /// <summary>Over the samples that have a value. Null for a column that is constant, or names them.</summary>
    private static Row? Relate(int column, StudyChecks checks, Comparison comparison)
    {
        SheetColumn own = comparison.Of(column);
        HashSet<Sample> gaps = [.. own.Incomplete()];
        int[] known =
        [
            .. Enumerable
                .Range(0, own.Cells.Length)
                .Where(i => !gaps.Contains(comparison.Samples[i])),
        ];
        T[] Known<T>(IReadOnlyList<T> all) => Array.ConvertAll(known, i => all[i]);
        if (known.Length == 0)
            return null;

        string[] labels = Known(own.Labels);
        double[]? values = NumbersOf(column, comparison) is { } numbers ? Known(numbers) : null;
        (double Share, double PValue) With(IReadOnlyList<double> response) =>
            values is null
                ? StudyChecks.Relate(Known(response), labels)
                : StudyChecks.Relate(Known(response), values);

        (double Share, double PValue) groups = With(comparison.Effect.Design.EffectWeights);
        if (double.IsNaN(groups.Share))
            return null;
        (int? component, (double, double) best) = checks
            .ComponentShares.Select(
                (_, k) =>
                    (
                        (int?)k,
                        Test: With([.. checks.Samples.Select(sample => sample.Components[k])])
                    )
            )
            .DefaultIfEmpty((null, (double.NaN, double.NaN)))
            .MaxBy(pair => pair.Item2.Item1);
        string kind = values is null
            ? Words.Counted(labels.Distinct().Count(), "level")
            : "numeric";
        return new Row(
            own.Name,
            kind,
            comparison.Modelled.Contains(column),
            groups,
            component,
            best
        );
    }

    private sealed record Row(
        string Name,
        string Kind,
        bool IsModelled,
        (double Share, double PValue) Groups,
        int? Component,
        (double Share, double PValue) WithComponent
    );
}
