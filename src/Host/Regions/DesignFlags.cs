using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Counts;
using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Regions;

/// <summary>The flags that say which samples are compared, and how.</summary>
internal sealed class DesignFlags
{
    private const string Heading = "What is compared";

    private readonly Option<string?> _samples;
    private readonly Option<string?> _group;
    private readonly Option<string?> _case;
    private readonly Option<string?> _control;
    private readonly Option<string?> _contrast;
    private readonly Option<string?> _matrix;
    private readonly Option<string?> _adjust;
    private readonly Option<string?> _categorical;
    private readonly Option<string?> _pair;
    private readonly Option<string?> _donor;
    private readonly Option<string?> _sampleColumn;
    private readonly Option<bool> _dropIncomplete;

    /// <param name="command">The command that takes these options.</param>
    /// <param name="sheet">The description of its --samples.</param>
    public DesignFlags(ToolCommand command, string sheet)
    {
        command.Heading(Heading);
        _samples = command.File("--samples", sheet);
        _group = command.Optional<string?>(
            "--group",
            "COLUMNS",
            "The sheet's column to compare by; a numeric one gives a slope. With several, the levels are their combinations, such as mutant.on [default: group]"
        );
        _case = command.Optional<string?>(
            "--case",
            "LEVEL",
            "The effect is this level minus the control"
        );
        _control = command.Optional<string?>(
            "--control",
            "LEVEL",
            "The reference level [default: one named like a control, or the first alphabetically]"
        );
        _contrast = command.Optional<string?>(
            "--contrast",
            "FORMULA",
            "The effect as a combination of levels, such as \"a - (b + c) / 2\""
        );
        _matrix = command.File(
            "--design",
            "A numeric design matrix with a row for each sample; --contrast is then over its columns"
        );
        _adjust = command.Optional<string?>(
            "--adjust",
            "COLUMNS",
            "Columns to adjust for, such as age,sex"
        );
        _categorical = command.Optional<string?>(
            "--categorical",
            "COLUMNS",
            "Columns to adjust for whose numbers are labels, such as a batch"
        );
        _pair = command.Optional<string?>(
            "--pair",
            "COLUMN",
            "Compare only within the samples that share this value, such as a patient"
        );
        _donor = command.Optional<string?>(
            "--donor",
            "COLUMN",
            "Samples that share this value are not independent, whether or not they span the groups"
        );
        _sampleColumn = command.Optional<string?>(
            "--sample-column",
            "COLUMN",
            "The sheet's column of sample names [default: the one that matches]"
        );
        _dropIncomplete = command.Flag(
            "--drop-incomplete",
            "Leave out samples that lack a value which the model needs"
        );
        command.Usual(
            Heading,
            ("--samples", "Sample sheet"),
            ("--group", "Group column"),
            ("--case", "Case level"),
            ("--control", "Control level"),
            ("--adjust", "Adjust for"),
            ("--pair", "Pair by"),
            ("--donor", "Donor column")
        );
    }

    /// <summary>Whether the data are contrasts already, so that without groups their mean is tested against zero.</summary>
    public bool OfContrasts { get; init; }

    /// <summary>Whether there is a sheet or a design matrix. Without either, the other options are refused.</summary>
    public bool NamesFile(ParseResult parsed)
    {
        bool named = (SheetPath(parsed) ?? parsed.GetValue(_matrix)) is not null;
        Option<string?>[] others =
        [
            _group,
            _case,
            _control,
            _contrast,
            _adjust,
            _categorical,
            _pair,
            _donor,
            _sampleColumn,
        ];
        foreach (Option<string?> option in others)
            InvalidInputException.Require(
                named || parsed.GetValue(option) is null,
                $"{option.Name} needs a sheet in --samples"
            );
        return named;
    }

    public string? SheetPath(ParseResult parsed) => parsed.GetValue(_samples);

    /// <summary>Refuses options that state the effect twice.</summary>
    public void Check(ParseResult parsed)
    {
        bool namesLevels = (parsed.GetValue(_case) ?? parsed.GetValue(_control)) is not null;
        InvalidInputException.Require(
            parsed.GetValue(_matrix) is null || (!namesLevels && parsed.GetValue(_group) is null),
            "--design takes the place of --group, --case and --control. Name its columns in --contrast"
        );
        InvalidInputException.Require(
            parsed.GetValue(_contrast) is null || !namesLevels,
            "give --contrast or --case and --control, not both"
        );
        InvalidInputException.Require(
            parsed.GetValue(_pair) is null || parsed.GetValue(_donor) is null,
            "give --pair or --donor, not both. --donor uses every sample, and a batch can go in --categorical"
        );
    }

    /// <summary>
    /// Reads the sheet, matches it to the source's samples, and checks that the model can be
    /// fitted.
    /// </summary>
    public Comparison Compare(ParseResult parsed, IMatrixSource source, RunContext run) =>
        Compare(
            parsed,
            () => source.OwnSheet,
            (sheet, key) => source.Match(sheet, key).Confirm(source.Name, run),
            run
        );

    /// <summary>The same for the files of a folder.</summary>
    public Comparison Compare(ParseResult parsed, CountFolder folder, RunContext run) =>
        Compare(parsed, folder.OwnSheet, folder.Match, run);

    /// <summary>The same for any data.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="ownSheet">The sheet that the data bring, if any.</param>
    /// <param name="match">Finds a sheet's samples in the data, given any --sample-column.</param>
    /// <param name="run">The run.</param>
    public Comparison Compare(
        ParseResult parsed,
        Func<SampleSheet?> ownSheet,
        Func<SampleSheet, string?, Sample[]> match,
        RunContext run
    )
    {
        DesignFile? design = parsed.GetValue(_matrix) is { } matrix
            ? new DesignFile(matrix, run)
            : null;
        SampleSheet? sheet = SheetPath(parsed) is { } path
            ? SampleSheet.Read(path, run)
            : ownSheet()
                ?? (OfContrasts || design is { NamesSamples: true } ? design?.Table : null);
        InvalidInputException.Require(
            sheet is not null,
            design is null
                ? "--samples is needed: a sheet with a row for each sample and a column 'group'"
                : "--design needs a first column of sample names, or --samples with the same rows in the same order"
        );

        var request = new ComparisonRequest
        {
            Group = parsed.GetValue(_group),
            Case = parsed.GetValue(_case),
            Control = parsed.GetValue(_control),
            Contrast = parsed.GetValue(_contrast),
            Design = design,
            Adjust = Names(parsed.GetValue(_adjust)),
            Categorical = Names(parsed.GetValue(_categorical)),
            Pair = parsed.GetValue(_pair),
            Donor = parsed.GetValue(_donor),
            DropIncomplete = parsed.GetValue(_dropIncomplete),
            OfContrasts = OfContrasts,
        };
        return new Comparison(sheet, match(sheet, parsed.GetValue(_sampleColumn)), request, run);
    }

    private static string[] Names(string? list) =>
        (list ?? "").Split(
            ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
}
