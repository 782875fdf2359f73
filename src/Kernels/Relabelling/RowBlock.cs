using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Fits rows a block at a time, into the <see cref="Ring"/>. Whatever depends on one
/// row alone is worked out here once, and not in each window that the row enters.
/// </summary>
internal static class RowBlock<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IChainMemory<T>
{
    /// <summary>Fits the block that starts at a row, as far as rows have been set.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Fit(TMemory memory, int first)
    {
        int size = memory.Setting(Setting.RowSize);
        int mask = memory.Setting(Setting.RingMask);
        int start = memory.Setting(Setting.Rows) + (first * size);
        int count = Math.Min(Ring.Block, memory.Setting(Setting.EndRow) - first);
        bool weighs = memory.Setting(Setting.WeighsSites) > 0;
        int plain = 0;
        while (plain < count && NeedsNoProduct(memory, start + (plain * size)))
            plain++;
        if (plain < count)
            Products(memory, start, first, mask);

        var site = new RelabelledSite<T, TMemory>(memory);
        for (int r = 0, row = start; r < count; r++, row += size)
        {
            int record = (Ring.Size * (first + r)) & mask;
            int kind = Whole(memory.Constant(row, Row.Kind));
            T inverse = 1f;
            T weight = 1f;
            if (kind == Row.Empty)
                memory[record, Ring.Effect] = 0f;
            if (kind >= 0)
            {
                if (memory.Constant(row, Row.Gaps) > 0)
                    memory[record, Ring.Effect] = site.EffectWithGaps(
                        memory,
                        row,
                        memory[record, Ring.Effect],
                        out inverse
                    );
                else
                    memory[record, Ring.Effect] = site.Effect(memory, row, kind, out inverse);
                if (weighs)
                    weight = T.IfLess(
                        0f,
                        inverse,
                        (T)1f / T.Max(inverse, RelabelKernel.LeastVariance),
                        0f
                    );
            }

            memory[record, Ring.Inverse] = inverse;
            memory[record, Ring.Weight] = weight;
            memory[record, Ring.Prior] =
                weight * weight * inverse * memory.Constant(row, Row.Prior);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static bool NeedsNoProduct(TMemory memory, int row) =>
        memory.Constant(row, Row.Kind) != Row.Plain && memory.Constant(row, Row.Gaps) == 0;

    /// <summary>
    /// The effects of a block of rows, were all plain: each one's product with the lane's loading. A
    /// loading that has been fetched serves eight rows, and no sum waits for another.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Products(TMemory memory, int start, int first, int mask)
    {
        const int Step = ChainGroup.Size;
        int size = memory.Setting(Setting.RowSize);
        int lanes = RelabelledSite<T, TMemory>.LaneVector(memory, Lane.Loading);
        int values = start + Row.Values;
        int end = values + memory.Setting(Setting.Samples);
        T s0 = 0f;
        T s1 = 0f;
        T s2 = 0f;
        T s3 = 0f;
        T s4 = 0f;
        T s5 = 0f;
        T s6 = 0f;
        T s7 = 0f;
        for (; values + 4 <= end; values += 4, lanes += 4 * Step)
        {
            T a = memory.Staggered(lanes, 0);
            T b = memory.Staggered(lanes, Step);
            T c = memory.Staggered(lanes, 2 * Step);
            T d = memory.Staggered(lanes, 3 * Step);
            s0 = AddFour(memory, values, a, b, c, d, s0);
            s1 = AddFour(memory, values + size, a, b, c, d, s1);
            s2 = AddFour(memory, values + (2 * size), a, b, c, d, s2);
            s3 = AddFour(memory, values + (3 * size), a, b, c, d, s3);
            s4 = AddFour(memory, values + (4 * size), a, b, c, d, s4);
            s5 = AddFour(memory, values + (5 * size), a, b, c, d, s5);
            s6 = AddFour(memory, values + (6 * size), a, b, c, d, s6);
            s7 = AddFour(memory, values + (7 * size), a, b, c, d, s7);
        }

        int record = Ring.Size * first;
        memory[record & mask] = s0;
        memory[(record + Ring.Size) & mask] = s1;
        memory[(record + (2 * Ring.Size)) & mask] = s2;
        memory[(record + (3 * Ring.Size)) & mask] = s3;
        memory[(record + (4 * Ring.Size)) & mask] = s4;
        memory[(record + (5 * Ring.Size)) & mask] = s5;
        memory[(record + (6 * Ring.Size)) & mask] = s6;
        memory[(record + (7 * Ring.Size)) & mask] = s7;
        for (; values < end; values++, lanes += Step)
        {
            T loading = memory.Staggered(lanes, 0);
            for (int r = 0; r < Ring.Block; r++)
            {
                int slot = (record + (r * Ring.Size)) & mask;
                memory[slot] = T.Fma(loading, memory.Constant(values + (r * size)), memory[slot]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T AddFour(TMemory memory, int values, T a, T b, T c, T d, T sum)
    {
        sum = T.Fma(a, memory.Constant(values, 0), sum);
        sum = T.Fma(b, memory.Constant(values, 1), sum);
        sum = T.Fma(c, memory.Constant(values, 2), sum);
        return T.Fma(d, memory.Constant(values, 3), sum);
    }
}
