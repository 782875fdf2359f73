using System.CommandLine;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Host.Regions;

/// <summary>
/// The flags of <c>regions</c> that become <see cref="RegionOptions"/>, each under its property's
/// name.
/// </summary>
internal sealed class AnalysisFlags
{
    private const string Auto = "auto";

    private static readonly RegionOptions s_defaults = new();

    private readonly Option<object> _threshold;
    private readonly Option<object> _hidden;
    private readonly Option<int> _minSites;
    private readonly Option<double?> _quantile;
    private readonly Option<long?> _maxGap;
    private readonly Option<int> _maxSites;
    private readonly Option<int?> _smooth;
    private readonly Option<int> _minDepth;
    private readonly Func<ParseResult, RegionMethod?> _method;
    private readonly Option<double> _level;
    private readonly Option<double> _fdr;
    private readonly Func<ParseResult, Correction?> _correction;
    private readonly Option<double> _null;
    private readonly Option<int> _permutations;
    private readonly Func<ParseResult, MeanProfile?> _profile;
    private readonly Func<ParseResult, FlankRule?> _flanks;
    private readonly Func<ParseResult, RegionInterval?> _interval;
    private readonly Option<double> _lambda;
    private readonly Option<bool> _pooled;
    private readonly Func<ParseResult, RegionSampler?> _sampler;
    private readonly Option<bool> _noFindings;

    public AnalysisFlags(ToolCommand command)
    {
        command.Heading("Finding regions");
        _threshold = NumberOrAuto<double>(
            command.Value<object>(
                "--threshold",
                "C|auto",
                s_defaults.Threshold,
                "The least effect at each site of a region. auto takes it from the data's precision"
            )
        );
        _hidden = NumberOrAuto<int>(
            command.Value<object>(
                "--hidden",
                "K|auto",
                0,
                "Estimate this many hidden factors, such as batches, and adjust for them"
            )
        );
        _minSites = command.Value(
            "--min-sites",
            "N",
            s_defaults.MinSites,
            "A shorter region is no finding"
        );
        _quantile = command.Optional<double?>(
            "--threshold-quantile",
            "Q",
            "Instead take each chromosome's threshold from the others' absolute effects"
        );
        _maxGap = command.Optional<long?>(
            "--max-gap",
            "BASES",
            "A wider gap between sites ends a region [default: 5000; 1000 for read counts]"
        );
        _maxSites = command.Value(
            "--max-sites",
            "N",
            s_defaults.MaxSites,
            "Give a longer region no conditional test"
        );
        _smooth = command.Optional<int?>(
            "--smooth",
            "SITES",
            "The odd width of a moving average of the effects [default: 1; 7 for read counts]"
        );
        _minDepth = command.Value(
            "--min-depth",
            "READS",
            s_defaults.MinDepth,
            "With fewer reads, a sample is missing at a site"
        );
        command.Heading("Each region's conditional test");
        _method = command.Choice<RegionMethod>(
            "--method",
            fallback: null,
            "The model behind each region's conditional p-value and interval [default: robust; polyhedral for read counts]"
        );
        command.Heading("Finding regions");
        _level = command.Value("--level", "L", s_defaults.Level, "Coverage of the intervals");
        _fdr = command.Value(
            "--fdr",
            "Q",
            s_defaults.Fdr,
            "The false discovery rate of the findings, and of the selected regions"
        );
        command.Heading("Each region's conditional test");
        _correction = command.Choice<Correction>(
            "--correction",
            s_defaults.Correction,
            "The correction behind q_value and selected"
        );
        command.Heading("Finding regions");
        _null = command.Value(
            "--null",
            "EFFECT",
            s_defaults.Null,
            "Test whether the effect, in the region's direction, exceeds this"
        );
        _permutations = command.Value(
            "--permutations",
            "B",
            s_defaults.Permutations,
            "Add bumphunter's family-wise error rates from this many permutations"
        );
        command.Heading("Each region's conditional test");
        _profile = command.Choice<MeanProfile>(
            "--profile",
            fallback: null,
            "How the conditional test takes the effect to spread over a region's sites [default: observed; covariance for the method paper]"
        );
        _flanks = command.Choice<FlankRule>(
            "--flanks",
            s_defaults.Flanks,
            "What is done about the means of the sites beside a region"
        );
        _interval = command.Choice<RegionInterval>(
            "--interval",
            s_defaults.Interval,
            "Hybrid intervals stay short near the threshold, and cover on average over regions"
        );
        _lambda = command.Value(
            "--lambda",
            "X",
            s_defaults.Lambda,
            "Inflation of the variances under --method paper"
        );
        _pooled = command.Flag("--pooled", "Assume that both groups have one covariance");
        _sampler = command.Choice<RegionSampler>(
            "--sampler",
            s_defaults.Sampler,
            "The numerical route; gibbs is a slow, independent check"
        );
        _noFindings = command.Flag("--no-findings", "Give only each region's conditional results");
    }

    public RegionOptions Read(ParseResult parsed)
    {
        InvalidInputException.Require(
            parsed.GetValue(_quantile) is null || parsed.GetResult(_threshold)!.Implicit,
            "give --threshold or --threshold-quantile, not both"
        );
        var options = new RegionOptions
        {
            Threshold = parsed.GetValue(_threshold) as double? ?? s_defaults.Threshold,
            AutoThreshold = parsed.GetValue(_threshold) is Auto,
            HiddenFactors = parsed.GetValue(_hidden) as int?,
            MinSites = parsed.GetValue(_minSites),
            ThresholdQuantile = parsed.GetValue(_quantile),
            MaxSites = parsed.GetValue(_maxSites),
            MinDepth = parsed.GetValue(_minDepth),
            Flanks = _flanks(parsed)!.Value,
            Interval = _interval(parsed)!.Value,
            Lambda = parsed.GetValue(_lambda),
            Pooled = parsed.GetValue(_pooled),
            Level = parsed.GetValue(_level),
            Fdr = parsed.GetValue(_fdr),
            Correction = _correction(parsed)!.Value,
            Null = parsed.GetValue(_null),
            Permutations = parsed.GetValue(_permutations),
            Sampler = _sampler(parsed)!.Value,
            Findings = !parsed.GetValue(_noFindings),
        };
        if (_method(parsed) is { } method)
            options = options with { Method = method };
        if (_profile(parsed) is { } profile)
            options = options with { Profile = profile };
        if (parsed.GetValue(_maxGap) is { } maxGap)
            options = options with { MaxGap = maxGap };
        if (parsed.GetValue(_smooth) is { } smoothing)
            options = options with { Smoothing = smoothing };
        options.Check();
        return options;
    }

    /// <summary>The flag behind a property of <see cref="RegionOptions"/>.</summary>
    public static string FlagOf(string property) =>
        property switch
        {
            nameof(RegionOptions.Smoothing) => "--smooth",
            nameof(RegionOptions.KnownCovariance) => "--covariance",
            _ => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(property)}",
        };

    private static Option<object> NumberOrAuto<T>(Option<object> option)
        where T : INumber<T>
    {
        option.CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (text.Equals(Auto, StringComparison.OrdinalIgnoreCase))
                return Auto;
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T? number))
                return number;
            string kind = typeof(T) == typeof(int) ? "a whole number" : "a number without a comma";
            result.AddError(
                $"{option.Name} must be auto or {kind}, but is {Words.Quote(text)}."
                    + (text.Contains(',') ? " Write decimals with a point, as in 0.1." : "")
            );
            return null;
        };
        return option;
    }
}
