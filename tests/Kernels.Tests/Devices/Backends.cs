using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Tests.Devices;

internal static class Backends
{
    public static readonly string[] Names =
    [
        "vector512",
        "vector256",
        "vector128",
        "ilgpu-cpu",
        "cuda",
        "opencl",
    ];

    private static readonly ConcurrentDictionary<string, ComputeDevice> s_devices = [];

    /// <summary>The stand-ins answer ILGPU's imports even on a machine with a real driver.</summary>
    static Backends() =>
        NativeLibrary.SetDllImportResolver(typeof(ILGPU.Context).Assembly, (name, _, _) =>
            name switch
            {
                "cuda" => NativeLibrary.Load(StandIns.Cuda),
                "OpenCL" => NativeLibrary.Load(StandIns.OpenCl),
                _ => 0,
            }
        );

    public static nint LoadCuda() => NativeLibrary.Load(StandIns.Cuda);

    public static IBackend Get(string name) => s_devices.GetOrAdd(name, Open).Backend;

    public static ChainGroup[] Run<TKernel>(
        this ChainGroup[] groups,
        IBackend? backend = null,
        int threads = 2
    )
        where TKernel : struct, IChainKernel
    {
        (backend ?? ComputeDevice.Cpu.Backend).Run<TKernel>(
            groups,
            new ParallelOptions { MaxDegreeOfParallelism = threads }
        );
        return groups;
    }

    private static ComputeDevice Open(string name)
    {
        if (name.StartsWith("vector", StringComparison.Ordinal))
            return new ComputeDevice(
                new VectorBackend(int.Parse(name.AsSpan("vector".Length), provider: null))
            );
        if (name == "ilgpu-cpu")
            return ComputeDevice.Open(DeviceKind.IlgpuCpu);

        NativeLibrary.Load(name == "cuda" ? StandIns.Cuda : StandIns.OpenCl);
        return ComputeDevice.Open(Enum.Parse<DeviceKind>(name, ignoreCase: true));
    }
}
