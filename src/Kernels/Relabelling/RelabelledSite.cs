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
    /// <summary>
    /// With less than this share of its squared length left, a labelling compares nothing; the rest
    /// is float32's rounding.
    /// </summary>
    private const float LeastLengthLeft = 1e-5f;

    private readonly int _samples;
    private readonly int _blocks;
    private readonly int _labels;

    /// <summary>The place of the list of where each block ends.</summary>
    private readonly int _ends;

    [MethodImpl(AggressiveInlining)]
    public RelabelledSite(TMemory memory)
    {
        _samples = memory.Setting(Setting.Samples);
        _blocks = memory.Setting(Setting.Blocks);
        _labels = LaneVector(memory, Lane.Labels);
        _ends =
            Shared.Lists + memory.Setting(Setting.CutCount) + memory.Setting(Setting.LengthCount);
    }

    /// <summary>The effect at a site whose row has weights of its own.</summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="columns">Its nuisance columns.</param>
    /// <param name="inverse">
    /// One over the squared length of what the nuisance columns leave of x, or zero if nothing is.
    /// </param>
    [MethodImpl(AggressiveInlining)]
    public T Effect(TMemory memory, int row, int columns, out T inverse)
    {
        int values = row + Row.Values;
        int roots = values + _samples;
        T whole = 0f;
        T lost = 0f;
        T cross = 0f;
        int at = values;
        int label = _labels;
        for (int b = 0; b < _blocks; b++)
        {
            T sumX = 0f;
            T sumY = 0f;
            for (int end = values + Whole(memory.Constant(_ends + b)); at < end; at++)
            {
                T root = memory.Constant(at + _samples);
                T x = memory.Staggered(label, 0) * root;
                T y = memory.Staggered(label, Lane.Multiplier) * memory.Constant(at);
                sumX = T.Fma(x, root, sumX);
                sumY = T.Fma(y, root, sumY);
                whole = T.Fma(x, x, whole);
                cross = T.Fma(x, y, cross);
                label += Lane.LabelSize;
            }

            T mean = sumX * memory.Constant(roots + _samples + b);
            lost = T.Fma(mean, sumX, lost);
            cross = T.Fma(-mean, sumY, cross);
        }

        for (int k = 0; k < columns; k++)
        {
            int column = roots + _blocks + ((k + 1) * _samples);
            T alongX = 0f;
            T alongY = 0f;
            label = _labels;
            for (int i = 0; i < _samples; i++, label += Lane.LabelSize)
            {
                float entry = memory.Constant(column + i);
                alongX = T.Fma(
                    memory.Staggered(label, 0),
                    entry * memory.Constant(roots + i),
                    alongX
                );
                alongY = T.Fma(
                    memory.Staggered(label, Lane.Multiplier),
                    entry * memory.Constant(values + i),
                    alongY
                );
            }

            lost = T.Fma(alongX, alongX, lost);
            cross = T.Fma(-alongX, alongY, cross);
        }

        T left = whole - lost;
        inverse = T.IfLess(whole * LeastLengthLeft, left, (T)1f / T.Max(left, 1e-30f), 0f);
        return cross * inverse;
    }

    /// <summary>
    /// The same for a row that only lacks some samples. Over all samples x has length 1 and, if centred, a
    /// sum of 0, so only the missing ones' terms need be taken off.
    /// </summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="cross">The row's product with the loading.</param>
    /// <param name="inverse">As for <see cref="Effect"/>.</param>
    [MethodImpl(AggressiveInlining)]
    public T EffectWithGaps(TMemory memory, int row, T cross, out T inverse)
    {
        T whole = 1f;
        T sumX = 0f;
        int end = row + memory.Setting(Setting.RowSize);
        for (int gap = end - Whole(memory.Constant(row, Row.Gaps)); gap < end; gap++)
        {
            int sample = Whole(memory.Constant(gap));
            T root = memory.Constant(_ends + _blocks + sample);
            T x = memory.Staggered(_labels + (sample * Lane.LabelSize), 0) * root;
            whole = T.Fma(-x, x, whole);
            sumX = T.Fma(-x, root, sumX);
        }

        int values = row + Row.Values;
        T mean = sumX * memory.Constant(values + (2 * _samples));
        T left = T.Fma(-mean, sumX, whole);
        inverse = T.IfLess(LeastLengthLeft, left, (T)1f / T.Max(left, 1e-30f), 0f);
        return T.Fma(-mean, Dot(memory, LaneVector(memory, Lane.Level), values, _samples), cross)
            * inverse;
    }

    /// <summary>Writes each sample's weighted residual, on the scale of the row's weighted effect.</summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="record">Its slot in the <see cref="Ring"/>.</param>
    /// <param name="slot">Where the residuals start.</param>
    [MethodImpl(AggressiveInlining)]
    public void Residuals(TMemory memory, int row, int record, int slot)
    {
        int values = row + Row.Values;
        int roots = values + _samples;
        int columns = Whole(memory.Constant(row, Row.Kind));
        if (columns == Row.Plain)
        {
            roots = _ends + _blocks;
            columns = memory.Setting(Setting.PlainColumns);
        }

        T against = -memory[record, Ring.Effect];
        T scale = memory[record, Ring.Inverse] * memory[record, Ring.Weight];
        int i = 0;
        int label = _labels;
        for (int b = 0; b < _blocks; b++)
        {
            int start = i;
            int end = Whole(memory.Constant(_ends + b));
            T sum = 0f;
            for (; i < end; i++, label += Lane.LabelSize)
            {
                T root = memory.Constant(roots + i);
                T y = memory.Staggered(label, Lane.Multiplier) * memory.Constant(values + i);
                T residual = T.Fma(against, memory.Staggered(label, 0) * root, y);
                memory[slot + i] = residual;
                sum = T.Fma(residual, root, sum);
            }

            // Without columns, this pass is the last.
            T mean = -sum * memory.Constant(roots + _samples + b);
            for (int j = start; j < end; j++)
            {
                T root = memory.Constant(roots + j);
                T centred = T.Fma(mean, root, memory[slot + j]);
                if (columns <= 0)
                    centred *= scale * root;
                memory[slot + j] = centred;
            }
        }

        for (int k = 0; k < columns; k++)
        {
            int column = roots + _blocks + ((k + 1) * _samples);
            T along = 0f;
            for (i = 0; i < _samples; i++)
                along = T.Fma(memory[slot + i], memory.Constant(column + i), along);
            for (i = 0; i < _samples; i++)
                memory[slot + i] = T.Fma(-along, memory.Constant(column + i), memory[slot + i]);
        }

        for (i = 0; columns > 0 && i < _samples; i++)
            memory[slot + i] *= scale * memory.Constant(roots + i);
    }

    /// <summary>The place of one of the vectors in <see cref="Lane"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int LaneVector(TMemory memory, int vector) =>
        memory.Setting(Setting.Lanes)
        + (vector * memory.Setting(Setting.Samples) * ChainGroup.Size);

    /// <summary>Σ x v, in four running sums so that no addition waits for the one before.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Dot(TMemory memory, int lanes, int values, int count)
    {
        const int Step = ChainGroup.Size;
        T first = 0f;
        T second = 0f;
        T third = 0f;
        T fourth = 0f;
        int end = values + count;
        for (; values + 4 <= end; values += 4, lanes += 4 * Step)
        {
            first = T.Fma(memory.Staggered(lanes, 0), memory.Constant(values, 0), first);
            second = T.Fma(memory.Staggered(lanes, Step), memory.Constant(values, 1), second);
            third = T.Fma(memory.Staggered(lanes, 2 * Step), memory.Constant(values, 2), third);
            fourth = T.Fma(memory.Staggered(lanes, 3 * Step), memory.Constant(values, 3), fourth);
        }

        for (; values < end; values++, lanes += Step)
            first = T.Fma(memory.Staggered(lanes), memory.Constant(values), first);
        return first + second + (third + fourth);
    }
}
