using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Formats;

/// <summary>Recognises a table's format, and hands out its columns, each to one role.</summary>
internal sealed class Header
{
    /// <summary>Enough to find a name in, without filling the screen.</summary>
    private const int MostListed = 30;

    /// <summary>
    /// Roles that any format may have gained from an annotation, under the usual names.
    /// </summary>
    private static readonly Role[] s_places = [Role.Id, Role.Chromosome, Role.Position, Role.End];

    private readonly Format _other;
    private readonly Dictionary<Role, int> _named = [];
    private readonly Dictionary<int, Role> _taken = [];

    public Header(Table table, Catalogue catalogue, Overrides overrides)
    {
        Table = table;
        Overrides = overrides;
        _other = catalogue.Other;
        Rows = table.Preview();
        Format = Recognise(catalogue);
        InvalidInputException.Require(
            Format.Refusal is null,
            $"{table.Name}: this is {Format.Title}. {Format.Refusal}"
        );
        if (Format.TraitPrefix is { } prefix)
        {
            IEnumerable<string> estimates = table.Columns.Where(name =>
                name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
            );
            Trait = ChooseTrait([.. estimates.Select(name => name[prefix.Length..])]);
        }

        if (Format.PackedBy is { } keys)
            Unpack(Require(keys, "--format"));
        if (Format.PairsIn is { } pairs)
            Unpack(
                new Packing(KeysColumn: -1, Require(pairs, "--format"), FieldsBeside(Table.Columns))
            );
        foreach ((Role role, string name) in overrides.Columns)
            Reserve(role, name);
    }

    public Table Table { get; }

    public Overrides Overrides { get; }

    public Format Format { get; }

    public bool IsKnown => Format != _other;

    /// <summary>The first rows, to check guesses on.</summary>
    public List<string[]> Rows { get; set; }

    /// <summary>The one of the table's traits that is read, in formats that have several.</summary>
    public string? Trait { get; private set; }

    public string Found => Words.List(Table.Columns.Where(name => name.Length > 0), MostListed);

    /// <summary>Whether the user named this role's column, or said that there is none.</summary>
    public bool WasNamed(Role role) => _named.ContainsKey(role.Family());

    /// <summary>The free columns whose names fit a role, best first.</summary>
    public IEnumerable<int> Candidates(Role role)
    {
        if (_named.TryGetValue(role.Family(), out int named))
            return named >= 0 && role == role.Family() ? [named] : [];
        if (Format.Order is { } order)
            return Array.IndexOf(order, role) is var place and >= 0 && IsFree(place) ? [place] : [];
        IEnumerable<int> columns = Called(Format[role]);
        if (Trait is not null && Format.TraitPrefix is not null)
            columns = columns.Concat(Called(Format[role], suffix: Trait));
        if (IsKnown && s_places.Contains(role) && (role == Role.Id || Format[role] is null))
            columns = columns.Concat(Called(_other[role]));
        return columns.Distinct().Where(IsFree);
    }

    /// <summary>The columns with these names, best first, whatever their roles.</summary>
    public IEnumerable<int> Called(string? names, string prefix = "", string suffix = "")
    {
        foreach (string name in Format.Alternatives(names))
        {
            if (name == Format.RowNames)
            {
                int unnamed = Array.FindIndex(Table.PlainColumns, own => own is "" or "unnamed0");
                if (Table.Layout.HasHeader && unnamed >= 0 && HoldsText(unnamed))
                    yield return unnamed;
                continue;
            }

            string plain = Words.Plain(prefix + name + suffix);
            int column = name is ['*', ..]
                ? Array.FindIndex(Table.PlainColumns, own =>
                    own.EndsWith(plain, StringComparison.Ordinal)
                )
                : Array.IndexOf(Table.PlainColumns, plain);
            if (column >= 0)
                yield return column;
        }
    }

    /// <summary>Every column that has one of these names.</summary>
    public IEnumerable<int> AllCalled(string names)
    {
        ILookup<bool, string> endings = Format
            .Alternatives(names)
            .ToLookup(name => name is ['*', ..], Words.Plain);
        HashSet<string> whole = [.. endings[false]];
        bool Fits(string own) =>
            whole.Contains(own)
            || endings[true].Any(ending => own.EndsWith(ending, StringComparison.Ordinal));
        return Enumerable
            .Range(0, Table.Columns.Length)
            .Where(column => Fits(Table.PlainColumns[column]));
    }

