using System.Diagnostics;
using System.Text.Json;
using GpuSelective.Host.Reports;
using GpuSelective.Kernels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace GpuSelective.Host.Service;

/// <summary>A request that is turned down, with its status.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>The same in the words of the web form, where they differ.</summary>
    public string? Reworded { get; init; }
}

/// <summary>Puts the service together, and answers every failure as problem details, or with a page.</summary>
internal static class Server
{
    private static readonly string[] s_scripts =
    [
        "page.js",
        "api.js",
        "jobs.js",
        "sheet.js",
        "form.js",
    ];

    public static async Task RunAsync(
        ServerSettings settings,
        Execution execution,
        ILogger log,
        CancellationToken stop
    )
    {
        using var store = new JobStore(settings.DataFolder);
        using var runner = new JobRunner(store, settings, execution, log);
        using var batcher = new SampleBatcher(execution);

        // The empty builder reads no configuration, so no file or variable can add an address
        // behind the key check.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions()
        );
        builder
            .WebHost.UseKestrelCore()
            .UseUrls(settings.Urls)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = settings.MostUploadBytes;
            });
        builder.Logging.AddSerilog(log);
        builder
            .Services.AddRoutingCore()
            .ConfigureHttpJsonOptions(json =>
                json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower
            )
            .AddOpenApi(api =>
                api.AddDocumentTransformer(
                    (document, _, _) =>
                    {
                        document.Info.Title = "GpuSelective";
                        document.Info.Version = Software.Version;
                        document.Info.Description =
                            "A server that has an API key wants it on /v1 as "
                            + "'Authorization: Bearer KEY' or 'X-API-Key: KEY'.";
                        return Task.CompletedTask;
                    }
                )
            );
        await using WebApplication app = builder.Build();

        var guard = new Guard(settings.ApiKey);
        app.Use((context, next) => HandleAsync(context, next, guard, log));
        app.MapOpenApi();
        new HealthEndpoint(execution.Device, store, batcher).Map(app);
        void MapText(string route, string text, string type) =>
            app.MapGet(route, () => Results.Text(text, $"{type}; charset=utf-8"))
                .ExcludeFromDescription();
        MapText("/", FormPage.Html(needsKey: settings.ApiKey is not null), "text/html");
        MapText("/page.js", string.Join('\n', s_scripts.Select(Assets.Read)), "text/javascript");
        MapText("/page.css", Assets.Read("report.css") + Assets.Read("form.css"), "text/css");
        new SheetEndpoint(store, runner, settings).Map(app);
        new SampleEndpoint(batcher, execution).Map(app);
        new JobEndpoints(store, runner, new JobViews(store, runner, guard), settings).Map(app);

        try
        {
            await app.StartAsync(CancellationToken.None);
        }
        catch (Exception error)
            when (error
                    is IOException
                        or InvalidOperationException
                        or System.Net.Sockets.SocketException
            )
        {
            throw new InvalidInputException(
                $"cannot listen on {string.Join(", ", settings.Urls)}: {error.Message}",
                error
            );
        }

        log.Information(
            "Listening on {Urls:l} with jobs in {Data:l}",
            string.Join(' ', app.Urls),
            settings.DataFolder
        );
        await app.WaitForShutdownAsync(stop);
    }

    private static async Task HandleAsync(
        HttpContext context,
        RequestDelegate next,
        Guard guard,
        ILogger log
    )
    {
        long start = Stopwatch.GetTimestamp();
        HttpResponse response = context.Response;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "same-origin";
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src data:; style-src 'self' 'unsafe-inline'; "
            + "frame-ancestors 'none'";
        try
        {
            guard.Check(context.Request);
            await next(context);
            if (response is { StatusCode: >= 400, HasStarted: false })
                throw new RefusalException(
                    response.StatusCode,
                    "This route or method does not exist. /openapi/v1.json lists those that do"
                );
        }
        catch (Exception)
            when (context.RequestAborted.IsCancellationRequested || response.HasStarted)
        {
            context.Abort();
        }
        catch (Exception error)
        {
            (int status, string detail) = error switch
            {
                RefusalException refusal => (refusal.Status, refusal.Message),
                BadHttpRequestException bad => (bad.StatusCode, bad.Message),
                InvalidInputException => (StatusCodes.Status400BadRequest, error.Message),
                DeviceUnavailableException => (
                    StatusCodes.Status503ServiceUnavailable,
                    $"The GPU failed: {error.Message}. It is opened anew for the next request"
                ),
                IOException or SqliteException => (
                    StatusCodes.Status507InsufficientStorage,
                    "The server could not store this. Its disk may be full"
                ),
                _ => (
                    StatusCodes.Status500InternalServerError,
                    "An internal error, which the server has logged"
                ),
            };
            if (status >= 500)
                log.Error(
                    error,
                    "{Method:l} {Path} failed",
                    context.Request.Method,
                    context.Request.Path.Value
                );
            if (
                status
                is StatusCodes.Status429TooManyRequests
                    or StatusCodes.Status503ServiceUnavailable
            )
                response.Headers.RetryAfter = "5";
            if (status == StatusCodes.Status401Unauthorized)
                response.Headers.WWWAuthenticate = "Bearer";
            Dictionary<string, object?>? more = error is RefusalException { Reworded: { } message }
                ? new() { ["message"] = message }
                : null;
            IResult answer = ResultPage.IsWanted(context.Request)
                ? Results.Text(
                    ResultPage.Refusal(status, detail),
                    "text/html; charset=utf-8",
                    statusCode: status
                )
                : Results.Problem(detail, statusCode: status, extensions: more);
            await answer.ExecuteAsync(context);
        }

        log.Information(
            "{Method:l} {Path} answered {Status} in {Milliseconds:0.0} ms",
            context.Request.Method,
            context.Request.Path.Value,
            response.StatusCode,
            Stopwatch.GetElapsedTime(start).TotalMilliseconds
        );
    }
}
