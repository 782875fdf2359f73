using System.CommandLine;
using System.CommandLine.Completions;
using System.Globalization;

namespace GpuSelective.Host.Commands;

/// <summary>What an option's value is, for a form or another language that has to supply it.</summary>
internal enum OptionKind
{
    Text,
    Flag,
    Number,
    Whole,
    Choice,
    File,

    /// <summary>Files, a folder, or the names of samples.</summary>
    Samples,

    /// <summary>A column of the sample sheet.</summary>
    Column,

    /// <summary>Columns of the sheet, separated by commas.</summary>
    Columns,

    /// <summary>A value of the sheet's column of groups.</summary>
    Level,
}

/// <summary>How an option is presented, in the help and on the web page.</summary>
/// <param name="Option">The option.</param>
/// <param name="Heading">What it stands under.</param>
/// <param name="Label">Its field's name on the page.</param>
/// <param name="IsUsual">Whether it is among the few that most runs need.</param>
internal sealed record OptionGuide(Option Option, string Heading, string Label, bool IsUsual)
{
    /// <summary>The option without its dashes.</summary>
    public string Name => Option.Name.TrimStart('-');

    /// <summary>
    /// From the option's type and its placeholder. A placeholder's lower-case alternatives are words to
    /// be typed as they are. COLUMN is the sheet's, except in an option such as --pos-column.
    /// </summary>
    public OptionKind Kind =>
        Option switch
        {
            FileOption => OptionKind.File,
            SamplesOption => OptionKind.Samples,
            Option<bool> => OptionKind.Flag,
            _ when Alternatives.All(IsLiteral) => OptionKind.Choice,
            Option<double> or Option<double?> => OptionKind.Number,
            Option<int> or Option<int?> or Option<long> or Option<long?> => OptionKind.Whole,
            _ when Name.Contains("-column", StringComparison.Ordinal) => OptionKind.Text,
            _ when Alternatives.Contains("COLUMN") => OptionKind.Column,
            { HelpName: "COLUMNS" } => OptionKind.Columns,
            { HelpName: "LEVEL" } => OptionKind.Level,
            _ => OptionKind.Text,
        };

    /// <summary>All the values of a choice, or the special ones of another kind, such as auto.</summary>
    public string[] Words =>
        Kind == OptionKind.Flag
            ? []
            :
            [
                .. Alternatives
                    .Where(IsLiteral)
                    .Union(
                        Option.GetCompletions(CompletionContext.Empty).Select(item => item.Label)
                    ),
            ];

    /// <summary>Null if there is none, or the description says how it is chosen.</summary>
    public string? Default =>
        Option.HasDefaultValue && Kind != OptionKind.Flag
            ? Convert.ToString(Option.GetDefaultValue(), CultureInfo.InvariantCulture)
            : null;

    private string[] Alternatives => (Option.HelpName ?? "VALUE").Split('|');

    private static bool IsLiteral(string word) => !word.Any(char.IsUpper);
}