    /// <summary>
    /// A column's name without the format's sample suffix, or null if it lacks that.
    /// </summary>
    public string? SampleOf(int column)
    {
        string suffix = Words.Plain(Format.SampleSuffix!);
        if (!Table.PlainColumns[column].EndsWith(suffix, StringComparison.Ordinal))
            return null;
        string name = Table.Columns[column];
        int end = name.Length;
        while (Words.Plain(name[end..]).Length < suffix.Length)
            end--;
        return name[..end].TrimEnd('.', '_', ':', ' ');
    }

    /// <summary>
    /// Gives a role its best candidate that holds values, or else its best. -1 for none.
    /// </summary>
    public int Take(Role role) =>
        Assign(Candidates(role).OrderByDescending(IsFilled).FirstOrDefault(-1), role);

    /// <summary>Passes -1 through.</summary>
    public int Assign(int column, Role role)
    {
        if (column < 0)
            return column;
        if (!WasNamed(role) && Table.PlainColumns[column].Length > 0)
        {
            string? option = role.Family().Option();
            Table.RequireOneNamedAs(column, option is null ? "" : $". Give its number to {option}");
        }

        _taken[column] = role;
        return column;
    }

    /// <summary>The column that was given a role, or -1.</summary>
    public int ColumnOf(Role role) =>
        _taken.Where(pair => pair.Value == role).Select(pair => pair.Key).FirstOrDefault(-1);

    public bool IsFree(int column) =>
        column < Table.Columns.Length
        && !_taken.ContainsKey(column)
        && !_named.ContainsValue(column);

    /// <summary>A column by its exact name, its plain name, or its number from 1.</summary>
    public int Require(string name, string option)
    {
        int column = Array.IndexOf(Table.Columns, name);
        bool exact = column >= 0 && Array.LastIndexOf(Table.Columns, name) == column;
        if (!exact && Words.Plain(name).Length > 0)
            column = Table.Find(Words.Plain(name));
        if (
            column < 0
            && int.TryParse(name, out int number)
            && number >= 1
            && number <= Table.Columns.Length
        )
            column = number - 1;
        InvalidInputException.Require(
            column >= 0,
            $"{Table.Name}: no column {Words.Quote(name)} for {option}. The columns are {Found}"
        );
        return column;
    }

    /// <summary>A column's values in the first rows, without the missing ones.</summary>
    public IEnumerable<string> Cells(int column) =>
        Rows.Select(row => row[column]).Where(cell => !Numbers.IsMissing(cell));

    /// <summary>NaN for text, for a missing value, and for the column -1.</summary>
    public double Number(string[] row, int column) =>
        column >= 0 && Numbers.TryParse(row[column], Table.Layout.Point, out double value)
            ? value
            : double.NaN;

    /// <summary>A column's finite numbers in the first rows.</summary>
    public double[] Values(int column) =>
        [.. Rows.Select(row => Number(row, column)).Where(double.IsFinite)];

    public bool IsFilled(int column) => Cells(column).Any();

    /// <summary>
    /// Whether most of a column's values are not numbers. One slip of the keyboard is not text.
    /// </summary>
    public bool HoldsText(int column)
    {
        string[] cells = [.. Cells(column).Take(Layout.SampleLines)];
        return 2 * cells.Count(Numbers.IsNumber) < cells.Length;
    }

    public string Quote(int column) =>
        Table.Columns[column].Length > 0
            ? Words.Quote(Table.Columns[column])
            : $"column {column + 1}";

    /// <summary>For the log: each of these roles that has a column.</summary>
    public IEnumerable<string> Describe(params Role[] roles) =>
        from role in roles
        from pair in _taken
        where pair.Value == role
        select $"{role.Noun()} from {Quote(pair.Key)}";

