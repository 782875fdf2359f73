using GpuSelective.Host.Inputs.Methylation;
using GpuSelective.Host.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace GpuSelective.Host.Service;

/// <summary>A sheet's column, with its levels if they are few enough to choose from.</summary>
internal sealed record SheetChoice(string Name, string[] Levels);

/// <summary>A sheet's columns, and the one that is compared unless another is named.</summary>
internal sealed record SheetView(int Samples, SheetChoice[] Columns, string? Group);

/// <summary>POST /v1/sheet, which reads a sheet as a job would, so that the form can offer its columns.</summary>
internal sealed class SheetEndpoint(JobStore store, JobRunner runner, ServerSettings settings)
{
    private const int MostBytes = 16 << 20;
    private const int MostLevels = 24;

    public void Map(IEndpointRouteBuilder routes) =>
        routes
            .MapPost("/v1/sheet", (HttpRequest request, string? name) => AnswerAsync(request, name))
            .WithSummary(
                "The columns and levels of the sample sheet that is the request's body. It is not kept."
            )
            .Produces<SheetView>()
            .ProducesProblem(400)
            .ProducesProblem(413);

    private static SheetView View(SampleSheet sheet)
    {
        SheetChoice Choice(string name, int column)
        {
            string[] levels =
            [
                .. sheet
                    .Rows.Select(row => row[column])
                    .Where(cell => cell is not ("" or "NA"))
                    .Distinct(StringComparer.OrdinalIgnoreCase)
                    .Order(StringComparer.OrdinalIgnoreCase),
            ];
            return new SheetChoice(name, levels.Length <= MostLevels ? levels : []);
        }

        string? group = SampleSheet
            .GroupNames.Select(usual =>
                Array.Find(sheet.Columns, name => Words.Plain(name) == usual)
            )
            .FirstOrDefault(name => name is not null);
        return new SheetView(sheet.Rows.Count, [.. sheet.Columns.Select(Choice)], group);
    }

    private async Task<SheetView> AnswerAsync(HttpRequest request, string? name)
    {
        request
            .HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>()
            .MaxRequestBodySize = Math.Min(MostBytes, settings.MostUploadBytes);

        // A folder without a job is removed at the next start, should the server stop here.
        string id = JobStore.NewId();
        try
        {
            string folder = Directory.CreateDirectory(store.Folder(id)).FullName;
            string safe = JobRequest.SafeName(name ?? "samples.tsv");
            await using (FileStream file = File.Create(Path.Combine(folder, safe)))
                await request.Body.CopyToAsync(file, request.HttpContext.RequestAborted);

            // The name "-" would stand for standard input, which a job has not, and is refused.
            return await Task.Run(() => View(SampleSheet.Read(safe, runner.Context(id))));
        }
        finally
        {
            store.DeleteFiles(id);
        }
    }
}
