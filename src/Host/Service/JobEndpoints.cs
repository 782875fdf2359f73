using GpuSelective.Host.Commands;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace GpuSelective.Host.Service;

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
    JobViews views,
    ServerSettings settings
)
{
    /// <summary>Keeps the list quick on a server that has run for years.</summary>
    private const int MostListed = 200;

    /// <summary>A report holds users' text, so it gets an origin of its own.</summary>
    private const string Sandbox = "sandbox allow-scripts allow-downloads; frame-ancestors 'none'";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapPost("/v1/jobs", (HttpRequest request) => SubmitAsync(request))
            .WithSummary(
                $"Submit an analysis: {string.Join(", ", Analyses.Create().Select(command => command.Name))}."
            )
            .WithDescription(
                "Every option of the command is a field, without its dashes. "
                    + "Options that name a file are uploads. Where the analysis takes a folder, input may be repeated, "
                    + "or be a zip or tar archive: the files are then read as a folder."
            )
            .AddOpenApiOperationTransformer(Describe.Body<JobForm>("multipart/form-data"))
            .Produces<JobView>(202)
            .ProducesProblem(400)
            .ProducesProblem(413)
            .ProducesProblem(429)
            .ProducesProblem(507);
        routes
            .MapGet(
                "/v1/jobs",
                (HttpResponse response, string? q, int offset = 0, int limit = MostListed) =>
                    List(response, q, offset, limit)
            )
            .WithSummary(
                $"The newest {MostListed} jobs, or a page of those that hold every word of q."
            )
            .WithDescription("The header X-Total-Count says how many there are in all.");
        RouteGroupBuilder job = routes.MapGroup("/v1/jobs/{id}").ProducesProblem(404);
        job.MapGet("", (string id) => View(Find(id))).WithSummary("A job's status and progress.");
        job.MapGet("/results", (string id) => View(Succeeded(id)).Results)
            .WithSummary("Links to a finished job's files.")
            .ProducesProblem(409);
        job.MapGet(
                "/results/{name}",
                (string id, string name, HttpResponse response, bool download = false) =>
                    Download(id, name, download, response)
            )
            .WithSummary("One of those files.")
            .ProducesProblem(409);
        job.MapGet("/page", (string id, HttpResponse response) => Page(id, response))
            .WithSummary("For a browser: the job's report, with links to its files.");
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

    private JobView View(Job job) => views.Of(job);

    private List<JobView> List(HttpResponse response, string? search, int offset, int limit)
    {
        InvalidInputException.RequireWithin("limit", limit, 1, MostListed);
        InvalidInputException.RequireWithin("offset", offset, 0, int.MaxValue);
        (List<JobView> jobs, long total) = views.List(search, offset, limit);
        response.Headers["X-Total-Count"] = $"{total}";
        return jobs;
    }

    private IResult Page(string id, HttpResponse response)
    {
        const string Name = "report.html";
        Job job = Find(id);
        JobView view = View(job);
        using StreamReader? report = view.Results.ContainsKey(Name) ? new(Open(job, Name)) : null;
        if (report is not null)
            response.Headers.ContentSecurityPolicy = Sandbox;
        return Results.Text(ResultPage.Of(view, report?.ReadToEnd()), "text/html; charset=utf-8");
    }

    private IResult Download(string id, string name, bool asAttachment, HttpResponse response)
    {
        FileStream file = Open(Succeeded(id), name);
        response.Headers.ContentSecurityPolicy = Sandbox;
        return Results.Stream(
            file,
            Path.GetExtension(name) switch
            {
                ".html" => "text/html; charset=utf-8",
                ".json" => "application/json",
                ".gz" => "application/gzip",
                ".npy" => "application/x-npy",
                _ => "text/tab-separated-values; charset=utf-8",
            },
            asAttachment ? name : null
        );
    }

    private FileStream Open(Job job, string name)
    {
        try
        {
            return views.Files(job).Contains(name)
                ? File.OpenRead(Path.Combine(store.Results(job.Id), name))
                : throw new FileNotFoundException();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new RefusalException(StatusCodes.Status404NotFound, "The job has no such file");
        }
    }

    private string[] Vetted(JobRequest request, string id)
    {
        try
        {
            string[] arguments = request.Arguments();
            (AnalysisCommand command, var parsed) = JobRequest.Parse(request.Analysis, arguments);
            command.Vet(parsed, runner.Context(id));
            return arguments;
        }
        catch (InvalidInputException error)
        {
            throw new RefusalException(StatusCodes.Status400BadRequest, error.Message)
            {
                Reworded = FieldWords.Reword(request.Analysis, error.Message),
            };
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
            string[] arguments = Vetted(request, id);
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
