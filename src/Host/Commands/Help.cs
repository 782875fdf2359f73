using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace GpuSelective.Host.Commands;

/// <summary>--help, with the options that most runs need, and --help-all.</summary>
/// <param name="all">Whether to show every option.</param>
/// <param name="overview">The parser's own help, which lists the commands.</param>
internal sealed class Help(bool all, HelpAction overview) : SynchronousCommandLineAction
{
    private const int Width = 100;

    /// <summary>Where descriptions start. A longer option has a line to itself.</summary>
    private const int Indent = 28;

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        HelpOption brief = root.Options.OfType<HelpOption>().Single();
        var overview = (HelpAction)brief.Action!;
        brief.Action = new Help(all: false, overview);
        brief.Description = "Show a command's usual options";
        root.Options.Add(
            new Option<bool>("--help-all")
            {
                Description = "Show all of a command's options",
                Arity = ArgumentArity.Zero,
                Recursive = true,
                Action = new Help(all: true, overview),
            }
        );
    }

    public override int Invoke(ParseResult parseResult)
    {
        TextWriter output = parseResult.InvocationConfiguration.Output;
        Command reached = parseResult.CommandResult.Command;
        if (reached is ToolCommand own)
            Write(own, output);
        else
            overview.Invoke(parseResult);
        ToolCommand shown = reached as ToolCommand ?? (ToolCommand)reached.Subcommands[0];
        output.WriteLine($"Example:\n  gpusel {shown.Name} {shown.Example}");
        return 0;
    }

    private static void Entry(TextWriter output, string term, string? text)
    {
        string line = $"  {term}";
        if (line.Length + 2 > Indent)
        {
            output.WriteLine(line);
            line = "";
        }

        foreach (string part in Wrapped(text ?? "", Width - Indent))
        {
            output.WriteLine(line.PadRight(Indent) + part);
            line = "";
        }
    }

    private static IEnumerable<string> Wrapped(string text, int width)
    {
        while (text.Length > width && text.LastIndexOf(' ', width) is > 0 and var space)
        {
            yield return text[..space];
            text = text[(space + 1)..];
        }

        yield return text;
    }

    private void Write(ToolCommand command, TextWriter output)
    {
        string arguments = string.Concat(command.Arguments.Select(own => $" {own.Name}"));
        output.WriteLine(string.Join('\n', Wrapped(command.Description!, Width)));
        output.WriteLine($"\nUsage:\n  gpusel {command.Name}{arguments} [options]\n");
        foreach (Argument argument in command.Arguments)
        {
            Entry(output, argument.Name, argument.Description);
            output.WriteLine();
        }

        IReadOnlyList<OptionGuide> guides = command.Guides();
        OptionGuide[] shown = [.. guides.Where(guide => all || guide.IsUsual)];
        foreach (IGrouping<string, OptionGuide> group in shown.GroupBy(guide => guide.Heading))
        {
            output.WriteLine($"{group.Key}:");
            foreach (OptionGuide guide in group)
                Entry(
                    output,
                    $"{guide.Option.Name} {guide.Option.HelpName}".TrimEnd(),
                    guide.Option.Description
                        + (guide.Default is { } value ? $" [default: {value}]" : "")
                );
            output.WriteLine();
        }

        if (shown.Length < guides.Count)
            output.WriteLine($"--help-all shows {guides.Count - shown.Length} more options.\n");
    }
}
