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

    /// <summary>The place of the list of where each block ends.</summary>
    private readonly int _ends;

    [MethodImpl(AggressiveInlining)]
    public RelabelledSite(TMemory memory)
    {
        _samples = memory.Setting(Setting.Samples);
        _blocks = memory.Setting(Setting.Blocks);
        _ends = memory.Setting(Setting.BlockEnds);
    }

    /// <summary>
    /// What a weighted row's nuisance columns take from the squared length of x, and from its product
    /// with the multiplied residuals.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeOffColumns(TMemory memory, int row, int columns, ref T left, ref T cross)
    {
        int values = row + Row.Values;
        int weights = values + _samples;
        for (int k = 0; k < columns; k++)
        {
            int column = weights + _blocks + ((k + 1) * _samples);
            T alongX = 0f;
            T alongY = 0f;
            for (int i = 0; i < _samples; i++)
            {
                T entry = memory.Constant(column + i);
                T.AddProduct(
                    ref alongX,
                    entry * memory.Constant(weights + i),
                    Own(memory, Lane.Covariate, i)
                );
                T.AddProduct(
                    ref alongY,
                    entry * memory.Constant(values + i),
                    Own(memory, Lane.Multiplier, i)
                );
            }

            T.AddProduct(ref left, -alongX, alongX);
            T.AddProduct(ref cross, -alongX, alongY);
        }
    }

    /// <summary>
    /// The same for the missing samples and the mean, in a row that only lacks some samples. Over all
    /// samples x has length 1 and, if centred, a sum of 0, so only the missing ones' terms are needed.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeOffGaps(TMemory memory, int row, ref T left, ref T cross)
    {
        T sumX = 0f;
        int end = row + memory.Setting(Setting.RowSize);
        for (int gap = end - Whole(memory.Constant(row, Row.Gaps)); gap < end; gap++)
        {
            int sample = Whole(memory.Constant(gap));
            T lacking = -memory.Constant(memory.Setting(Setting.PlainWeights), sample);
            T.AddProduct(ref sumX, lacking, Own(memory, Lane.Covariate, sample));
            T.AddProduct(ref left, lacking, Own(memory, Lane.SquaredCovariate, sample));
        }

        int values = row + Row.Values;
        T mean = sumX * memory.Constant(values + (2 * _samples));
        T.AddProduct(ref left, -mean, sumX);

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
        for (int b = 0; b < _blocks; b++)
        {
            int end = Whole(memory.Constant(_ends, b));
            T sum = 0f;
            for (int j = i; j < end; j++)
            {
                T residual = T.Fma(
                    against * memory.Constant(weights, j),
                    Own(memory, Lane.Covariate, j),
                    memory.Constant(values, j) * Own(memory, Lane.Multiplier, j)
                );
                memory[slot, j] = residual;
                sum += residual;
            }

            T mean = -sum * memory.Constant(weights + _samples, b);
            for (; i < end; i++)
                memory[slot, i] = scale * T.Fma(mean, memory.Constant(weights, i), memory[slot, i]);
        }

        for (int k = 0; k < columns; k++)
        {
            int column = weights + _blocks + ((k + 1) * _samples);
            T along = 0f;
            for (i = 0; i < _samples; i++)
                T.AddProduct(ref along, memory.Constant(column, i), memory[slot, i]);
            for (i = 0; i < _samples; i++)
                memory[slot, i] = T.Fma(
                    -along,
                    memory.Constant(column, i) * memory.Constant(weights, i),
                    memory[slot, i]
                );
        }
    }

    /// <summary>A sample's entry in one of the vectors of <see cref="Lane"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Own(TMemory memory, int vector, int sample) => memory.Own(vector * _samples, sample);

    /// <summary>In four running sums, so that no addition waits for the one before.</summary>
    [MethodImpl(AggressiveInlining)]
    private T MultipliedSum(TMemory memory, int values)
    {
        T first = 0f;
        T second = 0f;
        T third = 0f;
        T fourth = 0f;
        int slot = Lane.Multiplier * _samples;
        int end = values + _samples;
        for (; values + 4 <= end; values += 4, slot += 4)
        {
            T.AddProduct(ref first, memory.Constant(values, 0), memory.Own(slot, 0));
            T.AddProduct(ref second, memory.Constant(values, 1), memory.Own(slot, 1));
            T.AddProduct(ref third, memory.Constant(values, 2), memory.Own(slot, 2));
            T.AddProduct(ref fourth, memory.Constant(values, 3), memory.Own(slot, 3));
        }

        for (; values < end; values++, slot++)
            T.AddProduct(ref first, memory.Constant(values), memory.Own(slot, 0));
        return first + second + (third + fourth);
    }
}
