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

/// <summary>A request that is turned down with a status other than 400.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}

/// <summary>Puts the service together, and answers every failure as problem details.</summary>
internal static class Server
{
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
        void MapAsset(string route, string asset, string type) =>
            app.MapGet(route, () => Results.Text(Assets.Read(asset), $"{type}; charset=utf-8"))
                .ExcludeFromDescription();
        MapAsset("/", "index.html", "text/html");
        MapAsset("/page.js", "page.js", "text/javascript");
        MapAsset("/page.css", "report.css", "text/css");
        new SampleEndpoint(batcher, execution).Map(app);
        new JobEndpoints(store, runner, guard, settings).Map(app);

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
            await Results.Problem(detail, statusCode: status).ExecuteAsync(context);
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
