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

    // Until a row is finished, its record holds x's squared length and two sums over a block of samples.
    private const int Length = Record.Weight;
    private const int SumX = Record.Scale;
    private const int SumY = Record.Prior;

    /// <summary>Fits the block that starts at a row, as far as rows have been set.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Fit(TMemory memory, int first, int record)
    {
        int size = memory.Setting(Setting.RowSize);
        int samples = memory.Setting(Setting.Samples);
        int row = memory.Setting(Setting.Rows) + (first * size);
        int end = row + (size * Math.Min(Record.Block, memory.Setting(Setting.EndRow) - first));
        RowProducts<T, TMemory>.Take(
            memory,
            row + Row.Values,
            Lane.Loading * samples,
            samples,
            record + Record.Effect
        );
        int weighted = row;
        while (weighted < end && !HasOwnWeights(memory, weighted))
            weighted += size;
        if (weighted < end)
            FitMeans(memory, row, end, record);
        Finish(memory, row, end, record);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool HasOwnWeights(TMemory memory, int row) =>
        Whole(memory.Constant(row, Row.Gaps)) == 0;

    /// <summary>
    /// In the rows that have weights of their own, takes each block's mean off the product, and
    /// adds up what the means take of x's squared length.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void FitMeans(TMemory memory, int start, int end, int records)
    {
        int size = memory.Setting(Setting.RowSize);
        int samples = memory.Setting(Setting.Samples);
        int values = start + Row.Values;
        int weights = values + samples;
        RowProducts<T, TMemory>.Take(
            memory,
            weights,
            Lane.SquaredCovariate * samples,
            samples,
            records + Length
        );
        for (int r = 0; r < Record.Block; r++)
            memory[Scratch.Lost + r] = 0f;
        for (int b = 0, from = 0; b < memory.Setting(Setting.Blocks); b++)
        {
            int count = Whole(memory.Constant(memory.Setting(Setting.BlockEnds), b)) - from;
            RowProducts<T, TMemory>.Take(
                memory,
                weights + from,
                (Lane.Covariate * samples) + from,
                count,
                records + SumX
            );
            RowProducts<T, TMemory>.Take(
                memory,
                values + from,
                (Lane.Multiplier * samples) + from,
                count,
                records + SumY
            );
            from += count;
            int inverse = Row.Values + (2 * samples) + b;
            for (
                int row = start, record = records, lost = Scratch.Lost;
                row < end;
                row += size, record += Record.Size, lost++
            )
            {
                if (!HasOwnWeights(memory, row))
                    continue;
                T mean = memory[record, SumX] * memory.Constant(row + inverse);
                memory[lost] = T.Fma(mean, memory[record, SumX], memory[lost]);
                memory[record, Record.Effect] = T.Fma(
                    -mean,
                    memory[record, SumY],
                    memory[record, Record.Effect]
                );
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Finish(TMemory memory, int row, int end, int record)
    {
        int size = memory.Setting(Setting.RowSize);
        var site = new RelabelledSite<T, TMemory>(memory);
        for (int lost = Scratch.Lost; row < end; row += size, record += Record.Size, lost++)
        {
            int kind = Whole(memory.Constant(row, Row.Kind));
            T weight = 1f;
            T scale = 1f;
            if (kind == Row.Empty)
                memory[record, Record.Effect] = 0f;
            if (kind >= 0)
            {
                T cross = memory[record, Record.Effect];
                T whole = 1f;
                T left = 1f;
                if (HasOwnWeights(memory, row))
                {
                    whole = memory[record, Length];
                    left = whole - memory[lost];
                    site.TakeOffColumns(memory, row, kind, ref left, ref cross);
                }
                else
                {
                    site.TakeOffGaps(memory, row, ref left, ref cross);
                }

                // An effect's precision is that length, so weighing by it spares the division.
                scale = T.IfLess(whole * LeastLengthLeft, left, 1f, 0f);
                if (memory.Setting(Setting.WeighsSites) > 0)
                    weight = left * scale;
                else
                    scale /= T.Max(left, RelabelKernel.LeastWeight);
                memory[record, Record.Effect] = cross * scale;
            }

            memory[record, Record.Weight] = weight;
            memory[record, Record.Scale] = scale;
            memory[record, Record.Prior] = weight * scale * memory.Constant(row, Row.Prior);
        }
    }
}
