using System.Diagnostics;

namespace GpuSelective.Tests;

/// <summary>The drivers of tests/stand-ins, built at first use. Each skips the test if it cannot be.</summary>
internal static class StandIns
{
    private static readonly string s_sources = Checkout.PathOf("tests/stand-ins");

    /// <summary>Translated kernels, which every test project shares.</summary>
    private static readonly string s_cache = Checkout.PathOf("artifacts/stand-ins");

    private static readonly Lazy<string> s_cuda = new(() =>
        Build(
            "cuda.c",
            "libcuda.so.1",
            "-Wl,-soname,libcuda.so.1",
            $"-DTRANSLATOR=\"{s_sources}/ptx.py\"",
            $"-DCACHE=\"{s_cache}\""
        )
    );

    private static readonly Lazy<string> s_openCl = new(() =>
        Build("opencl.c", "libOpenCL.so", "-Wl,--no-as-needed", "-l:libOpenCL.so.1")
    );

    private static readonly Lazy<string> s_wsl = new(() => Build("wsl.c", "libwsl.so"));

    /// <summary>The library's path. As on a machine without development packages, it has only this name.</summary>
    public static string Cuda => s_cuda.Value;

    public static string Wsl => s_wsl.Value;

    public static string OpenCl
    {
        get
        {
            string vendors = Environment.GetEnvironmentVariable("OCL_ICD_VENDORS")
                ?? "/etc/OpenCL/vendors";
            if (!File.Exists(Path.Combine(vendors, "pocl.icd")))
                Assert.Ignore("PoCL is not installed (Debian: pocl-opencl-icd).");
            return s_openCl.Value;
        }
    }

    private static string Build(string source, string name, params string[] flags)
    {
        if (!OperatingSystem.IsLinux())
            Assert.Ignore("The stand-in drivers are for Linux.");
        Checkout.Program("python3");

        // A folder of its own, so that a process can be given one driver without the other.
        string folder = Path.Combine(
            AppContext.BaseDirectory,
            $"stand-in-{Path.GetFileNameWithoutExtension(source)}"
        );
        Directory.CreateDirectory(folder);
        Directory.CreateDirectory(s_cache);
        string library = Path.Combine(folder, name);
        using Process gcc = Process.Start(
            Checkout.Program("gcc"),
            [
                "-O1",
                "-Wall",
                "-shared",
                "-fPIC",
                Path.Combine(s_sources, source),
                "-o",
                library,
                .. flags,
            ]
        );
        gcc.WaitForExit();
        Assert.That(gcc.ExitCode, Is.Zero, $"gcc {source}");
        return library;
    }
}
