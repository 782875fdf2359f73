using System.CommandLine;
using GpuSelective.Host.Commands;
using GpuSelective.Host.Inputs.Problems;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Stats.Sampling;

namespace GpuSelective.Host.Sampling;

internal sealed class SampleCommand : AnalysisCommand
{
    /// <summary>A problem file is parsed from one array.</summary>
    private const int MostFileBytes = 1 << 30;

    /// <summary>Eight digits, a sign, a point and a tab.</summary>
    private const double BytesPerValue = 11;

    private static readonly SamplingOptions s_defaults = new();
    private static readonly string[] s_drawOptions =
    [
        "--method",
        "--draws",
        "--chains",
        "--burn-in",
        "--min-ess",
        "--format",
    ];

    private readonly Argument<string> _input;
    private readonly Func<ParseResult, SamplingMethod?> _method;
    private readonly Option<int> _draws;
    private readonly Option<int> _burnIn;
    private readonly Option<int?> _minEss;
    private readonly Func<ParseResult, DrawFormat?> _format;
    private readonly Option<bool> _probability;
    private readonly Option<double> _error;
    private readonly Option<int?> _chains;

    public SampleCommand()
        : base(
            "sample",
            "Draw from truncated multivariate normals, or find their probabilities.",
            "problem.json --draws 100000 --out results"
        )
    {
        _input = Input(
            "PROBLEM",
            "JSON with mean, covariance and any of lower, upper, a and b; "
                + "or an array of such problems"
        );
        _method = Choice<SamplingMethod>("--method", s_defaults.Method, "The Markov chain");
        _draws = Value(
            "--draws",
            "N",
            s_defaults.Draws,
            "Draws for each problem, over all its chains"
        );
        _chains = Optional<int?>(
            "--chains",
            "C",
            "Chains for each problem [default: 32, fewer for few draws and more for many]"
        );
        _burnIn = Value(
            "--burn-in",
            "SWEEPS",
            s_defaults.BurnIn,
            "Sweeps that each chain discards first; more where chains are added by default"
        );
        _minEss = Optional<int?>(
            "--min-ess",
            "N",
            "Run on until every coordinate has this effective sample size and the chains agree; 0 never to run on [default: 100, from 1,000 draws]"
        );
        _format = Choice<DrawFormat>(
            "--format",
            DrawFormat.Tsv,
            "Write the draws as text or as a NumPy array"
        );
        _probability = Flag(
            "--probability",
            "Give the log probability of each box and its error, in place of draws"
        );
        _error = Value(
            "--error",
            "E",
            TruncatedNormalSampler.UsualError,
            "The standard error that --probability aims for"
        );
        AddCommonOptions();
    }

    protected override IEnumerable<string> OccasionalFiles =>
        ["draws.tsv", "draws.npy", "summary.tsv", ProbabilityOutput.Name];

    public override void Check(ParseResult parsed, RunContext run) => ReadAll(parsed, run);

    protected override void Run(ParseResult parsed, RunContext run)
    {
        (SamplingOptions options, ProblemFile file) = ReadAll(parsed, run);
        run.Count("problems", file.Problems.Count);
        if (parsed.GetValue(_probability))
        {
            run.RequireFree(ProbabilityOutput.Name);
            foreach (string option in s_drawOptions)
                run.WarnIfGiven(option, "--probability makes no draws");
            ProbabilityOutput.Write(file, parsed.GetValue(_error), run);
            return;
        }

        var output = new DrawOutput(_format(parsed)!.Value, file.IsArray, run);
        run.WarnIfGiven("--error", "it is for --probability");
        PreparedProblem[] problems = TruncatedNormalSampler.Prepare(
            file.Problems,
            options,
            run.Execution,
            file.Describe
        );
        run.Record.EndStage("prepare");
        if (problems.All(problem => problem.IsConstant))
        {
            run.WarnIfGiven("--method", "every coordinate is fixed");
            run.WarnIfGiven("--burn-in", "every coordinate is fixed");
        }

        if (options.DrawCount > options.Draws)
            run.Info($"Making {options.DrawCount:N0} draws, twice --min-ess");
        output.Write(problems);
    }

    private static ProblemFile Read(string path, RunContext run)
    {
        using ChecksumStream source = run.OpenInput(path);
        using var json = new MemoryStream();
        var buffer = new byte[1 << 16];
        var limits = new Limits(source, run);
        using Stream text = Decoding.Open(source, limits, run);
        while (text.Read(buffer) is var count and > 0)
        {
            json.Write(buffer, 0, count);
            limits.CheckBytes(json.Length);
            InvalidInputException.Require(
                json.Length < MostFileBytes,
                $"{source.Name}: the file is too large; split it into several"
            );
        }

        return new ProblemFile(source.Name, json.ToArray(), run.Execution.Cancellation);
    }

    private (SamplingOptions, ProblemFile) ReadAll(ParseResult parsed, RunContext run)
    {
        var options = new SamplingOptions
        {
            Method = _method(parsed)!.Value,
            Draws = parsed.GetValue(_draws),
            Chains = parsed.GetValue(_chains),
            MinEffectiveSize = parsed.GetValue(_minEss),
        };
        if (run.WasGiven("--burn-in"))
            options = options with { BurnIn = parsed.GetValue(_burnIn) };
        options.Check();

        // Without problems, this only checks the error.
        TruncatedNormalSampler.Probabilities([], parsed.GetValue(_error));
        ProblemFile file = Read(parsed.GetValue(_input)!, run);
        double bytes =
            BytesPerValue
            * options.DrawCount
            * file.Problems.Count
            * (1 + file.Problems.Max(problem => problem.Mean.Length));
        InvalidInputException.Require(
            bytes <= run.MostBytes || parsed.GetValue(_probability),
            $"the draws would take about {bytes:N0} bytes, "
                + $"past this server's limit of {run.MostBytes:N0}"
        );
        return (options, file);
    }
}
