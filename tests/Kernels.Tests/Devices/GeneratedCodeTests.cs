using System.Diagnostics;
using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Tests.Devices;

internal sealed class GeneratedCodeTests
{
    [TestCaseSource(typeof(GeneratedCode), nameof(GeneratedCode.Kernels))]
    public void PtxIsSelfContainedFloat32(Type kernel)
    {
        string ptx = GeneratedCode.Ptx(kernel);
        Assert.That(
            ptx,
            Does.Contain(".entry")
                .And.Contain("fma.rn.f32")
                .And.Not.Contain(".extern")
                .And.Not.Contain(".f64")
                .And.Not.Contain(".local")
                .And.Not.Contain("call")
        );
    }

    /// <summary>Turing, both kinds of Ampere, Ada, Hopper and both kinds of Blackwell.</summary>
    [Test]
    [Category("Slow")]
    public void PtxAssemblesWithoutSpills(
        [ValueSource(typeof(GeneratedCode), nameof(GeneratedCode.Kernels))] Type kernel,
        [Values(75, 80, 86, 89, 90, 100, 120)] int capability
    )
    {
        var start = new ProcessStartInfo(Checkout.Program("ptxas", "ptxas.exe"))
        {
            RedirectStandardError = true,
        };
        string source = Path.GetTempFileName();
        File.WriteAllText(source, GeneratedCode.Ptx(kernel, capability));
        Assert.That(
            File.ReadAllText(source),
            Does.Contain(".maxntid 64").And.Contain(".minnctapersm")
        );
        foreach (
            string argument in (string[])
                [
                    "--gpu-name",
                    $"sm_{capability}",
                    "--verbose",
                    "--output-file",
                    $"{source}.cubin",
                    source,
                ]
        )
            start.ArgumentList.Add(argument);

        using Process ptxas = Process.Start(start)!;
        string report = ptxas.StandardError.ReadToEnd();
        ptxas.WaitForExit();
        File.Delete(source);
        File.Delete($"{source}.cubin");
        TestContext.Out.WriteLine(report);
        Assert.That(ptxas.ExitCode, Is.Zero, report);
        Assert.That(
            report,
            Does.Contain("spill stores").And.Not.Match(@"\b[1-9]\d* bytes (spill|stack frame)")
        );
    }

    [TestCaseSource(typeof(GeneratedCode), nameof(GeneratedCode.Kernels))]
    public void AKernelThatComputesNothingFailsItsKnownAnswerTest(Type kernel) =>
        Assert.That(
            () => KnownAnswerTest.Run(kernel, new IdleBackend()),
            Throws.TypeOf<DeviceUnavailableException>()
        );

    [TestCaseSource(typeof(GeneratedCode), nameof(GeneratedCode.Kernels))]
    public void OpenClNeedsNoFloat64(Type kernel)
    {
        string source = GeneratedCode.OpenCl(kernel).Source;
        Assert.That(source, Does.Contain("kernel void").And.Contain("fma"));
        Assert.That(
            source.Split('\n').Where(line => line.Contains("double", StringComparison.Ordinal)),
            Is.Empty
        );
    }

    /// <summary>The outputs stay zero, as on a device that loses its work.</summary>
    private sealed class IdleBackend : IBackend
    {
        public void Run<TKernel>(
            IReadOnlyList<ChainGroup> groups,
            ParallelOptions parallel,
            WorkLedger? ledger = null
        )
            where TKernel : struct, IChainKernel
        {
            // Nothing is run.
        }
    }
}
