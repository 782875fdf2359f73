using System.Globalization;
using System.Numerics;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Tables;

/// <summary>
/// A cursor over the data rows of one block. Every failure names the file, line and column.
/// </summary>
internal sealed class Rows(Table table, Block block)
{
    /// <summary>Ten times the longest known genome.</summary>
    private const double MostWhole = 1e12;

    /// <summary>A power of two, with room for the chromosomes.</summary>
    private const int RecentLabels = 128;

    private readonly (byte[]? Bytes, string Text)[] _recent = new (byte[]?, string)[RecentLabels];
    private readonly Cells _cells = new(table.Layout.Delimiter);
    private readonly byte _point = (byte)table.Layout.Point;
    private readonly int _columns = table.Layout.Columns.Length;
    private readonly Packing? _packing = table.Packing;
    private readonly Dictionary<string, string> _labels = [];
    private int _next = block.Start;
    private byte[] _lastLabelBytes = [];
    private string _lastLabel = "";

    public long Line { get; private set; } = block.FirstLine - 1;

    /// <summary>No fewer than the rows in the block.</summary>
    public int MostRows { get; } = block.MostLines;

    /// <summary>Moves to the next row, past blank lines and comments.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool Next()
    {
        while (_next < block.End)
        {
            Line += 1 + _cells.InnerLines;
            byte opening = block.Buffer[_next];
            _next = _cells.Split(block.Buffer, _next, block.End);
            if (_cells.Unclosed)
                throw Error(_cells.Count, "a quote opens here and does not close");
            bool full =
                _cells.Count == _columns && _cells[_columns - 1] is [> (byte)' ' and < 0x80, ..];
            bool plain = full && !(opening == '#' && _columns == 1);
            if (!plain && !IsData(opening))
                continue;
            if (_packing is not null)
                _cells.Unpack(_packing, _columns);
            return true;
        }

        return false;
    }

    /// <summary>A cell's bytes as they stand, which need not be UTF-8.</summary>
    public ReadOnlySpan<byte> Bytes(int column) => _cells[column];

    public string Text(int column) => table.Decode(_cells[column]);

    /// <summary>
    /// As <see cref="Text"/>, for a column of few distinct values: equal cells share one string.
    /// </summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public string Label(int column)
    {
        // Labels are a few letters, for which a call to compare them costs more than a loop.
        ReadOnlySpan<byte> cell = _cells[column];
        byte[] last = _lastLabelBytes;
        if (cell.Length != last.Length)
            return NewLabel(cell);
        for (int i = 0; i < last.Length; i++)
        {
            if (cell[i] != last[i])
                return NewLabel(cell);
        }

        return _lastLabel;
    }

    [MethodImpl(AggressiveInlining)]
    public bool IsMissing(int column) =>
        !Numbers.StartsAsAValue(_cells[column]) && Numbers.IsMissing(Text(column));

    /// <summary>NaN when missing. May be infinite.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Number(int column) =>
        Numbers.TryParsePlain(_cells[column], _point, out double value)
            ? value
            : UnusualNumber(column);

    /// <summary>The <see cref="Number"/> in each of these columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void ReadNumbers(ReadOnlySpan<int> columns, Span<double> values)
    {
        if (_cells.Count < table.Columns.Length)
        {
            for (int i = 0; i < columns.Length; i++)
                values[i] = Number(columns[i]);
            return;
        }

        for (int at = 0; at < columns.Length; at += PlainNumbers.Count)
        {
            (int place, uint others) = _cells.ParsePlain(columns[at..], _point, values[at..]);
            for (at += place; others != 0; others &= others - 1)
            {
                int i = at + BitOperations.TrailingZeroCount(others);
                values[i] = Number(columns[i]);
            }
        }
    }

    /// <summary>As <see cref="Number"/>, but false for text.</summary>
    public bool TryNumber(int column, out double value)
    {
        ReadOnlySpan<byte> cell = _cells[column];
        return Numbers.TryParsePlain(cell, _point, out value)
            || (
                _point == '.'
                && double.TryParse(
                    cell,
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out value
                )
            )
            || Numbers.TryParse(Text(column), (char)_point, out value);
    }

