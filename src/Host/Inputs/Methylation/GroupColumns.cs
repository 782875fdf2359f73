using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>
/// The sheet's column of groups, or several whose combinations are the groups, joined by a point.
/// </summary>
internal sealed class GroupColumns
{
    private static readonly string[] s_controlWords =
    [
        "control",
        "controls",
        "ctrl",
        "ctl",
        "normal",
        "solidtissuenormal",
        "healthy",
        "unaffected",
        "untreated",
        "baseline",
        "reference",
        "wt",
        "wildtype",
        "benign",
    ];

    private readonly SampleSheet _sheet;

    /// <param name="sheet">The sheet.</param>
    /// <param name="names">Separated by commas, unless one column has that very name; null for the usual one.</param>
    public GroupColumns(SampleSheet sheet, string? names)
    {
        _sheet = sheet;
        names ??= SampleSheet.GroupNames.FirstOrDefault(name => sheet.Find(name) >= 0) ?? "group";
        string[] each =
            sheet.Find(names) >= 0 ? [names] : names.Split(',', StringSplitOptions.TrimEntries);
        Columns = [.. each.Select(name => sheet.Require(name, "--group")).Distinct()];
    }

    public int[] Columns { get; }

    public string Name => string.Join(',', Columns.Select(column => _sheet.Columns[column]));

    /// <summary>Each sample's level, as it is first spelled.</summary>
    public string[] Labels(Sample[] samples)
    {
        string[][] parts = Array.ConvertAll(Columns, column =>
        {
            var own = new SheetColumn(_sheet, column, samples);
            if (own.HasRoundedBarcodes)
                own.RequireUnrounded();
            Dictionary<string, string> spellings = own
                .Labels.Zip(own.Cells)
                .DistinctBy(pair => pair.First)
                .ToDictionary();
            return Array.ConvertAll(own.Labels, label => spellings[label]);
        });
        string[] Joined(char by) =>
            [.. samples.Select((_, i) => string.Join(by, parts.Select(part => part[i])))];
        string[] labels = Joined('.');
        InvalidInputException.Require(
            labels.Distinct().Count() == Joined('\n').Distinct().Count(),
            $"{_sheet.Name}: joined by a point, two different combinations of {Words.Quote(Name)} get one name. Rename a level"
        );
        return labels;
    }

    /// <summary>The values of one column of over two different numbers, or else null.</summary>
    public double[]? Values(Sample[] samples) =>
        Columns is [var column]
        && new SheetColumn(_sheet, column, samples) is { Levels.Length: > 2 } own
        && own.Cells.All(Numbers.IsNumber)
            ? own.Values()
            : null;

    /// <summary>The two levels to compare, from those that the user named, if any.</summary>
    public (string Case, string Control) Choose(
        Sample[] samples,
        string? caseName,
        string? controlName
    )
    {
        string[] levels = [.. Labels(samples).Distinct().Order(StringComparer.OrdinalIgnoreCase)];
        string has =
            $"{_sheet.Name}: column {Words.Quote(Name)} has the levels {Words.List(levels, 12)}";
        string? Level(string? name) =>
            name is null
                ? null
                : levels.FirstOrDefault(level => SheetColumn.Same(level, name.Trim()))
                    ?? throw new InvalidInputException($"{has}, and no {Words.Quote(name)}");

        string? @case = Level(caseName);
        string? control = Level(controlName);
        InvalidInputException.Require(levels.Length > 1, $"{has}, so there is nothing to compare");
        InvalidInputException.Require(
            levels.Length == 2 || (@case is not null && control is not null),
            $"{has}. Choose two with --case and --control, or combine them with --contrast"
        );

        // Without a word for a control, the first level in alphabetical order is the reference, as
        // in R.
        control ??= levels
            .Where(level => level != @case)
            .OrderByDescending(level => s_controlWords.Contains(Words.Plain(level)))
            .First();
        @case ??= levels.First(level => level != control);
        InvalidInputException.Require(@case != control, "--case and --control name the same level");
        return (@case, control);
    }
}
