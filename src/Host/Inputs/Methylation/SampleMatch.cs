using System.Globalization;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>A sample that is in both the matrix and the sheet.</summary>
internal readonly record struct Sample(string Name, int MatrixColumn, int SheetRow)
{
    /// <summary>Its further rows of the sheet, as for lanes, which must agree in what is used.</summary>
    public int[]? OtherRows { get; init; }
}

/// <summary>
/// Pairs the matrix's columns with the sheet's rows, through whichever column of the sheet names
/// them.
/// </summary>
internal sealed class SampleMatch
{
    /// <summary>
    /// A sheet of clinical data can have thousands of columns, and names come early.
    /// </summary>
    private const int MostKeysTried = 200;

    private readonly SampleSheet _sheet;
    private readonly string[] _columns;
    private readonly string[] _names;

    // For each row of the sheet, its column of the matrix or -1.
    private readonly int[] _matched;
    private readonly int _key;

    private SampleMatch(SampleSheet sheet, string[] columns, int key, string[] names)
    {
        _sheet = sheet;
        _columns = [.. columns];
        _key = key;
        _names = names;
        ILookup<string, int> exact = Enumerable
            .Range(0, columns.Length)
            .ToLookup(c => UnicodeForms.Key(columns[c]));
        ILookup<string, int> loose = Enumerable
            .Range(0, columns.Length)
            .ToLookup(c => Loose(columns[c]));
        int ColumnOf(string name)
        {
            if (name.Length == 0)
                return -1;
            if (exact[UnicodeForms.Key(name)].FirstOrDefault(-1) is var column and >= 0)
                return column;
            return loose[Loose(name)].ToArray() is [var only] ? only : -1;
        }

        _matched = Array.ConvertAll(names, ColumnOf);
        Count = _matched.Where(c => c >= 0).Distinct().Count();
    }

    public int Count { get; }

    /// <param name="sheet">The sheet.</param>
    /// <param name="columns">
    /// The matrix's column names; empty where a column cannot be a sample.
    /// </param>
    /// <param name="keyName">The sheet's column of names, if the user chose one.</param>
    public static SampleMatch Best(SampleSheet sheet, string[] columns, string? keyName)
    {
        SampleMatch? best = null;
        foreach ((int key, string[] names) in Namings(sheet, keyName))
        {
            var candidate = new SampleMatch(sheet, columns, key, names);
            if (best is null || candidate.Count > best.Count)
                best = candidate;
            if (best.Count == sheet.Rows.Count)
                break;
        }

        return best!;
    }

    /// <summary>
    /// Stops counting as samples the unmatched columns that are plainly something else.
    /// </summary>
    public void Excuse(Func<int, bool> isNoSample)
    {
        foreach (int column in Enumerable.Range(0, _columns.Length).Except(_matched))
        {
            if (_columns[column].Length > 0 && isNoSample(column))
                _columns[column] = "";
        }
    }

    /// <summary>
    /// One side may be a subset of the other. Names left over on both suggest a misspelling, and
    /// are refused.
    /// </summary>
    public Sample[] Confirm(string matrix, RunContext run)
    {
        PairRepeats(matrix, run);
        HashSet<int> seen = [.. _matched];
        string[] onlySheet = [.. _names.Where((_, row) => _matched[row] < 0)];
        string[] onlyMatrix =
        [
            .. _columns.Where((name, c) => name.Length > 0 && !seen.Contains(c)),
        ];
        if (Count == 0 || (onlySheet.Length > 0 && onlyMatrix.Length > 0))
            throw Mismatch(matrix, onlySheet, onlyMatrix);
        if (onlySheet.Length > 0)
            run.Warn(
                $"left out {Words.Counted(onlySheet.Length, "sample")} of {_sheet.Name} "
                    + $"that {matrix} lacks: {Words.List(onlySheet)}"
            );
        if (onlyMatrix.Length > 0)
            run.Warn(
                $"left out {Words.Counted(onlyMatrix.Length, "column")} of {matrix} "
                    + $"that {_sheet.Name} does not list: {Words.List(onlyMatrix)}"
            );
        run.Count("samples_only_in_sheet", onlySheet.Length);
        run.Count("samples_only_in_matrix", onlyMatrix.Length);

        Sample[] samples =
        [
            .. _matched
                .Select((column, row) => new Sample(_names[row], column, row))
                .Where(sample => sample.MatrixColumn >= 0)
                .OrderBy(sample => sample.MatrixColumn),
        ];
        Sample[] respelled = Array.FindAll(samples, sample =>
            sample.Name != _columns[sample.MatrixColumn]
        );
        if (respelled is [var example, ..])
            run.Info(
                $"{respelled.Length:N0} sample names match only apart from case, "
                    + "punctuation or Unicode form, "
                    + $"such as {Words.Quote(example.Name)} and "
                    + $"{Words.Quote(_columns[example.MatrixColumn])}"
            );
        return samples;
    }

