using System.Diagnostics;
using System.Net;
using System.Text.Json;
using GpuSelective.Host.Tests.Service;

namespace GpuSelective.Host.Tests.Packaging;

[Platform(Exclude = "Win")]
[Category("Slow")]
internal sealed class ContainerTests : ToolFixture
{
    /// <summary>
    /// No container is built. The Dockerfile's own COPY, publish and start lines run in a folder,
    /// and on loopback.
    /// </summary>
    [Test]
    public async Task TheDockerfilesCommandsPublishAndServe()
    {
        string[] lines = File.ReadAllLines(Checkout.PathOf("Dockerfile"));
        string Local(string text) =>
            text.Replace("/app", Temp("app"), StringComparison.Ordinal)
                .Replace("/data", Temp("data"), StringComparison.Ordinal)
                .Replace("0.0.0.0:8080", "127.0.0.1:0", StringComparison.Ordinal);
        string[] Words(string instruction) =>
            JsonSerializer.Deserialize<string[]>(
                Local(
                    lines.Single(line => line.StartsWith(instruction, StringComparison.Ordinal))[
                        instruction.Length..
                    ]
                )
            )!;
        foreach (
            string source in lines
                .Where(line =>
                    line.StartsWith("COPY ", StringComparison.Ordinal)
                    && !line.Contains("--from", StringComparison.Ordinal)
                )
                .SelectMany(line => line.Split(' ')[1..^1])
        )
        {
            IEnumerable<string> files = File.Exists(Checkout.PathOf(source))
                ? [Checkout.PathOf(source)]
                : Directory.EnumerateFiles(
                    Checkout.PathOf(source),
                    "*",
                    SearchOption.AllDirectories
                );
            foreach (
                string file in files
                    .Select(file => Path.GetRelativePath(Checkout.Root, file))
                    .Where(file => !file.Split('/').Any(part => part is "bin" or "obj"))
            )
                Save($"source/{file}", File.ReadAllBytes(Checkout.PathOf(file)));
        }

        Shell(
            "source",
            Local(
                lines.Single(line => line.StartsWith("RUN dotnet", StringComparison.Ordinal))[4..]
            )
        );
        string[] command = [.. Words("ENTRYPOINT"), .. Words("CMD")];
        using var server = new ServerProcess(
            new ProcessStartInfo(command[0], command[1..]),
            "secret"
        );
        server.Client.DefaultRequestHeaders.Add("X-API-Key", "secret");
        await ServerProcess.ExpectAsync(HttpStatusCode.OK, server.Client.GetAsync("/healthz"));
        Assert.That(
            await server.ResultAsync(
                await server.SubmitAsync("analysis=signs", $"input=@{Effects}"),
                "signs.tsv"
            ),
            Is.EqualTo(Run("signs", Effects).Output)
        );
    }
}
