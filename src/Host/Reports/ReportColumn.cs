using GpuSelective.Host.Writing;

namespace GpuSelective.Host.Reports;

/// <summary>A column of a report's table, and what it means in plain words.</summary>
internal sealed record ReportColumn(Column Column, string Meaning)
{
    /// <summary>Float64 underflows a little below this.</summary>
    private const double LeastP = 1e-300;

    /// <summary>Those of the columns that have a meaning, in the order of the meanings.</summary>
    public static ReportColumn[] Choose(
        IEnumerable<Column> columns,
        params (string Name, string Meaning)[] meanings
    )
    {
        // A later column takes the place of an earlier one of its name.
        Dictionary<string, Column> byName = [];
        foreach (Column column in columns)
            byName[column.Name] = column;
        return
        [
            .. meanings
                .Where(meaning => byName.ContainsKey(meaning.Name))
                .Select(meaning => new ReportColumn(byName[meaning.Name], meaning.Meaning)),
        ];
    }

    /// <summary>A p-value that is never shown as 0: under the least that can be told, it is shown as that bound.</summary>
    public static Column P(string name, Func<int, double?> value, double least = LeastP) =>
        new(
            name,
            (cells, row) =>
            {
                double p = value(row) ?? double.NaN;
                if (p < least)
                    cells.Text("<");
                cells.Number(Math.Max(p, least));
            },
            ColumnType.Number
        );

    /// <summary>A p-value from its decimal logarithm, however small.</summary>
    public static Column FromLog10(string name, Func<int, double?> log10) =>
        new(
            name,
            (cells, row) =>
            {
                double log = log10(row) ?? double.NaN;
                if (log < Math.Log10(LeastP) && double.IsFinite(log))
                    cells.Text($"{Math.Pow(10, log - Math.Floor(log)):0.#}e{Math.Floor(log):0}");
                else
                    P(name, _ => Math.Pow(10, log)).Write(cells, row);
            },
            ColumnType.Number
        );
}
