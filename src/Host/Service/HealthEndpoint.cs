using GpuSelective.Host.Text;
using GpuSelective.Kernels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace GpuSelective.Host.Service;

internal sealed record Health(
    string Status,
    string Version,
    string Device,
    int JobsWaiting,
    long SampleRequests,
    long SampleBatches,
    int DeviceFaults,
    string? LastDeviceFault
);

/// <summary>GET /healthz.</summary>
internal sealed class HealthEndpoint(ComputeDevice device, JobStore store, SampleBatcher batcher)
{
    public void Map(IEndpointRouteBuilder routes) =>
        routes
            .MapGet("/healthz", Answer)
            .WithSummary("Whether the server can work, and how busy it is.")
            .WithDescription(
                "The status is ok; degraded while the CPU stands in for a GPU with a fault; "
                    + "or failing, with code 503, while the GPU that was named has one."
            )
            .Produces<Health>()
            .Produces<Health>(StatusCodes.Status503ServiceUnavailable);

    private IResult Answer()
    {
        // A server that is reported as failing is sent no work, so nothing else would try its card.
        DeviceHealth card = device.CheckHealth();
        bool failing = card.IsFailing;
        string status = card.HasFault ? "degraded" : "ok";
        var health = new Health(
            failing ? "failing" : status,
            Software.Version,
            Words.Hyphenated(device.Kind),
            store.Unfinished(),
            batcher.Requests,
            batcher.Batches,
            card.Faults,
            card.LastFault
        );
        return Results.Json(
            health,
            statusCode: failing ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK
        );
    }
}