    /// <summary>
    /// Logs the format and the roles, and records them under keys with this prefix.
    /// </summary>
    public string Announce(IEnumerable<string> roles, RunContext run, string prefix = "")
    {
        string columns = string.Join("; ", roles);
        string description = $"read as {Format.Title}; took {columns}";
        run.Info($"{Table.Name}: {description}");
        run.Record.Choices[$"{prefix}format"] = Format.Key;
        run.Record.Choices[$"{prefix}columns"] = columns;
        return description;
    }

    private Format Recognise(Catalogue catalogue)
    {
        if (Overrides.Format == _other.Key)
            return _other;
        Format[] allowed = Array.FindAll(catalogue.Known, format =>
            Overrides.Format is null || format.Key == Overrides.Format
        );
        Format[] fitting = Array.FindAll(allowed, Fits);

        // Where two fit, the estimate that the user named says which is meant.
        string? estimate = Overrides.Columns.GetValueOrDefault(Role.Estimate);
        bool Lists(Format format) =>
            estimate is not null
            && format.Names.Any(name => Words.Plain(name) == Words.Plain(estimate));
        Format? best = fitting.OrderByDescending(Lists).FirstOrDefault();
        return best ?? (Overrides.Format is null ? _other : allowed[0]);
    }

    private bool Fits(Format format)
    {
        if (
            format.FileName is { } part
            && !Path.GetFileName(Table.Name).Contains(part, StringComparison.Ordinal)
        )
            return false;
        if (format.Order is { } order)
            return !Table.Layout.HasHeader
                && Table.Columns.Length >= order.Length
                && FitsOrder(order);
        return format.Marks.All(mark => Called(mark).Any())
            && Table.Columns.Take(format.Leading.Length).SequenceEqual(format.Leading)
            && (
                format.Holds is not var (name, text)
                || Called(name)
                    .SelectMany(Cells)
                    .Any(cell => cell.Contains(text, StringComparison.Ordinal))
            )
            && (format.Filled is null || Called(format.Filled).Any(IsFilled))
            && (
                format.Preamble is not { } start
                || Table.Preamble.Any(line => line.StartsWith(start, StringComparison.Ordinal))
            );
    }

    /// <summary>
    /// Without names, only the values tell: positions are whole numbers, and values are no text.
    /// </summary>
    private bool FitsOrder(Role?[] order) =>
        order
            .Index()
            .All(pair =>
                pair.Item switch
                {
                    Role.Position or Role.End => !HoldsText(pair.Index)
                        && Values(pair.Index).All(double.IsInteger),
                    Role.Value => !HoldsText(pair.Index),
                    _ => true,
                }
            );

    private void Unpack(int keys)
    {
        string[] traits = Table.Columns[(keys + 1)..];
        Trait = ChooseTrait(traits);
        int values = keys + 1 + Array.IndexOf(traits, Trait);
        for (int column = keys; column < Table.Columns.Length; column++)
            _taken[column] = Role.Value;
        Unpack(new Packing(keys, values, FieldsBeside(Table.Columns[..keys])));
    }

    private void Unpack(Packing packing)
    {
        Table.Unpack(packing);
        Rows = Table.Preview();
    }

    private string[] FieldsBeside(string[] columns) =>
        [.. Format.Names.Where(name => !columns.Contains(name, StringComparer.OrdinalIgnoreCase))];

    private string ChooseTrait(string[] traits)
    {
        string? wanted = Overrides.Trait ?? (traits.Length == 1 ? traits[0] : null);
        return traits.FirstOrDefault(trait =>
            string.Equals(trait, wanted, StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InvalidInputException(
                $"{Table.Name}: its traits are {Words.List(traits, MostListed)}. "
                    + "Choose one with --trait"
            );
    }

    private void Reserve(Role role, string name)
    {
        bool none = name == Overrides.NoColumn && !Table.Columns.Contains(name);
        int column = none ? -1 : Require(name, role.Option()!);
        foreach ((Role other, int used) in _named)
        {
            if (used == column && !none)
                throw new InvalidInputException(
                    $"{Table.Name}: {other.Option()} and {role.Option()} both "
                        + $"name {Quote(column)}, but a column has one role"
                );
        }

        _named[role] = column;
    }
}
