using System.Runtime.CompilerServices;

namespace GpuSelective;

/// <summary>
/// Takes the place of <see cref="MethodImplOptions"/> where the tool is compiled ahead of time.
/// </summary>
internal static class PrecompiledOptions
{
    /// <summary>
    /// In a plain build this keeps a hot method from starting unoptimised. But the runtime then compiles
    /// it in every run, and a precompiled one is optimised already.
    /// </summary>
    public const MethodImplOptions AggressiveOptimization = default;

    public const MethodImplOptions AggressiveInlining = MethodImplOptions.AggressiveInlining;

    public const MethodImplOptions NoInlining = MethodImplOptions.NoInlining;
}
