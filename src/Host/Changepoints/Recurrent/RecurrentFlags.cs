using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Formats;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>The options of gpusel recurrent that set its statistics, and how it reads segments.</summary>
internal sealed class RecurrentFlags(ToolCommand command)
{
    private static readonly RecurrenceOptions s_defaults = new();

    private readonly Option<double> _minChange = command.Value(
        "--min-change",
        "X",
        s_defaults.MinChange,
        "A log ratio further than this from its sample's median is a gain or a loss"
    );
    private readonly Option<double> _fwer = command.Value(
        "--fwer",
        "A",
        s_defaults.Fwer,
        "The chance of any false peak, and apart from that of any false difference"
    );
    private readonly Option<double> _level = command.Value(
        "--level",
        "L",
        s_defaults.Level,
        "Coverage of the intervals"
    );
    private readonly Func<ParseResult, HumanBuild?> _build = command.Choice<HumanBuild>(
        "--build",
        null,
        "The human genome build, for arms [default: from the positions]"
    );
    private readonly Option<int> _permutations = command.Value(
        "--permutations",
        "N",
        s_defaults.Permutations,
        "Null cohorts, and relabellings of the groups"
    );
    private readonly Option<int> _spacing = command.Value(
        "--spacing",
        "BASES",
        s_defaults.Spacing,
        "Samples are compared at markers this far apart"
    );
    private readonly Option<int> _focalLength = command.Value(
        "--focal-length",
        "BASES",
        s_defaults.FocalLength,
        "A shorter gain or loss is focal"
    );
    private readonly Func<ParseResult, ValueScale?> _scale = command.Choice<ValueScale>(
        "--scale",
        null,
        "Whether the values are log ratios, or ratios or copy numbers [default: log]"
    );

    private readonly (Role Role, Option<string?> Option)[] _columns = Array.ConvertAll(
        [Role.Sample, Role.Chromosome, Role.Position, Role.End, Role.Value],
        role =>
            (
                role,
                command.Optional<string?>(
                    role.Option()!,
                    "COLUMN",
                    $"The column of {role.Noun()}: a name or a number"
                )
            )
    );

    private enum ValueScale
    {
        Log,
        Ratio,
    }

    public RecurrenceOptions Options(ParseResult parsed) =>
        new()
        {
            MinChange = parsed.GetValue(_minChange),
            Fwer = parsed.GetValue(_fwer),
            Level = parsed.GetValue(_level),
            Build = _build(parsed),
            Permutations = parsed.GetValue(_permutations),
            Spacing = parsed.GetValue(_spacing),
            FocalLength = parsed.GetValue(_focalLength),
        };

    public Overrides Reading(ParseResult parsed) =>
        new()
        {
            Scale = _scale(parsed) switch
            {
                ValueScale.Log => Scale.Linear,
                ValueScale.Ratio => Scale.Ratio,
                _ => null,
            },
            Columns = _columns
                .Where(own => parsed.GetValue(own.Option) is not null)
                .ToDictionary(own => own.Role, own => parsed.GetValue(own.Option)!),
        };
}
