using System.Diagnostics;
using System.Net;
using System.Text.Json;
using GpuSelective.Host.Tests.Service;

namespace GpuSelective.Host.Tests.Devices;

[Category("Slow")]
internal sealed class FaultTests : DeviceFixture
{
    private const string TimedOut = "the launch timed out and was terminated";

    /// <summary>The known-answer test takes two launches, and the small card then several.</summary>
    [TestCase("timeout 4", TimedOut)]
    [TestCase("memory 2", "out of memory")]
    [TestCase(
        "compile",
        "a PTX JIT compilation failed. PTX Kernel loading failed: ptxas fatal: the stand-in's log"
    )]
    [TestCase("wrong", "the known-answer test gave 0 for a half normal's mean")]
    [TestCase("start", "system has unsupported display driver (error 803)")]
    public void UnderAutoTheCpuFinishesWithTheSameResults(string fault, string words)
    {
        Save("fault", fault);
        string[] arguments =
        [
            "sample",
            Problem,
            "--chains",
            "2048",
            "--draws",
            "81920",
            "--min-ess",
            "0",
        ];
        Outcome outcome = OnCuda(
                [.. arguments, "--out", Temp("out")],
                ("GPUSEL_GPU_SECONDS", "0"),
                ("STAND_IN_MEGABYTES", "1")
            )
            .Succeeded();

        Assert.That(File.ReadAllText(Temp("out/draws.tsv")), Is.EqualTo(Run(arguments).Output));
        Assert.That(outcome.Log, Does.Contain("warning: the GPU failed").And.Contain(words));
        Assert.That(Record().GetProperty("warnings")[0].GetString(), Does.Contain(words));
        Assert.That(KernelsOn("cuda"), Has.Length.EqualTo(words == TimedOut ? 1 : 0));
        Assert.That(
            DriverLog.Count(line => line == "close"),
            Is.EqualTo(DriverLog.Count(line => line == "open 0"))
        );
    }

    [TestCase("cuda", "timeout 3", TimedOut)]
    [TestCase("opencl", "timeout 1", "CL_OUT_OF_RESOURCES")]
    [TestCase("opencl", "memory", "CL_MEM_OBJECT_ALLOCATION_FAILURE")]
    [TestCase("opencl", "compile", "the stand-in's log")]
    public void ANamedDeviceFailsInTheDriversWords(string device, string fault, string words)
    {
        Save("fault", fault);
        string[] arguments = [.. ManyChains, "--device", device, "--out", Temp("out")];
        Outcome outcome = device == "cuda" ? OnCuda(arguments) : OnOpenCl(arguments);

        Assert.That(outcome.Code, Is.EqualTo(1), outcome.Log);
        Assert.That(
            outcome.Log,
            Does.Match($"error: the device cannot be used: .*{words}").And.Not.Contain("   at ")
        );
        Assert.That(File.Exists(Temp("out/draws.tsv")), Is.False);
    }

    [TestCase("cuda", HttpStatusCode.ServiceUnavailable, "failing")]
    [TestCase("auto", HttpStatusCode.OK, "degraded")]
    public async Task TheServiceTellsOfAFaultAndRecovers(
        string device,
        HttpStatusCode meanwhile,
        string status
    )
    {
        const string Request =
            """{"mean": [0], "covariance": [[1]], "lower": [1], "draws": 2048, "chains": 1024, "min_ess": 0}""";
        var start = new ProcessStartInfo(
            Executable,
            ["serve", "--urls", "http://127.0.0.1:0", "--data", Temp("data"), "--device", device]
        );
        foreach (
            (string name, string value) in Machine(StandIns.Cuda)
                .Append(("GPUSEL_GPU_SECONDS", "0"))
                .Append(("LD_PRELOAD", StandIns.Wsl))
        )
            start.Environment[name] = value;
        using var server = new ServerProcess(start, key: null);
        async Task<string> DrawAsync(HttpStatusCode expected) =>
            (await ServerProcess.ExpectAsync(expected, server.PostSampleAsync(Request))).ToString();
        async Task<(HttpStatusCode, string?, int)> HealthAsync()
        {
            using HttpResponseMessage response = await server.Client.GetAsync("/healthz");
            JsonElement health = JsonDocument
                .Parse(await response.Content.ReadAsStringAsync())
                .RootElement;
            return (
                response.StatusCode,
                health.GetProperty("status").GetString(),
                Math.Sign(health.GetProperty("device_faults").GetInt32())
            );
        }

        string draws = await DrawAsync(HttpStatusCode.OK);
        Assert.That(await HealthAsync(), Is.EqualTo((HttpStatusCode.OK, "ok", 0)));

        Save("fault", "timeout");
        Assert.That(
            await DrawAsync(meanwhile),
            device == "auto" ? Is.EqualTo(draws) : Does.Contain(TimedOut)
        );
        Assert.That(await HealthAsync(), Is.EqualTo((meanwhile, status, 1)));

        // Asking after its health is enough to bring the card back.
        File.Delete(Temp("fault"));
        for (
            int poll = 0;
            poll < 600 && await HealthAsync() != (HttpStatusCode.OK, "ok", 1);
            poll++
        )
            await Task.Delay(100);
        Assert.That(await HealthAsync(), Is.EqualTo((HttpStatusCode.OK, "ok", 1)));
        Assert.That(await DrawAsync(HttpStatusCode.OK), Is.EqualTo(draws));
        Assert.That(DriverLog[^1], Is.EqualTo("launch 1024 64"));
    }
}
