using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.CopyNumber;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Text;
using GpuSelective.Stats.Changepoints;

namespace GpuSelective.Host.Changepoints;

/// <summary>
/// The command's statistical options, and how they become <see cref="ChangepointOptions"/>.
/// </summary>
internal sealed class ChangepointFlags(ToolCommand command)
{
    private static readonly ChangepointOptions s_defaults = new();

    private readonly Func<ParseResult, Algorithm?> _algorithm = command.Choice<Algorithm>(
        "--algorithm",
        null,
        "The detector [default: seeded, or bs with --steps]"
    );
    private readonly Option<string?> _steps = command.Optional<string?>(
        "--steps",
        "K|auto",
        "A number of steps, or auto for the information criterion "
            + "[default: split down to --threshold]"
    );
    private readonly Option<double?> _threshold = command.Optional<double?>(
        "--threshold",
        "Z",
        "The CUSUM statistic that a split must reach [default: from the number of points]"
    );
    private readonly Func<ParseResult, NoiseModel?> _noise = command.Choice<NoiseModel>(
        "--noise",
        null,
        "Local noise has heavy tails, a changing size and waves; uniform noise is normal "
            + "and of one size [default: local, or uniform with --sigma or --steps]"
    );
    private readonly Option<double?> _sigma = command.Optional<double?>(
        "--sigma",
        "S",
        "The standard deviation of uniform noise [default: estimated for each sample]"
    );
    private readonly Func<ParseResult, SigmaRule?> _sigmaRule = command.Choice<SigmaRule>(
        "--sigma-rule",
        null,
        "How it is estimated. This selects uniform noise [default: robust]"
    );
    private readonly Func<ParseResult, ChangepointTest?> _test = command.Choice<ChangepointTest>(
        "--test",
        s_defaults.Test,
        "The test of each jump"
    );
    private readonly Func<ParseResult, Conditioning?> _condition = command.Choice<Conditioning>(
        "--condition",
        null,
        "What the test holds fixed [default: neighbours, or path with --steps]"
    );
    private readonly Option<int?> _window = command.Optional<int?>(
        "--window",
        "H",
        "Compare at most this many points on each side [default: 20 under --condition window]"
    );
    private readonly Option<bool> _twoSided = command.Flag(
        "--two-sided",
        "Make a test given the path two-sided, as the others are"
    );
    private readonly Func<ParseResult, ContrastShape?> _contrast = command.Choice<ContrastShape>(
        "--contrast",
        s_defaults.Contrast,
        "Compare the segments or the single points beside a changepoint"
    );
    private readonly Option<string?> _contrasts = command.File(
        "--contrasts",
        "More contrasts to test, as rows of name, first row, last row, weight"
    );
    private readonly Option<int> _declutter = command.Value(
        "--declutter",
        "POINTS",
        s_defaults.Declutter,
        "Merge changepoints at most this far apart"
    );
    private readonly Option<string?> _intervals = command.File(
        "--intervals",
        "WBS's intervals, as rows of first row, last row"
    );
    private readonly Option<int?> _intervalCount = command.Optional<int?>(
        "--interval-count",
        "B",
        "How many intervals WBS draws [default: one a point, from 100 to 5000]"
    );
    private readonly Option<double> _addedNoise = command.Value(
        "--added-noise",
        "X",
        s_defaults.AddedNoise,
        "The marginal test's added noise, as a multiple of sigma"
    );
    private readonly Option<int?> _draws = command.Optional<int?>(
        "--draws",
        "N",
        "Noise draws or chains for each test [default: 2048 or 512]"
    );
    private readonly Option<int> _chainSteps = command.Value(
        "--chain-steps",
        "N",
        s_defaults.ChainSteps,
        "Steps of each hit-and-run chain"
    );
    private readonly Func<ParseResult, Handling?> _outliers = command.Choice<Handling>(
        "--outliers",
        null,
        "What to do with single outliers [default: remove, or keep with --sigma]"
    );
    private readonly Func<ParseResult, Handling?> _deadBins = command.Choice<Handling>(
        "--dead-bins",
        null,
        "What to do with values of -15 or below [default: remove them from log ratios]"
    );
    private readonly Option<double> _level = command.Value(
        "--level",
        "L",
        s_defaults.Level,
        "Coverage of the intervals"
    );
    private readonly Option<double> _alpha = command.Value(
        "--alpha",
        "A",
        s_defaults.Alpha,
        "The error rate within each sample"
    );
    private readonly Func<ParseResult, Correction?> _correction = command.Choice<Correction>(
        "--correction",
        s_defaults.Correction,
        "The correction behind p_adjusted"
    );

