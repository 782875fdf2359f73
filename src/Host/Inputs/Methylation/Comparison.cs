using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Inputs.Methylation;

/// <summary>The columns and levels that the user named.</summary>
internal sealed record ComparisonRequest
{
    public string? Group { get; init; }

    public string? Case { get; init; }

    public string? Control { get; init; }

    public string? Contrast { get; init; }

    public DesignFile? Design { get; init; }

    public string[] Adjust { get; init; } = [];

    public string[] Categorical { get; init; } = [];

    public string? Pair { get; init; }

    public string? Donor { get; init; }

    public bool DropIncomplete { get; init; }

    /// <summary>Whether the data are contrasts already, whose mean may be tested against zero.</summary>
    public bool OfContrasts { get; init; }
}

/// <summary>The samples in use and the model on them, read off the sheet.</summary>
internal sealed class Comparison
{
    private static readonly string[] s_batchWords =
    [
        "batch",
        "slide",
        "plate",
        "sampleplate",
        "chip",
        "sentrixid",
        "centre",
        "center",
        .. Subjects.ColumnNames,
    ];

    private readonly ComparisonRequest _request;
    private readonly RunContext _run;
    private readonly int[] _categorical;

    public Comparison(
        SampleSheet sheet,
        Sample[] samples,
        ComparisonRequest request,
        RunContext run
    )
    {
        Sheet = sheet;
        Samples = samples;
        _request = request;
        _run = run;
        bool isOneSample =
            request
                is {
                    OfContrasts: true,
                    Design: null,
                    Group: null,
                    Case: null,
                    Control: null,
                    Contrast: null,
                    Pair: null
                }
            && SampleSheet.GroupNames.All(name => sheet.Find(name) < 0);
        GroupColumns? groups =
            request.Design is null && !isOneSample ? new GroupColumns(sheet, request.Group) : null;
        _categorical =
        [
            .. request.Categorical.Select(name => sheet.Require(name, "--categorical")),
        ];
        int[] adjust =
        [
            .. request
                .Adjust.Select(name => sheet.Require(name, "--adjust"))
                .Concat(_categorical)
                .Distinct(),
        ];
        int[] pair = request.Pair is null ? [] : [sheet.Require(request.Pair, "--pair")];
        int[] donor = request.Donor is null ? [] : [sheet.Require(request.Donor, "--donor")];
        GroupColumns = groups?.Columns ?? [];
        Modelled = [.. adjust, .. pair, .. donor];

        Effect =
            groups is not null ? OfGroups(groups)
            : isOneSample ? OfOneSample()
            : OfDesign(request.Design!);
        Labels = groups?.Labels(Samples);
        Design = Effect.Design;
        Description = Effect.Description;
        string[] terms = Array.ConvertAll(adjust, Adjust);
        Description += terms.Length > 0 ? $", adjusted for {string.Join(", ", terms)}" : "";
        Array.ForEach(pair, Pair);
        Array.ForEach(donor, Donors);
        if (pair.Length + donor.Length == 0)
            Subjects.WarnIfRepeated(sheet, Samples, adjust, run);
        run.Info($"The effect is {Description}");
        run.Record.Choices["effect"] = Description;
        run.Count("samples", Samples.Length);
        Design.Check();
        if (!request.OfContrasts)
            WarnOfMean();
    }

    public SampleSheet Sheet { get; }

    public Sample[] Samples { get; private set; }

    public Effect Effect { get; }

    /// <summary>With the covariates.</summary>
    public Design Design { get; private set; }

    public string Description { get; private set; }

    /// <summary>Each sample's group, or its value of the covariate of interest. Null under a design matrix.</summary>
    public string[]? Labels { get; }

    /// <summary>The sheet's columns that make the groups.</summary>
    public int[] GroupColumns { get; }

    /// <summary>Those that are covariates, pairs or donors.</summary>
    public int[] Modelled { get; }

    public SheetColumn Of(int column) => new(Sheet, column, Samples);

    /// <summary>Slide and batch numbers are labels, although they read as numbers.</summary>
    public bool IsCategorical(int column) =>
        _categorical.Contains(column)
        || s_batchWords.Contains(Words.Plain(Sheet.Columns[column]))
        || Of(column).LooksLikeLabels;

    private Effect OfOneSample()
    {
        KeepComplete(Modelled);
        _run.Warn(
            $"{Sheet.Name} has no column 'group', so the test is of one sample against 0. To compare groups or fit a slope, "
                + $"name a column in --group: {Words.List(Sheet.Columns, 12)}"
        );
        return Effect.Mean(Samples.Length);
    }

