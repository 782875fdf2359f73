using System.Text.RegularExpressions;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Inputs.Effects;

/// <summary>
/// Warns where an item's allele or place was a guess. No value can show which allele an effect is for,
/// and tools disagree about A1.
/// </summary>
internal static partial class LabelDoubts
{
    /// <summary>Names that say what they are.</summary>
    private const string Explicit = "effect_allele|counted_allele|ea|tested_allele|coded_allele";

    /// <param name="header">With its places and its effect allele taken.</param>
    /// <param name="allele">That allele's column, or -1.</param>
    /// <param name="run">Where to warn.</param>
    public static void Warn(Header header, int allele, RunContext run)
    {
        if (!header.WasNamed(Role.EffectAllele) && AboutAlleles(header, allele) is { } doubt)
            run.Warn($"{header.Table.Name}: {doubt}. Settle it with --allele-column");
        foreach (Role role in (Role[])[Role.Chromosome, Role.Position])
        {
            if (
                header.IsKnown
                || header.WasNamed(role)
                || header.ColumnOf(role) is not (>= 0 and var taken)
            )
                continue;
            string Key(string cell) => role == Role.Chromosome ? Chromosomes.Key(cell) : cell;
            foreach (int other in header.Candidates(role).Where(header.IsFilled))
            {
                if (header.Rows.Exists(row => Key(row[other]) != Key(row[taken])))
                    run.Warn(
                        $"{header.Table.Name}: {role.Noun()} are taken from {header.Quote(taken)}, but "
                            + $"{header.Quote(other)} has others. Settle it with {role.Option()}"
                    );
            }
        }
    }

    [GeneratedRegex("^[ACGT]+$", RegexOptions.IgnoreCase)]
    private static partial Regex Bases();

    private static string? AboutAlleles(Header header, int allele)
    {
        if (header.IsKnown)
            return header.Overrides.Format is null ? header.Format.AlleleCaveat : null;
        if (header.Called(Explicit).Contains(allele))
            return null;

        // ALT beside REF is the counted allele in every tool that writes the two.
        bool isAlt = allele >= 0 && header.Table.PlainColumns[allele] == "alt";
        int[] others =
        [
            .. Enumerable
                .Range(0, header.Table.Columns.Length)
                .Where(column => header.IsFree(column) && HoldsAlleles(header, column))
                .Where(column => !(isAlt && header.Table.PlainColumns[column] == "ref")),
        ];
        if (others.Length == 0)
            return null;
        string names = string.Join(" or ", others.Select(header.Quote));
        return allele < 0
            ? $"no effect allele is given, since it is unknown whether the effects are for {names}"
            : $"the effects are put on {header.Quote(allele)}, as PLINK and METAL have them, but may be "
                + $"for {names}, as SAIGE's are for Allele2 and MungeSumstats' for A2";
    }

    /// <summary>A column of one letter throughout is more likely a code of something else.</summary>
    private static bool HoldsAlleles(Header header, int column)
    {
        if (header.Called(EffectFormats.All.Other[Role.OtherAllele]).Contains(column))
            return true;
        string[] cells = [.. header.Cells(column).Take(Tables.Layout.SampleLines)];
        bool named = header.Table.PlainColumns[column].Contains("allele", StringComparison.Ordinal);
        return (named || cells.Distinct().Count() > 1)
            && 2 * cells.Count(Bases().IsMatch) > cells.Length;
    }
}
