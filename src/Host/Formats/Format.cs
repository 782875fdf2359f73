using GpuSelective.Host.Text;

namespace GpuSelective.Host.Formats;

/// <summary>
/// One tool's table, as data. Names are written as the tool writes them, and are compared without
/// case or punctuation. Alternatives stand between bars, best first, and a leading * is any text.
/// </summary>
/// <param name="key">Its name for --format.</param>
/// <param name="title">Its name in the log.</param>
internal sealed class Format(string key, string title)
{
    /// <summary>Stands for a column that has no name and holds text.</summary>
    public const string RowNames = "(row names)";

    private readonly Dictionary<Role, string> _roles = [];

    public string Key => key;

    public string Title => title;

    /// <summary>Columns that must all be there.</summary>
    public string[] Marks { get; init; } = [];

    /// <summary>A column that must hold a value in the first rows.</summary>
    public string? Filled { get; init; }

    /// <summary>Its first columns, to the letter and in order, for a layout that only this tells.</summary>
    public string[] Leading { get; init; } = [];

    /// <summary>A column, and text that one of its cells must hold in the first rows.</summary>
    public (string Column, string Text)? Holds { get; init; }

    /// <summary>A warning, where other tools write the same columns for the other allele.</summary>
    public string? AlleleCaveat { get; init; }

    /// <summary>Whether its estimates are the logarithms of ratios that results should give too.</summary>
    public bool LogsOfRatios { get; init; }

    /// <summary>A column whose cells pack further fields, as BETA=0.3;SE=0.05.</summary>
    public string? PairsIn { get; init; }

    /// <summary>How a line above the header must start.</summary>
    public string? Preamble { get; init; }

    /// <summary>What the file's name must hold, where nothing within it tells.</summary>
    public string? FileName { get; init; }

    /// <summary>Whether its values are read depths, which have not been normalised.</summary>
    public bool HoldsDepths { get; init; }

    /// <summary>
    /// For a table without a header, the roles of its first columns. Null for one not used.
    /// </summary>
    public Role?[]? Order { get; init; }

    /// <summary>
    /// What its positions count from, or null to judge by the values. Ends are inclusive from 1.
    /// </summary>
    public int? FirstBase { get; init; } = 1;

    /// <summary>The scale of its values, or null to judge by them.</summary>
    public Scale? Scale { get; init; } = Formats.Scale.Linear;

    /// <summary>A number that stands for a missing value, besides NA and its kin.</summary>
    public double? MissingCode { get; init; }

    /// <summary>The chromosome that it gives a probe without a place.</summary>
    public string? Unmapped { get; init; }

    /// <summary>
    /// What follows a sample's name over its column of values. Other columns are then no samples.
    /// </summary>
    public string? SampleSuffix { get; init; }

    /// <summary>What comes before the sample's name in a line above the header.</summary>
    public string? SampleTag { get; init; }

    /// <summary>Whether it has no ends because each bin reaches the next.</summary>
    public bool BinsTile { get; init; }

    /// <summary>
    /// The values of <see cref="Role.Test"/> that are a variant's own effect, best first.
    /// </summary>
    public string? Tests { get; init; }

    /// <summary>Whether its statistic is a t, whatever the first rows show.</summary>
    public bool Student { get; init; }

    public bool LowerCaseAlleles { get; init; }

    /// <summary>
    /// With a set of columns for each trait: what precedes the trait in an estimate's name.
    /// </summary>
    public string? TraitPrefix { get; init; }

    /// <summary>
    /// The column that names the fields packed into each later one, which is then a trait.
    /// </summary>
    public string? PackedBy { get; init; }

    /// <summary>For a file that is often given by mistake, what to give instead.</summary>
    public string? Refusal { get; init; }

    /// <summary>The names of a role's column, or null.</summary>
    public string? this[Role role]
    {
        get => _roles.GetValueOrDefault(role);
        init => _roles[role] = value!;
    }

    /// <summary>Every name that it gives a role.</summary>
    public IEnumerable<string> Names => _roles.Values.SelectMany(Alternatives);

    public static string[] Alternatives(string? names) => names?.Split('|') ?? [];
}

/// <summary>
/// The formats that one reader knows, and the names that it guesses by in any other table.
/// </summary>
/// <param name="Known">Tried in this order.</param>
/// <param name="Other">Also names the ids and places that a known format does not.</param>
internal sealed record Catalogue(Format[] Known, Format Other)
{
    public IEnumerable<string> Keys =>
        Known
            .Append(Other)
            .Where(format => format.Refusal is null)
            .Select(format => format.Key)
            .Distinct();

    /// <summary>
    /// Plain names that mark a line as the header. Those that could be an allele do not.
    /// </summary>
    public HashSet<string> HeaderNames() =>
        [.. Other.Names.Select(Words.Plain).Where(name => name is not ("t" or "p" or "n" or "z"))];
}
