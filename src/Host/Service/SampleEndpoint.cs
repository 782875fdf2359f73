using System.Globalization;
using GpuSelective.Host.Inputs.Problems;
using GpuSelective.Host.Sampling;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Stats.Sampling;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace GpuSelective.Host.Service;

// These describe the routes in the OpenAPI document. The bodies are read and written as the
// command line's files are.
internal sealed record SampleRequest(
    double[] Mean,
    double[][] Covariance,
    double?[]? Lower = null,
    double?[]? Upper = null,
    double[][]? A = null,
    double[]? B = null,
    int? Draws = null,
    int? Chains = null,
    string? Method = null,
    long? Seed = null,
    int? BurnIn = null,
    int? MinEss = null
);

internal sealed record ProbabilityRequest(
    double[] Mean,
    double[][] Covariance,
    double?[]? Lower = null,
    double?[]? Upper = null,
    double[][]? A = null,
    double[]? B = null,
    double? Error = null,
    long? Seed = null
);

internal sealed record ProbabilityResponse(
    double LogProbability,
    double Error,
    double? Probability
);

internal sealed record SampleResponse(
    double[][] Draws,
    int[] Chain,
    double[] Mean,
    double[] Sd,
    double?[] RHat,
    double?[] Ess,
    string? Warning
);

/// <summary>POST /v1/sample and /v1/probability: one small problem, answered at once.</summary>
internal sealed class SampleEndpoint(SampleBatcher batcher, Execution execution)
{
    private const string Tsv = "text/tab-separated-values";

    // An immediate answer stays within tens of megabytes, and so do all that are in progress.
    private const int MostBodyBytes = 16 << 20;
    private const int MostDimensions = 200;
    private const int MostRows = 1000;
    private const int MostValues = 2_000_000;
    private const int MostAtOnce = 64;

    /// <summary>A few seconds of one core.</summary>
    private const double MostCost = 1e11;

