using System.Text.RegularExpressions;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Reports;
using GpuSelective.Host.Text;
using static System.Net.WebUtility;

namespace GpuSelective.Host.Service;

/// <summary>
/// The web page, with a field for each option of each analysis. All are in the page from the start,
/// because only such fields does a browser fill again after Back, chosen files included.
/// </summary>
internal static partial class FormPage
{
    public static string Html(bool needsKey)
    {
        AnalysisCommand[] analyses = Analyses.Create();
        IEnumerable<string> choices = analyses.Select(command =>
            $"<option value=\"{command.Name}\">{HtmlEncode(command.Title)}</option>"
        );
        return Assets
            .Read("index.html")
            .Replace("{key}", needsKey ? "" : "hidden", StringComparison.Ordinal)
            .Replace("{analyses}", string.Concat(choices), StringComparison.Ordinal)
            .Replace("{fields}", string.Concat(analyses.Select(Fields)), StringComparison.Ordinal);
    }

    private static string Fields(AnalysisCommand command)
    {
        // A job writes every table, so that choice is seldom wanted.
        ILookup<bool, OptionGuide> usual = FieldWords
            .Fields(command)
            .ToLookup(guide => guide.IsUsual && guide.Name != "table");
        string Groups(IEnumerable<OptionGuide> guides) =>
            string.Concat(
                guides
                    .GroupBy(guide => guide.Heading)
                    .Select(group =>
                        $"<h3>{HtmlEncode(group.Key)}</h3>\n{string.Concat(group.Select(guide => Field(command, guide)))}"
                    )
            );

        string hint = StandardInput().Replace(command.Arguments[0].Description ?? "", "");
        string data = Row(
            command,
            "input",
            "Data",
            $"<input type=\"file\"{(command.TakesFolder ? " multiple" : "")}",
            command.TakesFolder
                ? $"{hint}. For a folder, choose all its files at once, or one zip or tar archive"
                : hint
        );
        string pasted = Row(
            command,
            "pasted",
            "Pasted options",
            "<input placeholder=\"--seed 2\"",
            "Options copied from a command line or the manual"
        );
        return $"""
            <fieldset data-analysis="{command.Name}" hidden><p class="lead">{HtmlEncode(
                command.Description
            )}</p>
            {data}{Groups(usual[true])}<details><summary>More options</summary>
            {pasted}{Groups(usual[false])}</details></fieldset>

            """;
    }

    private static string Field(AnalysisCommand command, OptionGuide guide)
    {
        string hint = guide.Option.Description ?? "";
        string Control(string start, string end = "") =>
            Row(command, guide.Name, guide.Label, start, hint, end);
        string options = string.Concat(
            guide.Words.Select(word => $"<option>{HtmlEncode(word)}</option>")
        );
        string list = $"{command.Name}-{guide.Name}-words";
        string fallback = HtmlEncode(guide.Default ?? "");
        return guide.Kind switch
        {
            OptionKind.File => Control("<input type=\"file\""),
            OptionKind.Samples => Control("<input type=\"file\" multiple")
                + Row(
                    command,
                    guide.Name,
                    $"{guide.Label}, by name",
                    "<input",
                    "In place of files: samples of the data, separated by commas",
                    id: $"{guide.Name}-names"
                ),
            OptionKind.Flag => Control("<input type=\"checkbox\" value=\"true\""),
            OptionKind.Choice => Control(
                "<select",
                $"<option value=\"\">{(guide.Default is null ? "default" : $"default: {fallback}")}</option>{options}</select>"
            ),
            _ => Control(
                $"<input data-kind=\"{Words.Underscored(guide.Kind)}\" placeholder=\"{fallback}\"{(options.Length > 0 ? $" list=\"{list}\"" : "")}",
                options.Length > 0 ? $"<datalist id=\"{list}\">{options}</datalist>" : ""
            ),
        };
    }

    /// <summary>A labelled control, whose opening tag is <paramref name="start"/> less its name.</summary>
    private static string Row(
        AnalysisCommand command,
        string name,
        string label,
        string start,
        string hint,
        string end = "",
        string? id = null
    )
    {
        string own = $"{command.Name}-{id ?? name}";
        return $"<div class=\"field\"><label for=\"{own}\">{HtmlEncode(label)}</label><div>"
            + $"{start} id=\"{own}\" name=\"{name}\" aria-describedby=\"{own}-hint\">{end}"
            + $"<small id=\"{own}-hint\">{HtmlEncode(FieldWords.Reword(command.Name, hint))}</small></div></div>\n";
    }

    [GeneratedRegex("[,;]? (or )?- for standard input")]
    private static partial Regex StandardInput();
}
