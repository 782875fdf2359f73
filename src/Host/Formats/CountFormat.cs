namespace GpuSelective.Host.Formats;

/// <summary>What a column of a file of read counts means.</summary>
internal enum CountRole
{
    /// <summary>A column that is not read.</summary>
    Unused,
    Chromosome,
    Position,
    End,

    /// <summary>+ or -, F or R, or the base on the forward strand, C or G.</summary>
    Strand,

    /// <summary>CG, CHG or CHH, or the bases from the cytosine on.</summary>
    Context,

    /// <summary>Which modification the row counts, perhaps with a motif, as in m,CG,0.</summary>
    Code,
    Methylated,
    Unmethylated,

    /// <summary>Reads with another modification than the row's.</summary>
    OtherModified,
    Total,

    /// <summary>The thousandths of the total that have a call, rounded down.</summary>
    CalledPerMille,
    Percent,
    Fraction,

    /// <summary>Text that is not read, but tells the format from one with a number there.</summary>
    Note,
}

/// <summary>
/// One tool's file of one sample's read counts, as data. Most have no header, and are known by
/// their width and by what each column holds.
/// </summary>
/// <param name="Key">Its name for --format.</param>
/// <param name="Title">Its name in the log.</param>
/// <param name="Order">The roles of its first columns.</param>
internal sealed record CountFormat(string Key, string Title, CountRole[] Order)
{
    /// <summary>
    /// The header's name for each of those. The columns may then be in any order.
    /// </summary>
    public string[]? Names { get; init; }

    /// <summary>How many columns it may have.</summary>
    public int[] Widths { get; init; } = [Order.Length];

    /// <summary>What its positions count from.</summary>
    public int FirstBase { get; init; } = 1;

    /// <summary>What an end less its start may be: a row is one cytosine, or a CG or CHG.</summary>
    public int[] Spans { get; init; } = [0, 1, 2, 3];

    /// <summary>
    /// Patterns between bars, with * and ?, one of which a role's cells must fit.
    /// </summary>
    public (CountRole Role, string Patterns)? Mark { get; init; }

    /// <summary>How a line above the rows must start. That line may name the context.</summary>
    public string? Preamble { get; init; }

    /// <summary>Whether spaces may separate its last columns, and tabs the others.</summary>
    public bool SpacedTail { get; init; }

    /// <summary>Whether only counts that agree with their total tell it from other tables.</summary>
    public bool MustAddUp { get; init; }

    /// <summary>Whether other tables look the same, so that only --format chooses it.</summary>
    public bool OnlyIfAsked { get; init; }

    /// <summary>For a file that is often given by mistake, what to give instead.</summary>
    public string? Refusal { get; init; }
}
