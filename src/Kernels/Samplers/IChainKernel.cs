using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>A kernel, written once for any lane and any memory.</summary>
internal interface IChainKernel
{
    static abstract void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>;
}
