using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace GpuSelective.Kernels.Devices;

/// <summary>Finds the drivers' libraries, without the second that an ILGPU context takes.</summary>
internal static unsafe class Drivers
{
    // Only development packages have the names without a version, which are those that ILGPU imports.
    // WSL keeps its driver in a folder that the loader need not search.
    private static readonly string[] s_cuda = OperatingSystem.IsWindows()
        ? ["nvcuda.dll"]
        : ["libcuda.so", "/usr/lib/wsl/lib/libcuda.so.1", "libcuda.so.1"];

    private static readonly string[] s_openCl = OperatingSystem.IsWindows()
        ? ["OpenCL.dll"]
        : ["libOpenCL.so", "libOpenCL.so.1"];

    /// <summary>Not a DllImportResolver: an assembly can have only one, and the program may have set it.</summary>
    static Drivers() =>
        AssemblyLoadContext.GetLoadContext(typeof(Drivers).Assembly)!.ResolvingUnmanagedDll +=
            Resolve;

    /// <summary>The back ends that may have a GPU.</summary>
    public static IEnumerable<DeviceKind> WithGpu()
    {
        if (Load(s_cuda) != 0)
            yield return DeviceKind.Cuda;

        // Many machines have a loader only for a processor's OpenCL, so Linux must show a GPU node too.
        bool node =
            OperatingSystem.IsWindows()
            || (
                Directory.Exists("/dev/dri")
                && Directory.EnumerateFiles("/dev/dri", "renderD*").Any()
            );
        if (node && Load(s_openCl) != 0)
            yield return DeviceKind.OpenCl;
    }

    /// <summary>ILGPU takes a missing driver, or one that does not start, for one without cards.</summary>
    public static void Require(DeviceKind kind)
    {
        if (kind == DeviceKind.Cuda)
            StartCuda();
        else if (kind == DeviceKind.OpenCl && Load(s_openCl) == 0)
            throw new DeviceUnavailableException($"no OpenCL loader is installed ({s_openCl[^1]})");
    }

    private static void StartCuda()
    {
        nint library = Load(s_cuda);
        if (library == 0)
            throw new DeviceUnavailableException($"no NVIDIA driver is installed ({s_cuda[^1]})");

        var start = (delegate* unmanaged<uint, int>)NativeLibrary.GetExport(library, "cuInit");
        int status = start(0);
        if (status == 0)
            return;

        var explain = (delegate* unmanaged<int, nint*, int>)
            NativeLibrary.GetExport(library, "cuGetErrorString");
        nint words = 0;
        explain(status, &words);
        throw new DeviceUnavailableException(
            $"the NVIDIA driver does not start: {Marshal.PtrToStringUTF8(words)} (error {status})"
        );
    }

    private static nint Resolve(Assembly importer, string name) =>
        (importer.GetName().Name, name) switch
        {
            ("ILGPU", "cuda") => Load(s_cuda),
            ("ILGPU", "OpenCL") => Load(s_openCl),
            _ => 0,
        };

    private static nint Load(string[] names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
                return library;
        }

        return 0;
    }
}