    /// <summary>The ways in which the sheet may name its samples, likeliest first.</summary>
    private static IEnumerable<(int Key, string[] Names)> Namings(
        SampleSheet sheet,
        string? keyName
    )
    {
        int Preference(int column) =>
            Array.IndexOf(SampleSheet.KeyNames, Words.Plain(sheet.Columns[column]))
                is var rank
                    and >= 0
                ? rank
                : int.MaxValue;
        IEnumerable<int> keys = keyName is null
            ? Enumerable.Range(0, Math.Min(sheet.Columns.Length, MostKeysTried)).OrderBy(Preference)
            : [sheet.Require(keyName, "--sample-column")];
        foreach (int key in keys)
        {
            bool paths = Words.Plain(sheet.Columns[key]) == "basename";
            yield return (
                key,
                [.. sheet.Rows.Select(row => paths ? row[key].Split('/', '\\')[^1] : row[key])]
            );
        }

        // minfi and GenomeStudio name an array by its slide and its place on it.
        if (
            keyName is null
            && sheet.Find("Sentrix_ID") is var slide and >= 0
            && sheet.Find("Sentrix_Position") is var place and >= 0
        )
            yield return (slide, [.. sheet.Rows.Select(row => $"{row[slide]}_{row[place]}")]);
    }

    /// <summary>
    /// What is left of a name after R's make.names, which turns punctuation into dots and puts X
    /// before a digit.
    /// </summary>
    private static string Loose(string name)
    {
        static bool Stays(char c) =>
            char.IsLetterOrDigit(c) || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;
        string dotted = string.Concat(
            UnicodeForms.Key(name).Select(c => Stays(c) ? char.ToLowerInvariant(c) : '.')
        );
        return dotted is ['x', var next, ..] && !char.IsLetter(next) ? dotted[1..] : dotted;
    }

    private InvalidInputException Mismatch(string matrix, string[] onlySheet, string[] onlyMatrix)
    {
        string? rounded = _sheet
            .Rows.SelectMany(row => row)
            .Concat(onlyMatrix)
            .FirstOrDefault(Numbers.HasLostDigits);
        string cause = rounded is null
            ? ""
            : $"\n  A spreadsheet has rounded {Words.Quote(rounded)}, which may be why";
        return new InvalidInputException(
            $"sample names do not match ({Count} do).\n  Only in {matrix}: "
                + $"{Words.List(onlyMatrix)}\n"
                + $"  Only in {_sheet.Name}, column {Words.Quote(_sheet.Columns[_key])}: "
                + $"{Words.List(onlySheet)}{cause}"
        );
    }

    /// <summary>
    /// A name may repeat only where it cannot matter which is which: as often on both sides, and on
    /// identical rows of the sheet.
    /// </summary>
    private void PairRepeats(string matrix, RunContext run)
    {
        ILookup<string, int> named = Enumerable
            .Range(0, _columns.Length)
            .ToLookup(c => UnicodeForms.Key(_columns[c]));
        int[][] groups =
        [
            .. Enumerable
                .Range(0, _matched.Length)
                .Where(row => _matched[row] >= 0)
                .GroupBy(row => _matched[row], (_, rows) => rows.ToArray()),
        ];
        foreach (int[] rows in groups)
        {
            int[] columns = [.. named[UnicodeForms.Key(_columns[_matched[rows[0]]])]];
            if (rows.Length == 1 && columns.Length == 1)
                continue;
            _sheet.RequireUnrounded(_key, rows);
            string name = Words.Quote(_names[rows[0]]);
            InvalidInputException.Require(
                rows.Length > 1,
                $"{matrix}: columns {string.Join(" and ", columns.Select(c => c + 1))} "
                    + $"are both called {name}"
            );
            if (
                rows.Length != columns.Length
                || rows.Any(row => !_sheet.Rows[row].SequenceEqual(_sheet.Rows[rows[0]]))
            )
                throw _sheet.Error(rows[1], _key, $"sample {name} is listed twice");
            run.Warn(
                $"sample {name} occurs {rows.Length} times in both the matrix and the sheet, "
                    + "and each counts as an independent sample. If they are copies, "
                    + "remove all but one"
            );
            for (int i = 0; i < rows.Length; i++)
                _matched[rows[i]] = columns[i];
        }
    }
}