    private readonly Option<double> _minChange = command.Value(
        "--min-change",
        "X",
        s_defaults.MinChange,
        "The least distance from the baseline that is called a gain or a loss"
    );

    private enum Handling
    {
        Remove,
        Keep,
    }

    /// <summary>Refuses options that are wrong whatever the data.</summary>
    public void Check(ParseResult parsed) => _ = new ChangepointCohort(Read(parsed));

    /// <summary>The options for some samples. Ranges of rows must fit the shortest.</summary>
    public ChangepointOptions For(ParseResult parsed, List<StoredSample> samples, RunContext run)
    {
        ChangepointOptions options = Read(parsed);
        int rows = samples.Min(sample => sample.Bins.Rows);
        if (parsed.GetValue(_intervals) is { } intervals)
            options = options with { Intervals = RowRanges.Intervals(intervals, rows, run) };
        if (parsed.GetValue(_contrasts) is { } contrasts)
            options = options with { Contrasts = RowRanges.Contrasts(contrasts, rows, run) };

        Handling? dead = _deadBins(parsed);
        bool sure = dead == Handling.Remove || samples.All(sample => sample.Table.HoldsLogRatios);
        bool removes = dead != Handling.Keep && (sure || samples[0].Bins.HasChromosomes);
        return options with
        {
            DeadBelow = removes ? ChangepointOptions.UsualDeadLimit : null,
            DeadOnlyAmongRatios = !sure,
        };
    }

    /// <summary>Logs the method, and warns of the options that it does not read.</summary>
    public static void Announce(ChangepointCohort analysis, RunContext run)
    {
        foreach ((string option, string reason) in analysis.Unread)
            run.WarnIfGiven(FlagOf(option), reason);
        run.Info($"Method: {analysis.Phrase}");
        run.Record.Choices["algorithm"] = Words.Hyphenated(analysis.Algorithm);
        run.Record.Choices["condition"] = Words.Hyphenated(analysis.Condition);
        run.Record.Choices["two_sided"] = analysis.TwoSided;
        run.Record.Choices["noise"] = Words.Hyphenated(analysis.Noise);
    }

    /// <summary>ChainSteps is --chain-steps.</summary>
    private static string FlagOf(string property) =>
        "-"
        + string.Concat(
            property.Select(c => char.IsUpper(c) ? $"-{char.ToLowerInvariant(c)}" : $"{c}")
        );

    private static int? StepCount(string? steps)
    {
        if (steps is null or "auto")
            return null;
        InvalidInputException.Require(
            int.TryParse(steps, out int count),
            $"--steps must be a whole number or auto, but is {Words.Quote(steps)}"
        );
        return count;
    }

    private NoiseModel? Noise(ParseResult parsed)
    {
        if (_sigmaRule(parsed) is null)
            return _noise(parsed);
        InvalidInputException.Require(
            _noise(parsed) != NoiseModel.Local,
            "--sigma-rule is for uniform noise, and cannot go with --noise local"
        );
        return NoiseModel.Uniform;
    }

    private ChangepointOptions Read(ParseResult parsed) =>
        new()
        {
            Algorithm = _algorithm(parsed),
            Steps = StepCount(parsed.GetValue(_steps)),
            InformationCriterion = parsed.GetValue(_steps) == "auto",
            Threshold = parsed.GetValue(_threshold),
            Sigma = parsed.GetValue(_sigma),
            SigmaRule = _sigmaRule(parsed) ?? s_defaults.SigmaRule,
            Noise = Noise(parsed),
            Test = _test(parsed)!.Value,
            Condition = _condition(parsed),
            Window = parsed.GetValue(_window),
            TwoSided = parsed.GetValue(_twoSided),
            Contrast = _contrast(parsed)!.Value,
            Declutter = parsed.GetValue(_declutter),
            IntervalCount = parsed.GetValue(_intervalCount),
            AddedNoise = parsed.GetValue(_addedNoise),
            Draws = parsed.GetValue(_draws),
            ChainSteps = parsed.GetValue(_chainSteps),
            RemoveOutliers = _outliers(parsed) is { } choice ? choice == Handling.Remove : null,
            Level = parsed.GetValue(_level),
            Alpha = parsed.GetValue(_alpha),
            Correction = _correction(parsed)!.Value,
            MinChange = parsed.GetValue(_minChange),
        };
}
