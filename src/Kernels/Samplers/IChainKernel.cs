using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>A kernel, written once for any lane and any memory.</summary>
internal interface IChainKernel
{
    /// <summary>Whether it runs faster on a <see cref="LanePair"/> than on its halves in turn.</summary>
    static virtual bool GainsByPairs => false;

    static abstract void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>;
}
