using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Globalization;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using Serilog;

namespace GpuSelective.Host.Commands;

/// <summary>What a command gets from the process that runs it.</summary>
internal sealed record Session(
    Terminal Terminal,
    ILogger Log,
    TerminalLog Display,
    CancellationToken Cancellation
);

/// <summary>Marks a parse that ended on a command, as opposed to on --help or --version.</summary>
internal sealed class CommandAction : SynchronousCommandLineAction
{
    public override int Invoke(ParseResult parseResult) =>
        throw new InvalidOperationException("Commands run through Cli.");
}

/// <summary>
/// An option that names a file to read. The service fills these from uploads and never from text.
/// </summary>
internal sealed class FileOption(string name) : Option<string?>(name);

/// <summary>
/// A subcommand of gpusel. Each factory adds its option, so that the help lists them in the order
/// written.
/// </summary>
internal abstract class ToolCommand : Command
{
    private const string OutputHeading = "Output";

    private readonly List<(string Name, string Heading, string Label)> _usual = [];
    private readonly List<(int First, string Heading)> _headings = [(0, "More options")];

    protected ToolCommand(string name, string description, string example)
        : base(name, description)
    {
        Action = new CommandAction();
        Example = example;
    }

    /// <summary>An argument that starts with @ is text, not a file of more arguments.</summary>
    public static ParserConfiguration Parser => new() { ResponseFileTokenReplacer = null };

    public string Example { get; }

    public abstract int Execute(ParseResult parsed, Session session);

    /// <summary>The options that are added from here on stand under this heading in --help-all.</summary>
    public void Heading(string heading) => _headings.Add((Options.Count, heading));

    /// <summary>
    /// Puts options in the short help, and in sight on the web page, where they have these labels.
    /// --table and --out are there already. A command that names none shows all.
    /// </summary>
    public void Usual(string heading, params (string Name, string Label)[] options) =>
        _usual.AddRange(options.Select(option => (option.Name, heading, option.Label)));

    /// <summary>Every option, the usual ones first.</summary>
    public IReadOnlyList<OptionGuide> Guides()
    {
        static string Label(string name) =>
            char.ToUpperInvariant(name[2]) + name[3..].Replace('-', ' ');
        bool showsAll = _usual.Count == 0;
        OptionGuide Guide(Option option, int index) =>
            option.Name is "--table" or "--out"
                ? new(option, OutputHeading, Label(option.Name), IsUsual: true)
                : new(
                    option,
                    showsAll ? "Options" : _headings.Last(own => own.First <= index).Heading,
                    Label(option.Name),
                    showsAll
                );
        IEnumerable<OptionGuide> usual = _usual.Select(own => new OptionGuide(
            Options.Single(option => option.Name == own.Name),
            own.Heading,
            own.Label,
            IsUsual: true
        ));
        return
        [
            .. usual
                .Concat(Options.Select(Guide).OrderBy(guide => !guide.IsUsual))
                .DistinctBy(guide => guide.Option),
        ];
    }

    /// <summary>Adds --threads and --device, and returns what opens them.</summary>
    protected Func<ParseResult, Action<string>, Execution> Machine()
    {
        Option<int?> threads = Optional<int?>(
            "--threads",
            "N",
            "Threads to use [default: all cores]"
        );
        Option<string> device = Added(
            DeviceOption.Create(),
            "Where kernels run. cuda:1 names a card"
        );
        return (parsed, warn) =>
        {
            int count = parsed.GetValue(threads) ?? Environment.ProcessorCount;
            InvalidInputException.RequireWithin("--threads", count, 1, 4096);
            return new Execution
            {
                Threads = count,
                Device = DeviceOption.Parse(parsed.GetValue(device)!)!.Value.Open(warn),
            };
        };
    }

    protected Argument<string> Input(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Arguments.Add(argument);
        return argument;
    }

    public Option<string?> File(string name, string description) =>
        Added(new FileOption(name) { HelpName = "FILE" }, description);

    public Option<bool> Flag(string name, string description) =>
        Added(new Option<bool>(name), description);

    public Option<T> Optional<T>(string name, string placeholder, string description) =>
        Added(new Option<T>(name) { HelpName = placeholder }, description);

    public Option<T> Value<T>(string name, string placeholder, T fallback, string description) =>
        Added(
            new Option<T>(name) { HelpName = placeholder, DefaultValueFactory = _ => fallback },
            description
        );

    /// <summary>
    /// An enumeration, spelled in lower case with hyphens. A null fallback means that the command
    /// decides.
    /// </summary>
    public Func<ParseResult, T?> Choice<T>(string name, T? fallback, string description)
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        string[] words = Array.ConvertAll(values, value => Words.Hyphenated(value));
        var option = new Option<string?>(name) { HelpName = string.Join('|', words) };
        if (fallback is { } value)
            option.DefaultValueFactory = _ => Words.Hyphenated(value);
        option.Validators.Add(result => Validate(result, words));
        Added(option, description);
        return parsed =>
            parsed.GetValue(option) is { } word ? values[Array.IndexOf(words, word)] : null;
    }

    private static void Validate(OptionResult result, string[] words)
    {
        if (result.Tokens.Count > 0 && !words.Contains(result.Tokens[0].Value))
            result.AddError(
                $"{result.Option.Name} must be one of {string.Join(", ", words)}, "
                    + $"but is '{result.Tokens[0].Value}'."
            );
    }

    /// <summary>
    /// The parser would name a type of .NET in its message, and take a comma for a mark of thousands
    /// and so read 0,1 as 1.
    /// </summary>
    private static void RequireNumber(OptionResult result)
    {
        if (result.Tokens is not [{ Value: var text }, ..])
            return;
        CultureInfo plain = CultureInfo.InvariantCulture;
        string? wanted = result.Option switch
        {
            Option<double> or Option<double?> when text.Contains(',') => "a number without a comma",
            Option<double> or Option<double?> when !double.TryParse(text, plain, out _) =>
                "a number",
            Option<int>
            or Option<int?>
            or Option<long>
            or Option<long?> when !long.TryParse(text, plain, out _) =>
                "a whole number in plain digits",
            Option<int> or Option<int?> when !int.TryParse(text, plain, out _) =>
                $"a whole number up to {int.MaxValue}",
            _ => null,
        };
        if (wanted is null)
            return;
        bool hasDecimals = text.Contains(',') && result.Option is Option<double> or Option<double?>;
        result.AddError(
            $"{result.Option.Name} must be {wanted}, but is {Words.Quote(text)}."
                + (hasDecimals ? " Write decimals with a point, as in 0.1." : "")
        );
    }

    private Option<T> Added<T>(Option<T> option, string description)
    {
        option.Validators.Add(RequireNumber);
        option.Description = description;
        Options.Add(option);
        return option;
    }
}
