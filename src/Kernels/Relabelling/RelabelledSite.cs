using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Fits one site under each lane's labelling: the row's residuals r, each times the lane's multiplier
/// g, are regressed on its covariate x and on the nuisance columns. A permutation has g = 1 and
/// another x. A flip keeps x, and puts random signs in g.
/// </summary>
internal readonly struct RelabelledSite<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IChainMemory<T>
{
    private readonly int _samples;
    private readonly int _blocks;

    /// <summary>The slot of the first sample's <see cref="Label"/>.</summary>
    private readonly int _labels;

    /// <summary>The place of the list of where each block ends.</summary>
    private readonly int _ends;

    [MethodImpl(AggressiveInlining)]
    public RelabelledSite(TMemory memory)
    {
        _samples = memory.Setting(Setting.Samples);
        _blocks = memory.Setting(Setting.Blocks);
        _labels = Lane.Labels * _samples;
        _ends = memory.Setting(Setting.BlockEnds);
    }

    /// <summary>Allows for each block's mean, in a row with weights of its own.</summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="lost">Gains what the means take of the squared length of x.</param>
    /// <param name="cross">The product of x with the multiplied residuals, which loses their part.</param>
    /// <returns>The whole squared length.</returns>
    [MethodImpl(AggressiveInlining)]
    public T TakeOffMeans(TMemory memory, int row, ref T lost, ref T cross)
    {
        int values = row + Row.Values;
        T whole = 0f;
        for (int b = 0, at = values, label = _labels; b < _blocks; b++)
        {
            T sumX = 0f;
            T sumY = 0f;
            for (
                int end = values + Whole(memory.Constant(_ends + b));
                at < end;
                at++, label += Label.Size
            )
            {
                T weight = memory.Constant(at + _samples);
                T.AddProduct(ref whole, weight, memory.Own(label, Label.SquaredCovariate));
                T.AddProduct(ref sumX, weight, memory.Own(label, Label.Covariate));
                T.AddProduct(ref sumY, memory.Constant(at), memory.Own(label, Label.Multiplier));
            }

            T mean = sumX * memory.Constant(values + (2 * _samples) + b);
            T.AddProduct(ref lost, mean, sumX);
            T.AddProduct(ref cross, -mean, sumY);
        }

        return whole;
    }

    /// <summary>The same for its nuisance columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeOffColumns(TMemory memory, int row, int columns, ref T lost, ref T cross)
    {
        int values = row + Row.Values;
        int weights = values + _samples;
        for (int k = 0; k < columns; k++)
        {
            int column = weights + _blocks + ((k + 1) * _samples);
            T alongX = 0f;
            T alongY = 0f;
            for (int i = 0, label = _labels; i < _samples; i++, label += Label.Size)
            {
                T entry = memory.Constant(column + i);
                T.AddProduct(
                    ref alongX,
                    entry * memory.Constant(weights + i),
                    memory.Own(label, Label.Covariate)
                );
                T.AddProduct(
                    ref alongY,
                    entry * memory.Constant(values + i),
                    memory.Own(label, Label.Multiplier)
                );
            }

            T.AddProduct(ref lost, alongX, alongX);
            T.AddProduct(ref cross, -alongX, alongY);
        }
    }

    /// <summary>
    /// The same for the missing samples and the mean, in a row that only lacks some samples. Over all
    /// samples x has length 1 and, if centred, a sum of 0, so only the missing ones' terms are needed.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeOffGaps(TMemory memory, int row, ref T lost, ref T cross)
    {
        T sumX = 0f;
        int end = row + memory.Setting(Setting.RowSize);
        for (int gap = end - Whole(memory.Constant(row, Row.Gaps)); gap < end; gap++)
        {
            int sample = Whole(memory.Constant(gap));
            int label = _labels + (sample * Label.Size);
            T lacking = memory.Constant(memory.Setting(Setting.PlainWeights), sample);
            T.AddProduct(ref sumX, -lacking, memory.Own(label, Label.Covariate));
            T.AddProduct(ref lost, lacking, memory.Own(label, Label.SquaredCovariate));
        }

        int values = row + Row.Values;
        T mean = sumX * memory.Constant(values + (2 * _samples));
        T.AddProduct(ref lost, mean, sumX);

        // The residuals themselves add up to zero.
        if (memory.Setting(Setting.Multiplies) > 0)
            T.AddProduct(ref cross, -mean, MultipliedSum(memory, values));
    }

    /// <summary>Writes each sample's weighted residual, on the scale of the row's weighted effect.</summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="record">The slot of its <see cref="Record"/>.</param>
    /// <param name="slot">Where the residuals start.</param>
    [MethodImpl(AggressiveInlining)]
    public void Residuals(TMemory memory, int row, int record, int slot)
    {
        int values = row + Row.Values;
        int weights = values + _samples;
        int columns = Whole(memory.Constant(row, Row.Kind));
        if (columns == Row.Plain)
        {
            weights = memory.Setting(Setting.PlainWeights);
            columns = memory.Setting(Setting.PlainColumns);
        }

        T against =
            -memory[record, Record.Effect]
            / T.Max(memory[record, Record.Weight], RelabelKernel.LeastWeight);
        T scale = memory[record, Record.Scale];
        int i = 0;
        int label = _labels;
        for (int b = 0; b < _blocks; b++)
        {
            int end = Whole(memory.Constant(_ends, b));
            T sum = 0f;
            for (int j = i; j < end; j++, label += Label.Size)
            {
                T residual = T.Fma(
                    against * memory.Constant(weights + j),
                    memory.Own(label, Label.Covariate),
                    memory.Constant(values + j) * memory.Own(label, Label.Multiplier)
                );
                memory[slot + j] = residual;
                sum += residual;
            }

            T mean = -sum * memory.Constant(weights + _samples, b);
            for (; i < end; i++)
                memory[slot + i] =
                    scale * T.Fma(mean, memory.Constant(weights + i), memory[slot + i]);
        }

        for (int k = 0; k < columns; k++)
        {
            int column = weights + _blocks + ((k + 1) * _samples);
            T along = 0f;
            for (i = 0; i < _samples; i++)
                T.AddProduct(ref along, memory.Constant(column + i), memory[slot + i]);
            for (i = 0; i < _samples; i++)
                memory[slot + i] = T.Fma(
                    -along,
                    memory.Constant(column + i) * memory.Constant(weights + i),
                    memory[slot + i]
                );
        }
    }

    /// <summary>In four running sums, so that no addition waits for the one before.</summary>
    [MethodImpl(AggressiveInlining)]
    private T MultipliedSum(TMemory memory, int values)
    {
        T first = 0f;
        T second = 0f;
        T third = 0f;
        T fourth = 0f;
        int slot = _labels + Label.Multiplier;
        int end = values + _samples;
        for (; values + 4 <= end; values += 4, slot += 4 * Label.Size)
        {
            T.AddProduct(ref first, memory.Constant(values, 0), memory.Own(slot, 0));
            T.AddProduct(ref second, memory.Constant(values, 1), memory.Own(slot, Label.Size));
            T.AddProduct(ref third, memory.Constant(values, 2), memory.Own(slot, 2 * Label.Size));
            T.AddProduct(ref fourth, memory.Constant(values, 3), memory.Own(slot, 3 * Label.Size));
        }

        for (; values < end; values++, slot += Label.Size)
            T.AddProduct(ref first, memory.Constant(values), memory.Own(slot, 0));
        return first + second + (third + fourth);
    }
}
