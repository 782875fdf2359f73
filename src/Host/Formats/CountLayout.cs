using System.IO.Enumeration;
using System.Text;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Formats;

/// <summary>
/// The format of a file of counts and the column of each role, from its first rows.
/// </summary>
internal sealed class CountLayout
{
    /// <summary>MethylDackel cuts its percentages to whole numbers.</summary>
    private const double PercentSlack = 1.01;

    private readonly char _point;
    private readonly string[][] _rows;
    private readonly int[] _columns;

    private CountLayout(Table table, CountFormat format)
    {
        Format = format;
        _point = table.Layout.Point;
        _rows = table.Layout.Sample;
        int width = table.Columns.Length;
        if (format.SpacedTail && Most(row => row[^1].Contains(' ', StringComparison.Ordinal)))
        {
            Tail = width - 1;
            _rows = Array.ConvertAll<string[], string[]>(_rows, row =>
                [.. row[..^1], .. row[^1].Split(' ')]
            );
            width = _rows.Max(row => row.Length);
        }

        int Named(string names) =>
            table.Find(Array.ConvertAll(Formats.Format.Alternatives(names), Words.Plain));
        _columns = format.Names is null
            ? [.. Enumerable.Range(0, format.Order.Length)]
            : Array.ConvertAll(format.Names, Named);
        string? preamble = table.Preamble.FirstOrDefault(line =>
            format.Preamble is { } start && line.StartsWith(start, StringComparison.Ordinal)
        );
        Context = preamble is null ? null : ContextIn(preamble);
        Fits = format.Names is null
            ? format.Widths.Contains(width)
                && (format.Preamble is null || preamble is not null)
                && HoldsItsRoles()
            : !_columns.Contains(-1);
        bool fromPercent = Fits && this[CountRole.Methylated] < 0 && this[CountRole.Percent] >= 0;
        HasFractions = this[CountRole.Fraction] >= 0 || (fromPercent && AreFractions(table));
    }

    /// <summary>No name of a chromosome is among these, so no row passes for a header.</summary>
    public static Hints Hints { get; } =
        new(["pos", "base", "start", "chromstart"]) { HeaderOptional = true };

    public CountFormat Format { get; }

    /// <summary>The cell in which spaces separate this column and all later ones, if any.</summary>
    public int Tail { get; } = int.MaxValue;

    /// <summary>The context of every row, where a line above them names it.</summary>
    public CytosineContext? Context { get; }

    /// <summary>Whether a percentage beside the counts shows them to be something else.</summary>
    public bool ContradictsItself =>
        this[CountRole.Percent] >= 0 && this[CountRole.Unmethylated] >= 0 && Most(Disagrees);

    /// <summary>That of its first row.</summary>
    public string FirstChromosome => Cell(_rows[0], CountRole.Chromosome);

    /// <summary>Whether its levels run from 0 to 1, whatever the format says.</summary>
    public bool HasFractions { get; }

    private bool Fits { get; }

    /// <summary>A role's column, or -1.</summary>
    public int this[CountRole role] =>
        Array.IndexOf(Format.Order, role) is var place and >= 0 ? _columns[place] : -1;

    /// <param name="table">An open file.</param>
    /// <param name="key">The only format to try, if the user named one.</param>
    /// <returns>Null if no format fits.</returns>
    public static CountLayout? Recognise(Table table, string? key) =>
        CountFormats
            .All.Where(format => key is null ? !format.OnlyIfAsked : format.Key == key)
            .Select(format => new CountLayout(table, format))
            .FirstOrDefault(layout => layout.Fits);

    /// <summary>
    /// Whether a table of no known format holds counts and not an array's betas: whole numbers beside
    /// a first column that repeats, or beside no betas.
    /// </summary>
    public static bool LooksLikeCounts(Table table)
    {
        string[][] rows = [.. table.Layout.Sample.Where(row => row.Length == table.Columns.Length)];
        double[][] numbers =
        [
            .. Enumerable
                .Range(0, rows.Length > 1 ? table.Columns.Length : 0)
                .Select(column =>
                    Array.ConvertAll(rows, row =>
                        Numbers.TryParse(row[column], table.Layout.Point, out double value)
                            ? value
                            : double.NaN
                    )
                ),
        ];
        int whole = numbers.Count(column => column.All(double.IsInteger));
        bool hasBetas = numbers.Any(column => column.Any(value => value is > 0 and < 1));
        bool repeats = 2 * rows.DistinctBy(row => row[0]).Count() <= rows.Length;
        return repeats ? whole >= 2 : whole >= 3 && !hasBetas;
    }

