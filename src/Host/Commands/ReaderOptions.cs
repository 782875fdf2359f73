using System.CommandLine;
using GpuSelective.Host.Formats;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Commands;

/// <summary>
/// The options that say how to read a command's table, where its reader would otherwise guess.
/// </summary>
internal sealed class ReaderOptions
{
    private readonly ToolCommand _command;
    private readonly List<Func<ParseResult, Overrides, Overrides>> _readers = [];

    private readonly int _firstOption;

    private ReaderOptions(ToolCommand command)
    {
        _command = command;
        _firstOption = command.Options.Count;
        command.Heading("Reading the data");
    }

    private enum RatioScale
    {
        Log,
        Ratio,
    }

    /// <summary>The options that were added here, one for each reader.</summary>
    public IEnumerable<string> Names =>
        _command.Options.Skip(_firstOption).Take(_readers.Count).Select(option => option.Name);

    public static ReaderOptions ForEffects(ToolCommand command)
    {
        var options = new ReaderOptions(command);
        options.AddFormat(EffectFormats.All.Keys);
        options.AddColumns(
            Role.Estimate,
            Role.Error,
            Role.Lower,
            Role.Upper,
            Role.Statistic,
            Role.P,
            Role.Freedom,
            Role.SampleSize
        );
        options.AddColumns(
            Role.Id,
            Role.Chromosome,
            Role.Position,
            Role.EffectAllele,
            Role.OtherAllele,
            Role.Test
        );
        options.AddText(
            "--count-columns",
            "COLUMNS",
            "The six columns of cases and then controls with 0, 1 and 2 copies",
            (known, text) => known with { Counts = Split(text) }
        );
        options.AddText(
            "--test",
            "NAME",
            "Which of each variant's rows to read [default: ADD, "
                + "or the one model that the table has]",
            (known, text) => known with { Test = text }
        );
        options.AddText(
            "--trait",
            "NAME",
            "Which trait of a GWAS-VCF, or of REGENIE's --no-split, to read",
            (known, text) => known with { Trait = text }
        );
        options.AddChoice<Scale>(
            "--scale",
            "What the estimates are [default: from their name and values]",
            (known, scale) => known with { Scale = scale }
        );
        options.AddChoice<PScale>(
            "--p-scale",
            "How p-values are written; a logarithm may have either sign [default: from their name]",
            (known, scale) => known with { PScale = scale }
        );
        options.AddText(
            "--df",
            "DF|inf",
            "Estimates over errors are t on so many degrees of freedom [default: "
                + "from the p-values, or an image's header]",
            (known, text) => known with { Freedom = Freedom(text) }
        );
        Option<double> level = command.Value(
            "--limit-level",
            "L",
            Overrides.None.LimitLevel,
            "The coverage of the table's own limits"
        );
        options._readers.Add(
            (parsed, known) =>
            {
                InvalidInputException.RequireBetween(level.Name, parsed.GetValue(level), 0, 1);
                return known with { LimitLevel = parsed.GetValue(level) };
            }
        );
        return options;
    }

    public static ReaderOptions ForCopyNumber(ToolCommand command)
    {
        var options = new ReaderOptions(command);
        options.AddText(
            "--only",
            "SAMPLES",
            "Analyse only these samples, separated by commas",
            (known, text) => known with { Samples = Split(text) }
        );
        options.AddFormat(CopyNumberFormats.All.Keys);
        options.AddColumns(
            Role.Chromosome,
            Role.Position,
            Role.End,
            Role.Value,
            Role.Sample,
            Role.Depth,
            Role.Weight
        );
        options.AddFirstBase();
        options.AddChoice<RatioScale>(
            "--scale",
            "Whether the values are log ratios already, or ratios [default: from the format]",
            (known, scale) =>
                known with
                {
                    Scale = scale == RatioScale.Ratio ? Scale.Ratio : Scale.Linear,
                }
        );
        return options;
    }

    public static ReaderOptions ForMethylation(ToolCommand command)
    {
        var options = new ReaderOptions(command);
        options.AddFormat(MethylationFormats.Matrices.Keys.Concat(CountFormats.Keys));
        options.AddColumns(Role.Id, Role.Chromosome, Role.Position);
        options.AddFirstBase();
        return options;
    }

    public Overrides Read(ParseResult parsed) =>
        _readers.Aggregate(Overrides.None, (known, read) => read(parsed, known));

    private static string[] Split(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    private static double Freedom(string text)
    {
        bool number = Numbers.TryParse(text, '.', out double freedom);
        InvalidInputException.Require(
            number && freedom >= 1,
            $"--df must be at least 1, or inf, but is {Words.Quote(text)}"
        );
        return freedom;
    }

    private void AddFormat(IEnumerable<string> formats)
    {
        string keys = string.Join(", ", formats);
        AddText("--format", "NAME", $"One of {keys} [default: from the columns]", (known, key) =>
        {
            InvalidInputException.Require(
                formats.Contains(key),
                $"--format must be one of {keys}, but is {Words.Quote(key)}"
            );
            return known with { Format = key };
        });
        _command.Options[^1].CompletionSources.Add([.. formats]);
    }

    private void AddColumns(params Role[] roles)
    {
        foreach (Role role in roles)
        {
            AddText(
                role.Option()!,
                "COLUMN",
                $"The column of {role.Noun()}: a name, a number or none",
                (known, name) =>
                    known with
                    {
                        Columns = new Dictionary<Role, string>(known.Columns) { [role] = name },
                    }
            );
        }
    }

    private void AddFirstBase() =>
        AddText(
            "--first-base",
            "0|1",
            "What the table's positions count from; BED's count from 0 [default: "
                + "from its format and values]",
            (known, text) =>
            {
                InvalidInputException.Require(
                    text is "0" or "1",
                    $"--first-base must be 0 or 1, but is {Words.Quote(text)}"
                );
                return known with { FirstBase = text == "0" ? 0 : 1 };
            }
        );

    private void AddText(
        string name,
        string placeholder,
        string description,
        Func<Overrides, string, Overrides> apply
    )
    {
        Option<string?> option = _command.Optional<string?>(name, placeholder, description);
        _readers.Add(
            (parsed, known) => parsed.GetValue(option) is { } text ? apply(known, text) : known
        );
    }

    private void AddChoice<T>(string name, string description, Func<Overrides, T, Overrides> apply)
        where T : struct, Enum
    {
        Func<ParseResult, T?> read = _command.Choice<T>(name, null, description);
        _readers.Add((parsed, known) => read(parsed) is { } choice ? apply(known, choice) : known);
    }
}
