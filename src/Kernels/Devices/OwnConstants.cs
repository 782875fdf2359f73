using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Devices;

/// <summary>
/// A processor's copy of a group's <see cref="ChainGroup.Own"/> constants, with each vector's slots
/// adjacent and aligned. In a card's order a vector uses a quarter of every second cache line, and
/// a few hundred slots then overflow the first cache.
/// </summary>
internal sealed unsafe class OwnConstants(ChainGroup group)
{
    private const int LineFloats = 16;

    private static readonly ConditionalWeakTable<ChainGroup, OwnConstants> s_copies = [];

    private (int Width, int Start) _arranged;

    public float[] Room { get; } = new float[(group.Own.Slots * ChainGroup.Size) + LineFloats];

    /// <summary>The copy that lasts as long as the group, or null if the group needs none.</summary>
    public static OwnConstants? Of(ChainGroup group) =>
        group.Own.Slots == 0 ? null : s_copies.GetValue(group, key => new OwnConstants(key));

    /// <summary>Copies only if the width has changed, or the collector has moved the room off its alignment.</summary>
    /// <param name="room">The pinned <see cref="Room"/>.</param>
    /// <param name="width">The chains in a vector.</param>
    /// <returns>The first slot of the first vector.</returns>
    [MethodImpl(AggressiveOptimization)]
    public float* Arrange(float* room, int width)
    {
        int start = (int)(-(nint)room / sizeof(float) & (LineFloats - 1));
        (int first, int slots) = group.Own;
        for (int lane = 0; _arranged != (width, start) && lane < ChainGroup.Size; lane += width)
        {
            for (int slot = 0; slot < slots; slot++)
                Array.Copy(
                    group.Constants,
                    first + (slot * ChainGroup.Size) + lane,
                    Room,
                    start + (lane * slots) + (slot * width),
                    width
                );
        }

        _arranged = (width, start);
        return room + start;
    }
}
