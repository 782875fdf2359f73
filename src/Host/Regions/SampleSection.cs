using System.Text.Json;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>The report's section on the samples, and the data from which samples.js plots them.</summary>
internal sealed class SampleSection(StudyChecks checks, Comparison comparison)
{
    /// <summary>The sheet's cells that the page can hold, beside the regions' plots.</summary>
    private const int MostCells = 60_000;

    private const int MostLabelLength = 40;

    public void AddTo(Report report)
    {
        Column[] samples = SampleTable.Columns(checks, comparison);
        report
            .Section(
                "Samples",
                "Look here first: a mislabelled or odd sample, or a covariate that follows the groups, changes what the findings mean."
            )
            .Table(
                "samples",
                "Search a sample",
                ReportColumn.Choose(
                    [.. samples],
                    [
                        ("sample", "Its name. The furthest from its group comes first."),
                        ("level", "Its group, or its value of the covariate of interest."),
                        ("missing", "The share of sites at which it has no value."),
                        ("mean", "The mean of its values."),
                        (
                            "distance",
                            "How far it lies from its group's median, as a multiple of how far the group's typical sample does."
                        ),
                        ("outlier", "Whether that is over 2."),
                        ("duplicate_of", "A sample that it is far nearer to than to any other."),
                        ("pc1", "Its score on the first principal component."),
                        ("pc2", "On the second."),
                    ]
                ),
                [
                    .. Enumerable
                        .Range(0, checks.Samples.Count)
                        .OrderByDescending(i => checks.Samples[i].Distance),
                ]
            );

        var covariates = new CovariateTable(checks, comparison);
        if (covariates.Count == 0)
            return;
        report
            .Section(
                "Covariates",
                "A column that follows both the groups and a component, and is not in the model, is a likely confounder. Name it in --adjust."
            )
            .Table(
                "covariates",
                "Search a column of the sheet",
                ReportColumn.Choose(
                    [.. covariates.Columns],
                    [
                        ("covariate", "A column of the sheet."),
                        ("kind", "Whether it was taken as numbers or as labels."),
                        (
                            "in_model",
                            "Whether the analysis adjusts for it, or takes it as pairs or donors."
                        ),
                        (
                            "group_r2",
                            "The share of the variation in the compared groups, or in the covariate of interest, that it explains. At 1 it cannot be told from them."
                        ),
                        ("group_p", "The chance of so large a share, were they unrelated."),
                        ("component", "The principal component that it explains best."),
                        ("component_r2", "The share of that component's variance."),
                        ("component_p", "The chance of so large a share."),
                    ]
                ),
                [.. Enumerable.Range(0, covariates.Count)]
            );
    }

    /// <summary>Writes the field "samples". The first of its columns is what is compared.</summary>
    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("samples");
        WriteArray(json, "names", comparison.Samples, sample => json.WriteStringValue(sample.Name));
        WriteArray(json, "shares", checks.ComponentShares, share =>
            json.WriteNumberValue(Math.Round(share, 3))
        );
        WriteArray(json, "scores", checks.Samples, sample =>
            WriteArray(json, null, sample.Components, score => json.WriteNumberValue((float)score))
        );
        WriteArray(json, "flagged", checks.Samples, sample =>
            json.WriteBooleanValue(sample.IsOutlier || sample.DuplicateOf is not null)
        );

        IEnumerable<int> columns = comparison
            .GroupColumns.Union(comparison.Modelled)
            .Union(
                Enumerable
                    .Range(0, comparison.Sheet.Columns.Length)
                    .OrderBy(column =>
                        comparison.Of(column).Levels.Length == comparison.Samples.Length
                    )
            )
            .Take(Math.Max(1, MostCells / comparison.Samples.Length));
        WriteArray(json, "columns", columns, column => WriteColumn(json, column));
        json.WriteEndObject();
    }

    private static void WriteArray<T>(
        Utf8JsonWriter json,
        string? name,
        IEnumerable<T> items,
        Action<T> write
    )
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    /// <summary>As its name, whether it holds numbers, and its cells.</summary>
    private void WriteColumn(Utf8JsonWriter json, int column)
    {
        double[]? numbers = CovariateTable.NumbersOf(column, comparison);
        IEnumerable<string> cells = numbers?.Select(number =>
            double.IsNaN(number) ? "NA" : $"{number}"
        )
            ?? comparison
                .Of(column)
                .Cells.Select(cell => string.Concat(cell.EnumerateRunes().Take(MostLabelLength)));
        json.WriteStartArray();
        json.WriteStringValue(comparison.Sheet.Columns[column]);
        json.WriteBooleanValue(numbers is not null);
        WriteArray(json, null, cells, json.WriteStringValue);
        json.WriteEndArray();
    }
}