    private Effect OfDesign(DesignFile design)
    {
        KeepComplete(Modelled);
        return Effect.OfColumns(design.Columns(Sheet, Samples, _run), _request.Contrast);
    }

    private Effect OfGroups(GroupColumns groups)
    {
        KeepComplete(groups.Columns);
        if (_request.Contrast is { } contrast)
        {
            KeepComplete(Modelled);
            return Effect.OfLevels(groups.Labels(Samples), contrast);
        }

        string[] labels = groups.Labels(Samples);
        if ((_request.Case ?? _request.Control) is null && groups.Values(Samples) is not null)
        {
            KeepComplete(Modelled);
            return Effect.Slope(groups.Name, Of(groups.Columns[0]).Values());
        }

        (string @case, string control) = groups.Choose(Samples, _request.Case, _request.Control);
        Sample[] kept = [.. Samples.Where((_, i) => labels[i] == @case || labels[i] == control)];
        _run.Count(
            "samples_in_other_groups",
            Samples.Length - kept.Length,
            "[sample of another group is|samples of other groups are] left out"
        );
        Samples = kept;
        _run.Record.Choices["case"] = @case;
        _run.Record.Choices["control"] = control;
        KeepComplete(Modelled);
        return Effect.Difference(groups.Labels(Samples), @case, control);
    }

    private void KeepComplete(int[] columns)
    {
        foreach (int column in columns)
        {
            Sample[] incomplete = Of(column).Incomplete();
            if (incomplete.Length == 0)
                continue;
            if (!_request.DropIncomplete || incomplete.Length == Samples.Length)
                throw Sheet.Error(
                    incomplete[0].SheetRow,
                    column,
                    $"sample {Words.Quote(incomplete[0].Name)} has no value. Fill it in, "
                        + "or leave such samples out with --drop-incomplete"
                );
            _run.Warn(
                $"left out {Words.Counted(incomplete.Length, "sample")} "
                    + $"without {Words.Quote(Sheet.Columns[column])}: "
                    + $"{Words.List(incomplete.Select(sample => sample.Name))}"
            );
            _run.Count(
                "samples_incomplete",
                _run.Record.Counts.GetValueOrDefault("samples_incomplete") + incomplete.Length
            );
            Samples = [.. Samples.Except(incomplete)];
        }
    }

    private string Adjust(int column)
    {
        SheetColumn covariate = Of(column);
        string name = covariate.Name;
        if (!IsCategorical(column))
        {
            Design = Design.AdjustedFor(name, covariate.Values());
            return $"{name} (numeric)";
        }

        covariate.RequireUnrounded();
        Design = Design.AdjustedFor(name, covariate.Labels);
        return $"{name} ({Words.Counted(covariate.Levels.Length, "level")})";
    }

    private void Pair(int column)
    {
        Of(column).RequireUnrounded();
        string[] labels = Of(column).Labels;
        Design = Design.PairedBy(Sheet.Columns[column], labels);
        Description += $", within {Sheet.Columns[column]}";
        IReadOnlyList<double> weights = Effect.Design.EffectWeights;
        int unpaired = Enumerable
            .Range(0, labels.Length)
            .GroupBy(i => labels[i])
            .Where(set => set.All(i => weights[i] == weights[set.First()]))
            .Sum(set => set.Count());
        _run.Count(
            "samples_unpaired",
            unpaired,
            "[sample has|samples have] no partner to be compared with, and so [does|do] not bear on the effect. --donor would use [it|them]"
        );
    }

    private void Donors(int column)
    {
        SheetColumn donors = Of(column);
        donors.RequireUnrounded();
        Design = Design.WithDonors(donors.Name, donors.Labels);
        Description +=
            $", with the samples of each {donors.Name} ({donors.Levels.Length:N0}) taken as correlated";
        _run.Count("donors", donors.Levels.Length);
    }

    /// <summary>A sign lost from a contrast would otherwise make every methylated site a finding.</summary>
    private void WarnOfMean()
    {
        const double Rounding = 1e-9;
        IReadOnlyList<double> weights = Design.EffectWeights;
        if (Math.Abs(weights.Sum()) > Rounding * weights.Sum(Math.Abs))
            _run.Warn(
                "the contrast's weights do not add up to zero, so it tests a level against zero and not a difference between samples"
            );
    }
}
