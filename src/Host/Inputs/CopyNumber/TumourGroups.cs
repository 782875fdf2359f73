using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.CopyNumber;

/// <summary>The two groups of tumours that a sheet compares.</summary>
/// <param name="Case">The level whose frequency comes first in a difference.</param>
/// <param name="Control">The other.</param>
/// <param name="Labels">Each sample's level, or null for one in neither group.</param>
internal sealed record TumourGroups(string Case, string Control, string?[] Labels)
{
    /// <summary>Levels that are the controls unless the user says otherwise.</summary>
    private static readonly string[] s_usualControls =
    [
        "control",
        "wt",
        "wildtype",
        "primary",
        "no",
        "false",
        "0",
    ];

    /// <param name="sheet">The sheet.</param>
    /// <param name="samples">The cohort's samples.</param>
    /// <param name="named">The column and the levels, where the user names them.</param>
    /// <param name="run">The run.</param>
    public static TumourGroups Read(
        SampleSheet sheet,
        IReadOnlyList<string> samples,
        (string? Column, string? Case, string? Control) named,
        RunContext run
    )
    {
        int column = named.Column is { } name
            ? sheet.Require(name, "--group")
            : SampleSheet.GroupNames.Select(sheet.Find).FirstOrDefault(found => found >= 0, -1);
        InvalidInputException.Require(
            column >= 0,
            $"{sheet.Name}: name the column of groups in --group. The columns are {Words.List(sheet.Columns, 40)}"
        );
        string?[] cells = Array.ConvertAll(SampleLabels.Rows(sheet, samples), row =>
            row < 0 || IsGap(sheet.Rows[row][column]) ? null : sheet.Rows[row][column]
        );
        string[] levels =
        [
            .. cells
                .OfType<string>()
                .Order(StringComparer.Ordinal)
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];
        string where = $"{sheet.Name}: {Words.Quote(sheet.Columns[column])}";
        string? Level(string? wanted) =>
            wanted is null
                ? null
                : Array.Find(levels, level => SheetColumn.Same(level, wanted))
                    ?? throw new InvalidInputException(
                        $"{where} has no level {Words.Quote(wanted)}. It has {Words.List(levels)}"
                    );
        (string? first, string? second) = (Level(named.Case), Level(named.Control));
        if (levels.Length == 2)
        {
            second ??= levels
                .Where(level => level != first)
                .OrderBy(level => !s_usualControls.Contains(Words.Plain(level)))
                .First();
            first ??= levels.First(level => level != second);
        }

        InvalidInputException.Require(
            first is not null && second is not null && first != second,
            $"{where} must give two groups, but has {Words.List(levels)}. Choose two with --case and --control"
        );
        string?[] labels = Array.ConvertAll(cells, cell =>
            Array.Find([first, second], level => SheetColumn.Same(level, cell))
        );
        string[] unknown = [.. samples.Where((_, s) => cells[s] is null)];
        if (unknown.Length > 0)
            run.Warn(
                $"{where} gives no group for {Words.List(unknown)}, which are left out of the comparison"
            );
        run.Record.Choices["case"] = first;
        run.Record.Choices["control"] = second;
        run.Info(
            $"Comparing {labels.Count(label => label == first):N0} of {Words.Quote(first)} (case) with {labels.Count(label => label == second):N0} of {Words.Quote(second)} (control)"
        );
        return new TumourGroups(first, second, labels);
    }

    /// <summary>"None" is a level of a treatment far more often than it is a gap.</summary>
    private static bool IsGap(string cell) =>
        Numbers.IsMissing(cell) && !SheetColumn.Same(cell, "none");
}
