using GpuSelective.Host.Text;

namespace GpuSelective.Host.Tables;

/// <summary>
/// What a reader expects of its table, to settle what the text alone leaves open.
/// </summary>
/// <param name="Names">Column names that mark a line as the header, in plain form.</param>
internal sealed record Hints(IReadOnlyCollection<string> Names)
{
    /// <summary>The first line may be data.</summary>
    public bool HeaderOptional { get; init; }

    /// <summary>The table may be one column of numbers.</summary>
    public bool OneColumn { get; init; }

    /// <summary>Cells missing from the end of a row count as empty.</summary>
    public bool ShortRows { get; init; }

    /// <summary>A line with a number is data, whatever names it has.</summary>
    public bool NoNumbersInHeader { get; init; }

    /// <summary>How many of these cells are known names.</summary>
    public int Known(string[] cells) =>
        NoNumbersInHeader && cells.Any(Numbers.IsNumber)
            ? 0
            : cells.Count(cell => Names.Contains(Words.Plain(cell)));
}
