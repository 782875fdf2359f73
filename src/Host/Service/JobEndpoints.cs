using GpuSelective.Host.Commands;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace GpuSelective.Host.Service;

/// <summary>
/// A job as clients see it. Its status is queued, running, succeeded, failed or cancelled, and its
/// results map file names to links. Its inputs map fields to the names of the files uploaded.
/// </summary>
internal sealed record JobView(
    string Id,
    string Analysis,
    string Status,
    string? Stage,
    double Progress,
    string? Error,
    string Created,
    string? Finished,
    Dictionary<string, string> Results,
    string Name,
    Dictionary<string, string> Inputs
);

/// <summary>Describes the form in the OpenAPI document.</summary>
internal sealed record JobForm(
    string Analysis,
    IFormFile Input,
    IFormFile? Samples = null,
    IFormFile? Positions = null,
    IFormFile? Genes = null,
    IFormFile? Mask = null,
    long? Seed = null
);

/// <summary>The routes under /v1/jobs.</summary>
internal sealed class JobEndpoints(
    JobStore store,
    JobRunner runner,
    Guard guard,
    ServerSettings settings
)
{
    /// <summary>Keeps the list quick on a server that has run for years.</summary>
    private const int MostListed = 200;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/jobs", (HttpRequest request) => SubmitAsync(request))
            .WithSummary("Submit regions, changepoints, recurrent, signs or sample.")
            .WithDescription(
                "Every option of the command is a field, without its dashes. "
                    + "Options that name a file are uploads. For regions, input may be repeated, "
                    + "or be a zip or tar archive: the files are then read as a folder."
            )
            .AddOpenApiOperationTransformer(Describe.Body<JobForm>("multipart/form-data"))
            .Produces<JobView>(202)
            .ProducesProblem(400)
            .ProducesProblem(413)
            .ProducesProblem(429)
            .ProducesProblem(507);
        routes
            .MapGet("/v1/jobs", () => store.Newest(MostListed).ConvertAll(View))
            .WithSummary($"The newest {MostListed} jobs.");
        RouteGroupBuilder job = routes.MapGroup("/v1/jobs/{id}").ProducesProblem(404);
        job.MapGet("", (string id) => View(Find(id))).WithSummary("A job's status and progress.");
        job.MapGet("/results", (string id) => View(Succeeded(id)).Results)
            .WithSummary("Links to a finished job's files.")
            .ProducesProblem(409);
        job.MapGet("/results/{name}", (string id, string name, HttpResponse response) =>
                Download(id, name, response)
            )
            .WithSummary("One of those files.")
            .ProducesProblem(409);
        job.MapPost("/cancel", (string id) => Cancel(id))
            .WithSummary("Stop a job that is waiting or running.")
            .ProducesProblem(409);
        job.MapDelete("", (string id) =>
            {
                runner.Delete(Find(id).Id);
                return TypedResults.NoContent();
            })
            .WithSummary("Stop a job, and remove it with its files.");
    }

    private Job Find(string id) =>
        store.Find(id) ?? throw new RefusalException(StatusCodes.Status404NotFound, "No such job");

    private Job Succeeded(string id)
    {
        Job job = Find(id);
        if (job.Status != Job.Succeeded)
            throw new RefusalException(
                StatusCodes.Status409Conflict,
                $"The job is {job.Status}, and so has no results"
            );
        return job;
    }

    private JobView Cancel(string id)
    {
        if (!runner.Cancel(Find(id).Id))
            throw new RefusalException(StatusCodes.Status409Conflict, "The job has already ended");
        return View(Find(id));
    }

    private JobView View(Job job)
    {
        JobProgress? progress = job.Status == Job.Running ? runner.Progress(job.Id) : null;
        bool done = job.Status == Job.Succeeded;
        double fraction = done ? 1 : progress?.Fraction ?? 0;
        string Link(string name) =>
            $"/v1/jobs/{job.Id}/results/{Uri.EscapeDataString(name)}{guard.LinkQuery(job.Id)}";
        Dictionary<string, string> links = done ? Files(job).ToDictionary(name => name, Link) : [];
        Dictionary<string, string> inputs = JobRequest.Uploads(job.Arguments, store.Folder(job.Id));
        return new JobView(
            job.Id,
            job.Analysis,
            job.Status,
            progress?.Stage,
            fraction,
            job.Error,
            job.Created,
            job.Finished,
            links,
            $"{job.Analysis} of {inputs.GetValueOrDefault("input")}",
            inputs
        );
    }

    /// <summary>None, if the job is being deleted at this moment.</summary>
    private string[] Files(Job job)
    {
        try
        {
            return
            [
                .. Directory
                    .EnumerateFiles(store.Results(job.Id))
                    .Select(path => Path.GetFileName(path))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private IResult Download(string id, string name, HttpResponse response)
    {
        Job job = Succeeded(id);
        try
        {
            FileStream file = Files(job).Contains(name)
                ? File.OpenRead(Path.Combine(store.Results(job.Id), name))
                : throw new FileNotFoundException();

            // A report holds users' text, so it gets an origin of its own.
            response.Headers.ContentSecurityPolicy = "sandbox allow-scripts allow-downloads";
            return Results.Stream(
                file,
                Path.GetExtension(name) switch
                {
                    ".html" => "text/html; charset=utf-8",
                    ".json" => "application/json",
                    _ => "text/tab-separated-values; charset=utf-8",
                }
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new RefusalException(StatusCodes.Status404NotFound, "The job has no such file");
        }
    }

    private async Task<IResult> SubmitAsync(HttpRequest http)
    {
        RefusalException Full() =>
            new(
                StatusCodes.Status429TooManyRequests,
                $"The queue is full, with {settings.QueueLength} jobs"
            );
        if (store.Unfinished() >= settings.QueueLength)
            throw Full();
        string id = JobStore.NewId();
        try
        {
            store.KeepReserve();
            JobRequest request = await JobRequest.ReceiveAsync(
                http,
                store.Folder(id),
                settings.MostExpandedBytes
            );
            string[] arguments = request.Arguments();
            (AnalysisCommand command, var parsed) = JobRequest.Parse(request.Analysis, arguments);
            command.Vet(parsed, runner.Context(id));
            if (!store.TryAdd(id, request.Analysis, arguments, settings.QueueLength))
                throw Full();
        }
        catch
        {
            store.DeleteFiles(id);
            throw;
        }

        runner.Wake();
        return Results.Accepted($"/v1/jobs/{id}", View(Find(id)));
    }
}
