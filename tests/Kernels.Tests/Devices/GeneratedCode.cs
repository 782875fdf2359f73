using System.Runtime.InteropServices;
using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Samplers;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace GpuSelective.Kernels.Tests.Devices;

/// <summary>The code that ILGPU hands to a GPU's driver.</summary>
internal static class GeneratedCode
{
    private delegate void Capture(int capability, int driver, string path);

    /// <summary>Found by reflection, so that a new kernel cannot miss these tests.</summary>
    public static IEnumerable<Type> Kernels =>
        typeof(IChainKernel)
            .Assembly.GetTypes()
            .Where(type => type.IsValueType && type.IsAssignableTo(typeof(IChainKernel)));

    /// <summary>What the CUDA driver is given for a card, when the product launches this kernel.</summary>
    /// <param name="kernel">The kernel.</param>
    /// <param name="capability">The card's, such as 86 for 8.6.</param>
    /// <param name="driver">The driver's version, such as 12090 for 12.9.</param>
    public static string Ptx(Type kernel, int capability = 86, int driver = 12090)
    {
        var idle = new ChainGroup
        {
            Settings = [],
            Constants = [],
            State = [],
            ScratchSlots = 0,
            Cost = 1,
        };
        string? ptx = null;
        Exception? failure = null;
        string path = Path.GetTempFileName();
        nint library = Backends.LoadCuda();

        // The stand-in's card belongs to a thread.
        var thread = new Thread(() =>
        {
            try
            {
                Marshal.GetDelegateForFunctionPointer<Capture>(
                    NativeLibrary.GetExport(library, "stand_in_capture")
                )(capability, driver, path);
                using IDriver card = IlgpuDriver.Open(new CardChoice(DeviceKind.Cuda));
                typeof(IDriver)
                    .GetMethod(nameof(IDriver.Run))!
                    .MakeGenericMethod(kernel)
                    .Invoke(card, [new PackedLaunch([idle]), CancellationToken.None]);
            }
            catch (Exception error)
            {
                failure = error;
            }

            ptx = File.ReadAllText(path);
            File.Delete(path);
        });
        thread.Start();
        thread.Join();
        Assert.That(ptx, Is.Not.Empty, failure?.ToString());
        return ptx!;
    }

    public static CLCompiledKernel OpenCl(Type kernel)
    {
        using Context context = DeviceEntry.CreateContext(_ => { });
        using var backend = new CLBackend(
            context,
            new CLCapabilityContext(false, false, true, false, false),
            CLDeviceVendor.Other,
            CLCVersion.CL20
        );
        return (CLCompiledKernel)Compile(backend, kernel);
    }

    private static CompiledKernel Compile(Backend backend, Type kernel) =>
        backend.Compile(
            EntryPointDescription.FromImplicitlyGroupedKernel(
                typeof(DeviceEntry).GetMethod(nameof(DeviceEntry.Launch))!.MakeGenericMethod(kernel)
            ),
            KernelSpecialization.Empty
        );
}
