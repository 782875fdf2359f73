using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>
/// Markov chains for a multivariate normal on a polytope. A Gibbs sweep updates each coordinate and
/// then moves along each fixed line; a hit-and-run sweep takes steps along random combinations of
/// the lines. The state holds the current point, and then either the kept draws or their running
/// first and second moments.
/// </summary>
internal readonly struct PolytopeKernel : IChainKernel
{
    /// <summary>
    /// A smaller rate along a line counts as this, so that its reciprocal times an absent bound
    /// stays finite.
    /// </summary>
    public const float LeastRate = 1e-15f;

    /// <summary>Keeps the deviation along a line of no length finite.</summary>
    private const float LeastCurvature = 1e-20f;

    [MethodImpl(AggressiveOptimization)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        var at = new PolytopeLayout(
            memory.Setting(PolytopeLayout.DimensionSetting),
            memory.Setting(PolytopeLayout.RowsSetting),
            memory.Setting(PolytopeLayout.LinesSetting)
        );
        int d = at.Dimension;
        int randomSteps = memory.Setting(PolytopeLayout.RandomSteps);
        for (int i = 0; i < d; i++)
            memory[i] = memory.Load(i);

        int untilKept = memory.Setting(PolytopeLayout.Skipped);
        int kept = 0;
        for (int sweep = 0; sweep < memory.Setting(PolytopeLayout.Sweeps); sweep++)
        {
            // Rows follow from the point afresh in each sweep, so that rounding cannot build up in
            // them.
            for (int r = 0; r < at.Rows; r++)
                memory[d + r] = Moves<T, TMemory>.Dot(memory, at.Matrix + (r * d), 0, d, 0f);

            int step = memory.Setting(PolytopeLayout.FirstSweep) + sweep;
            if (randomSteps == 0)
                Moves<T, TMemory>.Gibbs(memory, at, step);
            for (int s = 0; s < randomSteps; s++)
                Moves<T, TMemory>.HitAndRun(memory, at, (step * randomSteps) + s);

            if (--untilKept >= 0)
                continue;

            untilKept = memory.Setting(PolytopeLayout.Spacing) - 1;
            kept++;
            if (memory.Setting(PolytopeLayout.Moments) != 0)
            {
                Moves<T, TMemory>.AddMoments(memory, d);
            }
            else
            {
                for (int i = 0; i < d; i++)
                    memory.Store((kept * d) + i, memory[i]);
            }
        }

        for (int i = 0; i < d; i++)
            memory.Store(i, memory[i]);
    }

    private static class Moves<T, TMemory>
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        [MethodImpl(AggressiveOptimization)]
        public static void Gibbs(TMemory memory, PolytopeLayout at, int step)
        {
            int d = at.Dimension;
            RandomFill<T, TMemory>.Uniforms(memory, step, at.Random, d + at.Lines);
            for (int i = 0; i < d; i++)
            {
                // The coordinate drawn last enters last, so the rest of the sum need not wait for it.
                int row = at.Conditionals + (i * at.ConditionalSize);
                T mean = Dot(
                    memory,
                    row,
                    0,
                    i,
                    Dot(memory, row, i + 1, d, memory.Constant(row + at.Intercept))
                );
                T old = memory[i];
                T back = -TruncatedNormal<T>.Unbounded;
                T forth = TruncatedNormal<T>.Unbounded;
                for (int r = 0; r < at.Rows; r++)
                    Limit(
                        memory,
                        at,
                        d + r,
                        memory.Constant(at.Matrix + (r * d) + i),
                        ref back,
                        ref forth
                    );

                T lower = T.Max(old + T.Min(back, 0f), memory.Constant(i));
                T upper = T.Min(old + T.Max(forth, 0f), memory.Constant(at.Upper + i));
                T x = TruncatedNormal<T>.Draw(
                    mean,
                    memory.Constant(row + at.Deviation),
                    lower,
                    upper,
                    memory[at.Random + i],
                    out _,
                    out _
                );
                memory[i] = x;
                for (int r = 0; r < at.Rows; r++)
                    memory[d + r] = T.Fma(
                        x - old,
                        memory.Constant(at.Matrix + (r * d) + i),
                        memory[d + r]
                    );
            }

            for (int line = 0; line < at.Lines; line++)
            {
                int rates = at.Directions + (line * at.DirectionSize);
                T back = -TruncatedNormal<T>.Unbounded;
                T forth = TruncatedNormal<T>.Unbounded;
                for (int q = 0; q < at.Quantities; q++)
                    Limit(memory, at, q, memory.Constant(rates + q), ref back, ref forth);
                T move = TruncatedNormal<T>.Draw(
                    LineMean(memory, at, rates),
                    1f,
                    T.Min(back, 0f),
                    T.Max(forth, 0f),
                    memory[at.Random + d + line],
                    out _,
                    out _
                );
                for (int q = 0; q < at.Quantities; q++)
                    Advance(memory, at, q, move, memory.Constant(rates + q));
            }
        }

        /// <summary>
        /// A normal combination of the lines' records is the record of a random line.
        /// </summary>
        [MethodImpl(AggressiveOptimization)]
        public static void HitAndRun(TMemory memory, PolytopeLayout at, int step)
        {
            RandomFill<T, TMemory>.Uniforms(memory, step, at.Random, at.Lines + 1);
            RandomFill<T, TMemory>.ToNormals(memory, at.Random, at.Lines);
            for (int q = 0; q < at.DirectionSize; q++)
                memory[at.Rates + q] = 0f;
            for (int line = 0; line < at.Lines; line++)
            {
                int rates = at.Directions + (line * at.DirectionSize);
                T weight = memory[at.Random + line];
                for (int q = 0; q < at.DirectionSize; q++)
                    memory[at.Rates + q] = T.Fma(
                        weight,
                        memory.Constant(rates + q),
                        memory[at.Rates + q]
                    );
            }

            int gradient = at.Rates + at.Quantities;
            T pull = memory[gradient + at.Dimension];
            T curvature = 0f;
            for (int i = 0; i < at.Dimension; i++)
            {
                T.AddProduct(ref pull, memory[gradient + i], memory[i]);
                T.AddProduct(ref curvature, memory[gradient + i], -memory[at.Rates + i]);
            }

            curvature = T.Max(curvature, LeastCurvature);
            T back = -TruncatedNormal<T>.Unbounded;
            T forth = TruncatedNormal<T>.Unbounded;
            for (int q = 0; q < at.Quantities; q++)
            {
                T rate = memory[at.Rates + q];
                T inverse = (T)1f / T.IfLess(T.Abs(rate), LeastRate, LeastRate, rate);
                T toLower = ((T)memory.Constant(q) - memory[q]) * inverse;
                T toUpper = ((T)memory.Constant(at.Upper + q) - memory[q]) * inverse;
                back = T.Max(back, T.Min(toLower, toUpper));
                forth = T.Min(forth, T.Max(toLower, toUpper));
            }

            T move = TruncatedNormal<T>.Draw(
                pull / curvature,
                (T)1f / T.Sqrt(curvature),
                T.Min(back, 0f),
                T.Max(forth, 0f),
                memory[at.Random + at.Lines],
                out _,
                out _
            );
            for (int q = 0; q < at.Quantities; q++)
                Advance(memory, at, q, move, memory[at.Rates + q]);
        }

        [MethodImpl(AggressiveOptimization)]
        public static void AddMoments(TMemory memory, int d)
        {
            int slot = 2 * d;
            for (int i = 0; i < d; i++)
            {
                memory.Store(d + i, memory.Load(d + i) + memory[i]);
                for (int j = 0; j <= i; j++, slot++)
                    memory.Store(slot, T.Fma(memory[i], memory[j], memory.Load(slot)));
            }
        }

        [MethodImpl(AggressiveInlining)]
        public static T Dot(TMemory memory, int weights, int from, int to, T sum)
        {
            for (int j = from; j < to; j++)
                T.AddProduct(ref sum, memory.Constant(weights + j), memory[j]);
            return sum;
        }

        [MethodImpl(AggressiveInlining)]
        private static T LineMean(TMemory memory, PolytopeLayout at, int rates) =>
            Dot(
                memory,
                rates + at.Quantities,
                0,
                at.Dimension,
                memory.Constant(rates + at.Quantities + at.Dimension)
            );

        /// <summary>
        /// Narrows a move's range to keep quantity q, which changes at <paramref name="rate"/>,
        /// within its bounds.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private static void Limit(
            TMemory memory,
            PolytopeLayout at,
            int q,
            float rate,
            ref T back,
            ref T forth
        )
        {
            if (rate == 0f)
                return;
            float inverse = 1f / rate;
            back = T.Max(
                back,
                ((T)memory.Constant(rate > 0f ? q : at.Upper + q) - memory[q]) * inverse
            );
            forth = T.Min(
                forth,
                ((T)memory.Constant(rate > 0f ? at.Upper + q : q) - memory[q]) * inverse
            );
        }

        [MethodImpl(AggressiveInlining)]
        private static void Advance(TMemory memory, PolytopeLayout at, int q, T move, T rate) =>
            memory[q] = T.Min(
                T.Max(T.Fma(move, rate, memory[q]), memory.Constant(q)),
                memory.Constant(at.Upper + q)
            );
    }
}
