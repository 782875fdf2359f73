using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Fits rows a block at a time, into their <see cref="Record"/>s. Whatever depends on one row alone is
/// worked out here once, and not in each window that the row enters. An effect is the product of the
/// multiplied residuals with what the nuisance leaves of the covariate x, over that part's squared length.
/// </summary>
internal static class RowBlock<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IChainMemory<T>
{
    /// <summary>
    /// With less than this share of its squared length left, a labelling compares nothing; the rest
    /// is float32's rounding.
    /// </summary>
    private const float LeastLengthLeft = 1e-5f;

    /// <summary>Fits the block that starts at a row, as far as rows have been set.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Fit(TMemory memory, int first, int record)
    {
        int size = memory.Setting(Setting.RowSize);
        int row = memory.Setting(Setting.Rows) + (first * size);
        int end = row + (size * Math.Min(Record.Block, memory.Setting(Setting.EndRow) - first));
        RowProducts<T, TMemory>.Take(memory, row, record);
        for (; row < end; row += size, record += Record.Size)
        {
            int kind = Whole(memory.Constant(row, Row.Kind));
            if (kind >= 0)
            {
                FitWeighted(memory, row, kind, record);
                continue;
            }

            if (kind == Row.Empty)
                memory[record, Record.Effect] = 0f;
            memory[record, Record.Weight] = 1f;
            memory[record, Record.Scale] = 1f;
            memory[record, Record.Prior] = memory.Constant(row, Row.Prior);
        }
    }

    /// <summary>The row's record holds its product with the loading.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void FitWeighted(TMemory memory, int row, int columns, int record)
    {
        var site = new RelabelledSite<T, TMemory>(memory);
        T cross = memory[record, Record.Effect];
        T whole = 1f;
        T lost = 0f;
        if (Whole(memory.Constant(row, Row.Gaps)) > 0)
        {
            site.TakeOffGaps(memory, row, ref lost, ref cross);
        }
        else
        {
            whole = site.TakeOffMeans(memory, row, ref lost, ref cross);
            site.TakeOffColumns(memory, row, columns, ref lost, ref cross);
        }

        // An effect's precision is the squared length left, so weighing by it spares the division.
        T left = whole - lost;
        T scale = T.IfLess(whole * LeastLengthLeft, left, 1f, 0f);
        T weight = 1f;
        if (memory.Setting(Setting.WeighsSites) > 0)
            weight = left * scale;
        else
            scale /= T.Max(left, RelabelKernel.LeastWeight);
        memory[record, Record.Effect] = cross * scale;
        memory[record, Record.Weight] = weight;
        memory[record, Record.Scale] = scale;
        memory[record, Record.Prior] = weight * scale * memory.Constant(row, Row.Prior);
    }
}