    private int _active;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/sample", (HttpRequest request) => AnswerAsync(request, DrawAsync))
            .WithSummary("Draw from one truncated multivariate normal.")
            .WithDescription(
                $"With 'Accept: {Tsv}' the answer is the command line's draws.tsv, and with '{NpyDraws.MediaType}' its draws.npy."
            )
            .AddOpenApiOperationTransformer(Describe.Body<SampleRequest>("application/json"))
            .Produces<SampleResponse>()
            .ProducesProblem(400)
            .ProducesProblem(413)
            .ProducesProblem(429)
            .ProducesProblem(503);
        routes
            .MapPost("/v1/probability", (HttpRequest request) =>
                AnswerAsync(request, IntegrateAsync)
            )
            .WithSummary(
                "The log probability of one box under a multivariate normal, with its standard error."
            )
            .AddOpenApiOperationTransformer(Describe.Body<ProbabilityRequest>("application/json"))
            .Produces<ProbabilityResponse>()
            .ProducesProblem(400)
            .ProducesProblem(413)
            .ProducesProblem(429)
            .ProducesProblem(503);
    }

    private static void Limit(string what, double value, double most)
    {
        if (value > most)
            throw new RefusalException(
                StatusCodes.Status413PayloadTooLarge,
                $"{what} is {value:N0}, past the limit of {most:N0} "
                    + "for an immediate answer. Submit it to /v1/jobs"
            );
    }

    private static ProblemFile Read(
        byte[] body,
        CancellationToken aborted,
        params string[] settings
    )
    {
        var file = new ProblemFile("request", body, aborted, settings);
        InvalidInputException.Require(
            file.Problems.Count == 1,
            "this route takes one problem. Submit an array of them to /v1/jobs"
        );
        Limit("the dimension", file.Problems[0].Mean.Length, MostDimensions);
        Limit("the number of rows in a", file.Problems[0].A?.Length ?? 0, MostRows);
        return file;
    }

    private static long? Whole(ProblemFile file, string key, long most = int.MaxValue)
    {
        if (!file.Settings.TryGetValue(key, out string? text))
            return null;
        bool number = decimal.TryParse(text, NumberStyles.Float, null, out decimal value);
        InvalidInputException.Require(
            number && decimal.IsInteger(value) && Math.Abs(value) <= most,
            $"'{key}' must be a whole number of at most {most:N0}, but is {Words.Quote(text)}"
        );
        return (long)value;
    }

    private async Task<IResult> AnswerAsync(
        HttpRequest request,
        Func<HttpRequest, byte[], Task<IResult>> answer
    )
    {
        try
        {
            if (Interlocked.Increment(ref _active) > MostAtOnce)
                throw new RefusalException(
                    StatusCodes.Status429TooManyRequests,
                    $"{MostAtOnce} sampling requests are already in progress"
                );
            request
                .HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>()
                .MaxRequestBodySize = MostBodyBytes;
            using var body = new MemoryStream();
            await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
            return await answer(request, body.ToArray());
        }
        finally
        {
            Interlocked.Decrement(ref _active);
        }
    }

    private async Task<IResult> DrawAsync(HttpRequest request, byte[] body)
    {
        CancellationToken aborted = request.HttpContext.RequestAborted;
        Draws draws = await batcher.RunAsync(Prepare(body, aborted));
        int width = draws.Summary.Count;
        bool Accepts(string type) =>
            request.Headers.Accept.ToString().Contains(type, StringComparison.OrdinalIgnoreCase);

        using var bytes = new MemoryStream();
        if (Accepts(Tsv))
        {
            TableWriter.Write(
                bytes,
                DrawOutput.Columns(0, draws, width),
                draws.Count,
                execution.Serial
            );
            return Results.Bytes(bytes.ToArray(), Tsv);
        }

        if (!Accepts(NpyDraws.MediaType))
            return Results.Bytes(DrawsJson.Write(draws), "application/json");
        NpyDraws.WriteHeader(bytes, [draws.Count, width]);
        NpyDraws.Write(bytes, draws, width, aborted);
        return Results.Bytes(bytes.ToArray(), NpyDraws.MediaType);
    }

    private Task<IResult> IntegrateAsync(HttpRequest request, byte[] body)
    {
        CancellationToken aborted = request.HttpContext.RequestAborted;
        ProblemFile file = Read(body, aborted, "error", "seed");
        double error = TruncatedNormalSampler.UsualError;
        if (file.Settings.TryGetValue("error", out string? text))
            InvalidInputException.Require(
                double.TryParse(text, NumberStyles.Float, null, out error),
                $"'error' must be a number, but is {Words.Quote(text)}"
            );

        RegionProbability found = TruncatedNormalSampler.Integrate(
            file.Problems,
            error,
            For(file, aborted),
            _ => "request",
            MostCost
        )[0];
        return Task.FromResult(
            Results.Json(
                new ProbabilityResponse(found.Log, found.Error, ProbabilityOutput.Plain(found))
            )
        );
    }

    private Execution For(ProblemFile file, CancellationToken aborted) =>
        execution.Serial with
        {
            Seed = Whole(file, "seed", long.MaxValue) ?? execution.Seed,
            Cancellation = aborted,
        };

    private PreparedProblem Prepare(byte[] body, CancellationToken aborted)
    {
        ProblemFile file = Read(
            body,
            aborted,
            "draws",
            "chains",
            "method",
            "seed",
            "burn_in",
            "min_ess"
        );
        SamplingOptions defaults = new();
        string method = file.Settings.GetValueOrDefault(
            "method",
            Words.Hyphenated(defaults.Method)
        );
        int chosen = Array.FindIndex(Enum.GetValues<SamplingMethod>(), value =>
            Words.Hyphenated(value) == method
        );
        InvalidInputException.Require(
            chosen >= 0,
            $"'method' must be gibbs or hit-and-run, but is {Words.Quote(method)}"
        );
        var options = new SamplingOptions
        {
            Method = (SamplingMethod)chosen,
            Draws = (int?)Whole(file, "draws") ?? defaults.Draws,
            Chains = (int?)Whole(file, "chains"),
            MinEffectiveSize = (int?)Whole(file, "min_ess"),
            MostMixingCost = MostCost,
        };
        if ((int?)Whole(file, "burn_in") is { } burnIn)
            options = options with { BurnIn = burnIn };

        Limit(
            "draws times dimension",
            (double)options.DrawCount * file.Problems[0].Mean.Length,
            MostValues
        );
        PreparedProblem prepared = TruncatedNormalSampler.Prepare(
            file.Problems,
            options,
            For(file, aborted),
            _ => "request"
        )[0];
        Limit("the work, in operations,", prepared.Cost, MostCost);
        return prepared;
    }
}
