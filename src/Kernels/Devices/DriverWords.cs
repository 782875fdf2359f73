using System.Diagnostics;
using System.Reflection;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace GpuSelective.Kernels.Devices;

/// <summary>Recovers what a driver said from what ILGPU makes of it.</summary>
internal static class DriverWords
{
    /// <summary>A compiler's log can quote a whole kernel.</summary>
    private const int MostLogLength = 600;

    /// <summary>
    /// The blocks that a multiprocessor must have room for, which allows a thread 128 registers. Left to
    /// itself, NVIDIA's compiler spills some to make room for more threads than a launch has.
    /// </summary>
    private const int ResidentBlocks = 8;

    private static readonly char[] s_blanks = [' ', '\t', '\r', '\n', '\0'];

    public static bool IsFault(Exception error) => error is AcceleratorException or CLException;

    /// <summary>OpenCL has no texts, only the names of its errors.</summary>
    public static string Of(Exception error) =>
        error.GetBaseException() is CLException openCl
            ? openCl.Error.ToString()
            : error.GetBaseException().Message;

    /// <summary>
    /// Compiles a kernel, or fails with the compiler's log. ILGPU sends that only to the
    /// process's trace listeners.
    /// </summary>
    public static Kernel Load(Accelerator accelerator, MethodInfo entry, int blockSize)
    {
        using var log = new StringWriter();
        using var listener = new TextWriterTraceListener(log);
        Trace.Listeners.Add(listener);
        try
        {
            int? blocks =
                accelerator.AcceleratorType == AcceleratorType.Cuda ? ResidentBlocks : null;
            CompiledKernel compiled = accelerator.CompileKernel(
                EntryPointDescription.FromImplicitlyGroupedKernel(entry),
                new KernelSpecialization(blockSize, blocks)
            );
            return accelerator.LoadImplicitlyGroupedKernel(compiled, blockSize);
        }
        catch (Exception error) when (IsFault(error))
        {
            string said = string.Join(
                ' ',
                log.ToString().Split(s_blanks, StringSplitOptions.RemoveEmptyEntries)
            );
            throw new DeviceUnavailableException(
                $"{Of(error)}. {said[..Math.Min(said.Length, MostLogLength)]}".TrimEnd(' ', '.'),
                error
            );
        }
        finally
        {
            Trace.Listeners.Remove(listener);
        }
    }
}
