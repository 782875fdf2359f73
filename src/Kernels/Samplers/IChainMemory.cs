using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>What the chains of one lane can see of their <see cref="ChainGroup"/>.</summary>
internal interface IChainMemory<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>The first of the group's steps that this launch takes.</summary>
    int FirstStep { get; }

    int EndStep { get; }

    /// <summary>Working storage of each chain, undefined before its first step.</summary>
    T this[int slot] { get; set; }

    /// <summary>The slot at their sum. With a literal offset, neighbours share one address calculation.</summary>
    T this[int slot, int offset] { get; set; }

    int Setting(int index);

    float Constant(int index);

    /// <summary>
    /// The one at their sum. With a literal offset, neighbouring constants share one address calculation.
    /// </summary>
    float Constant(int index, int offset);

    /// <summary>The constant at <paramref name="index"/> plus the chain's place in its group.</summary>
    T Staggered(int index);

    /// <summary>The slot at their sum, of the chain's <see cref="ChainGroup.Own"/> constants.</summary>
    T Own(int slot, int offset);

    /// <summary>
    /// Reads the chain's state, which the host sets before a launch and reads after it.
    /// </summary>
    T Load(int slot);

    void Store(int slot, T value);

    /// <summary>
    /// Copies the first slots of each chain's working storage to its state, starting at a slot of the
    /// chain's own. A chain whose slot is negative copies nothing.
    /// </summary>
    void Emit(T slots, int count);

    /// <summary>Four uniforms of the chain's own stream.</summary>
    void Uniforms(int step, int block, out T u0, out T u1, out T u2, out T u3);

    /// <summary>Four uniforms that every chain of the problem shares.</summary>
    void CommonUniforms(int step, int block, out T u0, out T u1, out T u2, out T u3);
}