    /// <summary>MethylDackel's track line ends in, say, "CHG merged methylation levels".</summary>
    private static CytosineContext? ContextIn(string line) =>
        line.Split(' ', '"').LastOrDefault(word => word is "CpG" or "CHG" or "CHH") is { } name
            ? Cytosines.Context(Encoding.ASCII.GetBytes(name))
            : null;

    /// <summary>
    /// A few bad rows do not hide the format, and get an error that names them later.
    /// </summary>
    private bool Most(Func<string[], bool> holds) => 2 * _rows.Count(holds) > _rows.Length;

    private bool HoldsItsRoles() =>
        Format.Order.All(role => role == CountRole.Unused || Most(row => Holds(row, role)))
        && (!Format.MustAddUp || (Most(AddsUp) && !MayHoldFractions))
        && (
            Format.Mark is not { } mark || Most(row => Matches(Cell(row, mark.Role), mark.Patterns))
        );

    /// <summary>Without a count of the other reads, zeros and ones alone could be levels.</summary>
    private bool MayHoldFractions =>
        this[CountRole.Unmethylated] < 0
        && _rows.All(row => !(Number(row, CountRole.Methylated) > 1));

    /// <summary>A few reads may have another base than C or T.</summary>
    private bool AddsUp(string[] row)
    {
        double methylated = Number(row, CountRole.Methylated);
        double total = Number(row, CountRole.Total);
        return this[CountRole.Unmethylated] < 0
            ? methylated <= total
            : Math.Abs(total - methylated - Number(row, CountRole.Unmethylated)) <= 1;
    }

    /// <summary>As percentages, such levels would stand for less than half a read.</summary>
    private bool AreFractions(Table table)
    {
        if (_rows.Any(row => Number(row, CountRole.Percent) > 1))
            return false;
        (double Level, double Total)[] rows =
        [
            .. table
                .Preview()
                .Select(row => (Number(row, CountRole.Percent), Number(row, CountRole.Total)))
                .Where(row => row.Item1 > 0),
        ];
        return rows.All(row => row.Level <= 1)
            && 2 * rows.Count(row => row.Level / 100 * row.Total < 0.5) > rows.Length;
    }

    private static bool Matches(string cell, string patterns) =>
        Formats
            .Format.Alternatives(patterns)
            .Any(pattern =>
                FileSystemName.MatchesSimpleExpression(pattern, cell, ignoreCase: false)
            );

    private bool Holds(string[] row, CountRole role)
    {
        string cell = Cell(row, role);
        double number = Number(row, role);
        return role switch
        {
            CountRole.Chromosome or CountRole.Code => cell.Length > 0,
            CountRole.Position => double.IsInteger(number),
            CountRole.End => Array.Exists(Format.Spans, span =>
                span == number - Number(row, CountRole.Position)
            ),
            CountRole.Strand => Cytosines.IsReverse(Encoding.UTF8.GetBytes(cell)) is not null,
            CountRole.Context => cell is ['C' or 'c', _, ..] && cell.All(char.IsAsciiLetter),
            CountRole.Note => double.IsNaN(number),
            CountRole.Percent => Numbers.IsMissing(cell) || number is >= 0 and <= 100,
            CountRole.Fraction => Numbers.IsMissing(cell) || number is >= 0 and <= 1,
            _ => double.IsInteger(number),
        };
    }

    /// <summary>Some programs write a fraction in the percentage's place.</summary>
    private bool Disagrees(string[] row)
    {
        double methylated = Number(row, CountRole.Methylated);
        double percent = 100 * methylated / (methylated + Number(row, CountRole.Unmethylated));
        double stated = Number(row, CountRole.Percent);
        return Math.Abs(stated - percent) > PercentSlack
            && Math.Abs((100 * stated) - percent) > PercentSlack;
    }

    private string Cell(string[] row, CountRole role) =>
        this[role] < row.Length ? row[this[role]] : "";

    private double Number(string[] row, CountRole role) =>
        Numbers.TryParse(Cell(row, role), _point, out double value) ? value : double.NaN;
}
