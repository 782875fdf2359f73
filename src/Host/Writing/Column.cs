using System.Text;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Writing;

/// <summary>What a column's cells hold, besides NA.</summary>
internal enum ColumnType
{
    Text,
    Number,
    Whole,
    Flag,
}

/// <summary>
/// One column of a table to be written: its name, what it holds, and how to write its cell in a given
/// row.
/// </summary>
internal sealed record Column(
    string Name,
    Action<CellWriter, int> Write,
    ColumnType Type = ColumnType.Text
)
{
    public static Column Number(string name, Func<int, double?> value) =>
        new(
            name,
            [MethodImpl(AggressiveOptimization)]
            (cells, row) => cells.Number(value(row) ?? double.NaN),
            ColumnType.Number
        );

    public static Column Number(string name, double[] values) =>
        new(
            name,
            [MethodImpl(AggressiveOptimization)]
            (cells, row) => cells.Number(values[row]),
            ColumnType.Number
        );

    /// <summary>Numbers in which NaN is missing.</summary>
    public static Column Plain(string name, Func<int, double> value) =>
        new(
            name,
            [MethodImpl(AggressiveOptimization)]
            (cells, row) => cells.Number(value(row)),
            ColumnType.Number
        );

    public static Column Whole(string name, Func<int, long?> value) =>
        new(
            name,
            [MethodImpl(AggressiveOptimization)]
            (cells, row) => cells.Whole(value(row)),
            ColumnType.Whole
        );

    /// <summary>Text that came from a user.</summary>
    public static Column Text(string name, Func<int, string?> value) =>
        new(name, [MethodImpl(AggressiveOptimization)] (cells, row) => cells.Text(value(row)));

    public static Column Flag(string name, Func<int, bool> value) =>
        new(
            name,
            [MethodImpl(AggressiveOptimization)]
            (cells, row) => cells.Raw(value(row) ? "true"u8 : "false"u8),
            ColumnType.Flag
        );

    /// <summary>+, - or, for zero, NA.</summary>
    public static Column Sign(string name, Func<int, int> value) =>
        new(name, [MethodImpl(AggressiveOptimization)] (cells, row) => cells.Raw(
                value(row) switch
                {
                    > 0 => "+"u8,
                    < 0 => "-"u8,
                    _ => "NA"u8,
                }
            ));

    public static Column Status<T>(Func<int, T> value)
        where T : struct, Enum
    {
        byte[][] words = Array.ConvertAll(Enum.GetValues<T>(), status =>
            Encoding.ASCII.GetBytes(Words.Underscored(status))
        );
        return new("status", (cells, row) => cells.Raw(words[Unsafe.BitCast<T, int>(value(row))]));
    }

    /// <summary>The same column over a choice of rows.</summary>
    public Column At(int[] rows) => new(Name, (cells, row) => Write(cells, rows[row]), Type);
}
