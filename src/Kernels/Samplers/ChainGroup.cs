using GpuSelective.Kernels.Random;

namespace GpuSelective.Kernels.Samplers;

/// <summary>Up to 32 chains of one problem: a warp on a GPU, or a few vectors on the CPU.</summary>
internal sealed class ChainGroup
{
    public const int Size = 32;

    public required int[] Settings { get; init; }

    /// <summary>Groups of one problem share this array, and it is uploaded once.</summary>
    public required float[] Constants { get; init; }

    /// <summary>
    /// The constants in which each chain has values of its own, laid out as the state is. They must not
    /// change after the first launch.
    /// </summary>
    public (int Start, int Slots) Own { get; init; }

    /// <summary>Slot s of chain c is at s × 32 + c.</summary>
    public required float[] State { get; init; }

    public required int ScratchSlots { get; init; }

    /// <summary>
    /// Roughly the arithmetic operations of one chain in one step, by which launches are kept short.
    /// </summary>
    public required double Cost { get; init; }

    /// <summary>
    /// A back end may spread these over several launches, and keeps the working storage between them.
    /// </summary>
    public int Steps { get; init; } = 1;

    public double Operations => Cost * Steps * Chains;

    public StreamKey Key { get; init; }

    public int FirstChain { get; init; }

    /// <summary>The chains whose results will be read. A back end may run the others or not.</summary>
    public int Chains { get; init; } = Size;

    public Span<float> Slot(int slot) => State.AsSpan(slot * Size, Size);
}
