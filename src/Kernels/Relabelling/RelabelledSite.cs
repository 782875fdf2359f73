using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Fits one site under each lane's labelling: the row's residuals r, each times the lane's multiplier
/// g, are regressed on its covariate x and on the nuisance columns. A permutation has g = 1 and
/// another x. A flip keeps x, and puts random signs in g.
/// </summary>
internal static class RelabelledSite<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IChainMemory<T>
{
    /// <summary>
    /// With less than this share of its squared length left, a labelling compares nothing; the rest
    /// is float32's rounding.
    /// </summary>
    private const float LeastLengthLeft = 1e-5f;

    /// <summary>The effect at a site whose row is not plain.</summary>
    /// <param name="memory">The group.</param>
    /// <param name="row">The place of the site's row.</param>
    /// <param name="inverse">
    /// One over the squared length of what the nuisance columns leave of x, or zero if nothing is.
    /// </param>
    [MethodImpl(AggressiveOptimization)]
    public static T Effect(TMemory memory, int row, out T inverse)
    {
        int columns = (int)memory.Constant(row + Row.Kind);
        inverse = 1f;
        if (columns == Row.Empty)
            return 0f;

        int samples = memory.Setting(Setting.Samples);
        int blocks = memory.Setting(Setting.Blocks);
        int covariates = LaneVector(memory, Lane.Covariate);
        int multipliers = LaneVector(memory, Lane.Multiplier);
        int values = row + Row.Values;
        int roots = values + samples;
        int ends = BlockEnds(memory);
        T whole = 0f;
        T lost = 0f;
        T cross = 0f;
        int i = 0;
        for (int b = 0; b < blocks; b++)
        {
            T sumX = 0f;
            T sumY = 0f;
            for (int end = (int)memory.Constant(ends + b); i < end; i++)
            {
                T root = memory.Constant(roots + i);
                T x = memory.Staggered(covariates + (i * ChainGroup.Size)) * root;
                T y =
                    memory.Staggered(multipliers + (i * ChainGroup.Size))
                    * memory.Constant(values + i);
                sumX = T.Fma(x, root, sumX);
                sumY = T.Fma(y, root, sumY);
                whole = T.Fma(x, x, whole);
                cross = T.Fma(x, y, cross);
            }

            T mean = sumX * memory.Constant(roots + samples + b);
            lost = T.Fma(mean, sumX, lost);
            cross = T.Fma(-mean, sumY, cross);
        }

        for (int k = 0; k < columns; k++)
        {
            int column = roots + blocks + ((k + 1) * samples);
            T alongX = 0f;
            T alongY = 0f;
            for (i = 0; i < samples; i++)
            {
                float entry = memory.Constant(column + i);
                int lane = i * ChainGroup.Size;
                alongX = T.Fma(
                    memory.Staggered(covariates + lane),
                    entry * memory.Constant(roots + i),
                    alongX
                );
                alongY = T.Fma(
                    memory.Staggered(multipliers + lane),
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
    /// Writes each sample's weighted residual, on the effect's scale, from <paramref name="slot"/>
    /// on.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Residuals(TMemory memory, int row, T effect, T inverse, int slot)
    {
        int samples = memory.Setting(Setting.Samples);
        int blocks = memory.Setting(Setting.Blocks);
        int covariates = LaneVector(memory, Lane.Covariate);
        int multipliers = LaneVector(memory, Lane.Multiplier);
        int ends = BlockEnds(memory);
        int values = row + Row.Values;
        int roots = values + samples;
        int columns = (int)memory.Constant(row + Row.Kind);
        if (columns == Row.Plain)
        {
            roots = ends + blocks;
            columns = memory.Setting(Setting.PlainColumns);
        }

        int start = 0;
        for (int b = 0; b < blocks; b++)
        {
            int end = (int)memory.Constant(ends + b);
            T sum = 0f;
            for (int i = start; i < end; i++)
            {
                T root = memory.Constant(roots + i);
                T x = memory.Staggered(covariates + (i * ChainGroup.Size)) * root;
                T y =
                    memory.Staggered(multipliers + (i * ChainGroup.Size))
                    * memory.Constant(values + i);
                T residual = T.Fma(-effect, x, y);
                memory[slot + i] = residual;
                sum = T.Fma(residual, root, sum);
            }

            Subtract(
                memory,
                slot + start,
                sum * memory.Constant(roots + samples + b),
                roots + start,
                end - start
            );
            start = end;
        }

        for (int k = 0; k < columns; k++)
        {
            int column = roots + blocks + ((k + 1) * samples);
            T along = 0f;
            for (int i = 0; i < samples; i++)
                along = T.Fma(memory[slot + i], memory.Constant(column + i), along);
            Subtract(memory, slot, along, column, samples);
        }

        for (int i = 0; i < samples; i++)
            memory[slot + i] *= inverse * memory.Constant(roots + i);
    }

    /// <summary>Σ x v, in four running sums so that no addition waits for the one before.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Dot(TMemory memory, int lanes, int values, int count)
    {
        const int Step = ChainGroup.Size;
        T first = 0f;
        T second = 0f;
        T third = 0f;
        T fourth = 0f;
        int end = values + count;
        for (; values + 4 <= end; values += 4, lanes += 4 * Step)
        {
            first = T.Fma(memory.Staggered(lanes), memory.Constant(values), first);
            second = T.Fma(memory.Staggered(lanes + Step), memory.Constant(values + 1), second);
            third = T.Fma(memory.Staggered(lanes + (2 * Step)), memory.Constant(values + 2), third);
            fourth = T.Fma(
                memory.Staggered(lanes + (3 * Step)),
                memory.Constant(values + 3),
                fourth
            );
        }

        for (; values < end; values++, lanes += Step)
            first = T.Fma(memory.Staggered(lanes), memory.Constant(values), first);
        return first + second + (third + fourth);
    }

    /// <summary>The place of one of the vectors in <see cref="Lane"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int LaneVector(TMemory memory, int vector) =>
        memory.Setting(Setting.Lanes)
        + (vector * memory.Setting(Setting.Samples) * ChainGroup.Size);

    [MethodImpl(AggressiveInlining)]
    private static void Subtract(TMemory memory, int slot, T factor, int vector, int count)
    {
        for (int i = 0; i < count; i++)
            memory[slot + i] = T.Fma(-factor, memory.Constant(vector + i), memory[slot + i]);
    }

    [MethodImpl(AggressiveInlining)]
    private static int BlockEnds(TMemory memory) =>
        Shared.Lists + memory.Setting(Setting.CutCount) + memory.Setting(Setting.LengthCount);
}
