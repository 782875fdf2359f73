using System.Text.RegularExpressions;
using GpuSelective.Host.Commands;

namespace GpuSelective.Host.Service;

/// <summary>Puts a command's messages in the words of its form, for people who see no command line.</summary>
internal static partial class FieldWords
{
    private static readonly Dictionary<
        string,
        (string Title, Dictionary<string, string> Labels)
    > s_forms = Analyses
        .Create()
        .ToDictionary(
            command => command.Name,
            command =>
                (
                    command.Title,
                    Fields(command).ToDictionary(guide => guide.Name, guide => guide.Label)
                )
        );

    /// <summary>The options that a client may give.</summary>
    public static IEnumerable<OptionGuide> Fields(AnalysisCommand command) =>
        command
            .Guides()
            .Where(guide => !AnalysisCommand.MachineOptions.Contains(guide.Option.Name));

    public static string Title(string analysis) =>
        s_forms.TryGetValue(analysis, out var form) ? form.Title : analysis;

    /// <summary>Options become their fields' labels, and uploads lose the folders that the server gave them.</summary>
    public static string Reword(string analysis, string text)
    {
        Dictionary<string, string>? labels = s_forms.GetValueOrDefault(analysis).Labels;
        string named = Flag()
            .Replace(text, flag =>
                labels?.GetValueOrDefault(flag.Groups[1].Value) is { } label
                    ? $"“{label}”"
                    : flag.Value
            );
        return UploadPath()
            .Replace(named, path => path.Groups[1].Success ? "" : "the uploaded files");
    }

    [GeneratedRegex("(?<![\\w-])--([a-z]+(?:-[a-z]+)*)")]
    private static partial Regex Flag();

    [GeneratedRegex(@"(?<![\w.-])[/\\]?files[/\\][a-z-]+([/\\])?")]
    private static partial Regex UploadPath();
}
