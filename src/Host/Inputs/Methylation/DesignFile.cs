using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>
/// A numeric design matrix with a header, as R writes a model matrix. A column of names says whose each
/// row is. Without one, the rows are the sheet's, in order.
/// </summary>
internal sealed class DesignFile
{
    /// <summary>The column of names, or of R's row numbers; -1 if there is none.</summary>
    private readonly int _labels;

    public DesignFile(string path, RunContext run)
    {
        Table = SampleSheet.Read(path, run);
        _labels = Enumerable
            .Range(0, Table.Columns.Length)
            .FirstOrDefault(
                column =>
                    SampleSheet.KeyNames.Contains(Words.Plain(Table.Columns[column]))
                    || (
                        column == 0
                        && (
                            Table.Columns[0].Length == 0
                            || !Table.Rows.Any(row => Numbers.IsNumber(row[0]))
                            || CountsRows(0)
                        )
                    ),
                -1
            );
    }

    /// <summary>It can stand in for the sample sheet, if it names the samples.</summary>
    public SampleSheet Table { get; }

    public bool NamesSamples => _labels >= 0 && !CountsRows(_labels);

    /// <summary>The numeric columns, with a value for each of these samples of the sheet.</summary>
    public (string Name, IReadOnlyList<double> Values)[] Columns(
        SampleSheet sheet,
        Sample[] samples,
        RunContext run
    )
    {
        int[] rows =
            ReferenceEquals(sheet, Table) || !NamesSamples
                ? InOrder(sheet, samples, run)
                : ByName(sheet, samples);
        double Value(int row, int column) =>
            Numbers.TryParse(Table.Rows[row][column], Table.Point, out double value)
            && double.IsFinite(value)
                ? value
                : throw Table.Error(
                    row,
                    column,
                    $"{Words.Quote(Table.Rows[row][column])} is not a number, as every entry of a design matrix must be"
                );
        return
        [
            .. Enumerable
                .Range(0, Table.Columns.Length)
                .Where(column => column != _labels)
                .Select(column =>
                    (
                        Table.Columns[column],
                        (IReadOnlyList<double>)Array.ConvertAll(rows, row => Value(row, column))
                    )
                ),
        ];
    }

    private bool CountsRows(int column) =>
        Table.Rows.Count > 2
        && Table.Rows.Index().All(pair => pair.Item[column] == $"{pair.Index + 1}");

    private int[] InOrder(SampleSheet sheet, Sample[] samples, RunContext run)
    {
        InvalidInputException.Require(
            Table.Rows.Count == sheet.Rows.Count,
            $"{Table.Name}: it has {Words.Counted(Table.Rows.Count, "row")} and no sample names, but {sheet.Name} has "
                + $"{sheet.Rows.Count:N0}. Give it a first column of names"
        );
        if (!ReferenceEquals(sheet, Table))
            run.Info(
                $"{Table.Name} names no samples, so its rows are taken in the order of {sheet.Name}"
            );
        return Array.ConvertAll(samples, sample => sample.SheetRow);
    }

    /// <summary>By the matrix's names, or else by any column of the sheet that holds the design's.</summary>
    private int[] ByName(SampleSheet sheet, Sample[] samples)
    {
        Dictionary<string, int> rows = [];
        foreach ((int row, string[] cells) in Table.Rows.Index())
        {
            if (!rows.TryAdd(cells[_labels], row))
                throw Table.Error(row, _labels, $"{Words.Quote(cells[_labels])} is listed twice");
        }

        string[] names = Array.ConvertAll(samples, sample => sample.Name);
        string[]? keys = Enumerable
            .Range(0, sheet.Columns.Length)
            .Select(column => new SheetColumn(sheet, column, samples).Cells)
            .Prepend(names)
            .FirstOrDefault(cells =>
                cells.All(rows.ContainsKey) && cells.Distinct().Count() == cells.Length
            );
        return keys is null
            ? throw new InvalidInputException(
                $"{Table.Name}: no row for {Words.List(names.Where(name => !rows.ContainsKey(name)))}"
            )
            : Array.ConvertAll(keys, key => rows[key]);
    }
}