    /// <summary>A whole number from 0 to 10^12, or -1 when missing.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Whole(int column) =>
        _cells.Digits(column) is >= 0 and var plain ? plain : OtherWhole(column);

    public InvalidInputException Error(int column, string cause) =>
        table.Error(Line, column, cause);

    /// <summary>
    /// False for a blank line or a comment. A row of the wrong length is refused.
    /// </summary>
    private bool IsData(byte opening)
    {
        int used = _cells.Count;
        while (used > 0 && Text(used - 1).Length == 0)
            used--;

        // pandas writes "" for a missing value in a lone column.
        if (used == 0)
            return opening == '"' && _columns == 1 && table.Hints.OneColumn;
        if (opening == '#' && (used == 1 || _cells.Count != _columns) && !IsMissing(0))
            return false;
        if (used > _columns)
            throw Error(
                _columns,
                $"the row has {used} cells but the table has {_columns} columns. "
                    + "A cell that holds the delimiter needs quotes"
            );
        if (_cells.Count < _columns && !table.Hints.ShortRows)
            throw Error(
                _cells.Count,
                $"the row has {_cells.Count} cells but the table has {_columns} columns. "
                    + "Is the file cut short, or is this a footer?"
            );
        return true;
    }

    /// <summary>Rows that are out of order change their label at almost every row.</summary>
    [MethodImpl(AggressiveOptimization)]
    private string NewLabel(ReadOnlySpan<byte> cell)
    {
        // Labels that differ only in a last number of two digits then never share a place.
        int hash = 0;
        foreach (byte letter in cell)
            hash = (10 * hash) + letter;
        ref (byte[]? Bytes, string Text) known = ref _recent[hash & (RecentLabels - 1)];
        if (known.Bytes is null || !cell.SequenceEqual(known.Bytes))
        {
            string text = table.Decode(cell);
            known = (cell.ToArray(), _labels.TryAdd(text, text) ? text : _labels[text]);
        }

        _lastLabelBytes = known.Bytes!;
        return _lastLabel = known.Text;
    }

    [MethodImpl(AggressiveOptimization)]
    private long OtherWhole(int column)
    {
        if (!Numbers.TryParsePlain(_cells[column], _point, out double value))
            value = UnusualWhole(column);
        if (double.IsNaN(value))
            return -1;
        if (value is < 0 or > MostWhole || value != Math.Floor(value))
            throw Error(
                column,
                $"{Words.Quote(Text(column))} is not a whole number from 0 to 10^12"
            );
        return (long)value;
    }

    private double UnusualWhole(int column)
    {
        string text = Numbers.Ungroup(Text(column), (char)_point);
        if (
            !Numbers.TryParse(text, (char)_point, out double value)
            && !Numbers.TryParse(text, '.', out value)
        )
            throw Error(column, $"{Words.Quote(text)} is not a whole number");

        // R writes 1.5e+07 only where it is exact.
        if (text.Contains('E', StringComparison.Ordinal) && Numbers.HasLostDigits(text))
            throw Error(
                column,
                $"{Words.Quote(text)} has lost digits to a spreadsheet's rounding. "
                    + "Format the column as a number and save it again"
            );
        return value;
    }

    private double UnusualNumber(int column)
    {
        if (TryNumber(column, out double value))
            return value;
        string text = Text(column);
        if (_packing is not null && text.Contains(',', StringComparison.Ordinal))
            throw Error(
                column,
                $"{Words.Quote(text)} is for several alleles. "
                    + "Split such rows with bcftools norm -m-"
            );
        if (!Numbers.IsNumber(text))
            throw Error(
                column,
                $"{Words.Quote(text)} is not a number. Write NA for a missing value"
            );
        throw Error(
            column,
            $"{Words.Quote(text)} does not use '{(char)_point}' as its decimal mark, "
                + "as the table's first rows suggest. "
                + "Use one mark throughout, and no thousands separators"
        );
    }
}
