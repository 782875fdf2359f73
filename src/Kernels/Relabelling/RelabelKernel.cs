using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;
using GpuSelective.Kernels.Samplers;
using static GpuSelective.Kernels.Relabelling.RelabelLayout;

namespace GpuSelective.Kernels.Relabelling;

/// <summary>
/// Reruns region detection on a stretch of sites, under another labelling of the samples in each
/// lane. A finished run is reduced at once: to a count of the cuts that its score reaches, and to
/// the greatest score, area and mean so far. The run in progress is part of the state, so a genome
/// can stream through in launches of any length.
/// </summary>
internal readonly struct RelabelKernel : IChainKernel
{
    /// <summary>
    /// Keeps the score of a run without any noise finite. Effects are in units of the threshold.
    /// </summary>
    public const float LeastVariance = 1e-12f;

    /// <summary>The slots of working storage for each row of a window, besides its residuals.</summary>
    public const int Rings = 3;

    [MethodImpl(AggressiveOptimization)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T> => Scan<T, TMemory>.Run(memory);

    /// <summary>
    /// Working storage is rings over the rows of the current window: effects, inverse lengths,
    /// weights and residuals. Residuals are wanted only inside a run, which is rare, and are filled in on
    /// demand.
    /// </summary>
    private static class Scan<T, TMemory>
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        [MethodImpl(AggressiveOptimization)]
        public static void Run(TMemory memory)
        {
            int rows = memory.Setting(Setting.Rows);
            int size = memory.Setting(Setting.RowSize);
            int end = memory.Setting(Setting.EndSite);
            int half = memory.Setting(Setting.HalfWidth);
            int mask = memory.Setting(Setting.RingMask);
            int lanes = RelabelledSite<T, TMemory>.LaneVector(memory, Lane.Loading);
            int samples = memory.Setting(Setting.Samples);
            int fitted = 0;
            int loaded = 0;
            T side = memory.Load(State.Side);
            for (int site = memory.Setting(Setting.FirstSite); site < end; site++)
            {
                int row = rows + (site * size);
                int first = site;
                int last = site;
                while (
                    first > site - half && memory.Constant(rows + (first * size) + Row.Joined) > 0
                )
                    first--;
                while (
                    last < site + half
                    && memory.Constant(rows + ((last + 1) * size) + Row.Joined) > 0
                )
                    last++;

                for (fitted = Math.Max(fitted, first); fitted <= last; fitted++)
                    Fit(memory, rows + (fitted * size), lanes, samples, fitted & mask, mask);

                T effect = memory[site & mask];
                T scale = 1f;
                if (first < last)
                    effect = Smooth(memory, first, site, last, out scale);

                T threshold = memory.Constant(row + Row.Threshold);
                T height = T.Abs(effect);
                T inside = T.IfLess(threshold, height, 1f, 0f);
                T now = T.IfLess(effect, 0f, -inside, inside);
                T ended = T.Abs(side) * T.IfLess(0f, T.Abs(now - side), 1f, 0f);
                if (T.AnyLess(0f, ended))
                    Close(memory, ended);

                side = now;
                if (!T.AnyLess(0f, inside))
                    continue;

                memory.Store(State.Length, memory.Load(State.Length) + inside);
                memory.Store(State.Area, T.Fma(inside, height, memory.Load(State.Area)));
                T prior = memory[mask + 1 + (site & mask)] * memory.Constant(row + Row.Prior);
                if (first < last)
                    prior = SmoothPrior(memory, first, site, last) * scale * scale;
                memory.Store(State.Prior, T.Fma(inside, prior, memory.Load(State.Prior)));
                if (memory.Setting(Setting.CutCount) > 0)
                {
                    for (loaded = Math.Max(loaded, first); loaded <= last; loaded++)
                    {
                        T inverse = memory[mask + 1 + (loaded & mask)];
                        RelabelledSite<T, TMemory>.Residuals(
                            memory,
                            rows + (loaded * size),
                            memory[loaded & mask],
                            inverse,
                            ResidualsOf(memory, loaded)
                        );
                    }

                    AddResiduals(memory, first, site, last, inside * scale);
                }

                if (memory.Constant(row + size + Row.Joined) == 0)
                {
                    Close(memory, inside);
                    side = 0f;
                }
            }

            memory.Store(State.Side, side);
        }

        /// <summary>
        /// Puts a row's effect, inverse length and weight in their rings. Most rows are plain, and need one
        /// product.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private static void Fit(TMemory memory, int row, int lanes, int samples, int slot, int mask)
        {
            if (memory.Constant(row + Row.Kind) == Row.Plain)
            {
                memory[slot] = RelabelledSite<T, TMemory>.Dot(
                    memory,
                    lanes,
                    row + Row.Values,
                    samples
                );
                memory[mask + 1 + slot] = 1f;
                memory[WeightOf(slot, mask)] = 1f;
                return;
            }

            memory[slot] = RelabelledSite<T, TMemory>.Effect(memory, row, out T inverse);
            memory[mask + 1 + slot] = inverse;
            T weight = 1f;
            if (memory.Setting(Setting.WeighsSites) > 0)
                weight = T.IfLess(0f, inverse, (T)1f / T.Max(inverse, LeastVariance), 0f);
            memory[WeightOf(slot, mask)] = weight;
        }

        /// <param name="memory">The group.</param>
        /// <param name="first">The window's first row.</param>
        /// <param name="site">Its centre.</param>
        /// <param name="last">Its last row.</param>
        /// <param name="scale">One over the sum of its weights.</param>
        [MethodImpl(AggressiveInlining)]
        private static T Smooth(TMemory memory, int first, int site, int last, out T scale)
        {
            int peak = memory.Setting(Setting.HalfWidth) + 1;
            int mask = memory.Setting(Setting.RingMask);
            T total = 0f;
            T sum = 0f;
            for (int term = first; term <= last; term++)
            {
                T weight = memory[WeightOf(term, mask)] * Triangle(peak, site, term);
                total += weight;
                sum = T.Fma(memory[term & mask], weight, sum);
            }

            scale = (T)1f / T.Max(total, LeastVariance);
            return sum * scale;
        }

        /// <summary>
        /// What a window adds to the prior variance of a long run's sum, times its total weight
        /// squared.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private static T SmoothPrior(TMemory memory, int first, int site, int last)
        {
            int peak = memory.Setting(Setting.HalfWidth) + 1;
            int mask = memory.Setting(Setting.RingMask);
            int size = memory.Setting(Setting.RowSize);
            int priors = memory.Setting(Setting.Rows) + Row.Prior;
            float triangle = 0;
            T sum = 0f;
            for (int term = first; term <= last; term++)
            {
                float height = Triangle(peak, site, term);
                T weight = memory[WeightOf(term, mask)];
                T variance = weight * weight * memory[mask + 1 + (term & mask)];
                triangle += height;
                sum = T.Fma(variance, height * memory.Constant(priors + (term * size)), sum);
            }

            return sum * triangle;
        }

        /// <summary>
        /// Adds the window's residuals to the run's, in the lanes whose <paramref name="scale"/> is
        /// not zero.
        /// </summary>
        [MethodImpl(AggressiveOptimization)]
        private static void AddResiduals(TMemory memory, int first, int site, int last, T scale)
        {
            int samples = memory.Setting(Setting.Samples);
            int peak = memory.Setting(Setting.HalfWidth) + 1;
            int mask = memory.Setting(Setting.RingMask);
            int sums = RunResiduals(memory);
            for (int term = first; term <= last; term++)
            {
                T weight = scale;
                if (first < last)
                    weight *= memory[WeightOf(term, mask)] * Triangle(peak, site, term);
                int slot = ResidualsOf(memory, term);
                for (int i = 0; i < samples; i++)
                    memory.Store(sums + i, T.Fma(weight, memory[slot + i], memory.Load(sums + i)));
            }
        }

        /// <summary>
        /// Reduces and clears the run of each lane whose <paramref name="ended"/> is 1.
        /// </summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Close(TMemory memory, T ended)
        {
            T going = (T)1f - ended;
            T length = T.Max(memory.Load(State.Length), 1f);
            T area = memory.Load(State.Area) * ended;
            int cuts = memory.Setting(Setting.CutCount);
            if (cuts > 0)
            {
                T score = Score(memory, area, length, going);
                memory.Store(State.TopScore, T.Max(memory.Load(State.TopScore), score));
                for (
                    int k = 0;
                    k < cuts && T.AnyLess(memory.Constant(Shared.Lists + k), score);
                    k++
                )
                {
                    T reached = T.IfLess(memory.Constant(Shared.Lists + k), score, 1f, 0f);
                    memory.Store(State.Lists + k, memory.Load(State.Lists + k) + reached);
                }
            }

            // Lengths are whole, so the half makes "at least" a strict comparison.
            int end = cuts + memory.Setting(Setting.LengthCount);
            T reach = (length + 0.5f) * ended;
            for (int k = cuts; k < end && T.AnyLess(memory.Constant(Shared.Lists + k), reach); k++)
            {
                T height = T.IfLess(memory.Constant(Shared.Lists + k), reach, area / length, 0f);
                memory.Store(State.Lists + k, T.Max(memory.Load(State.Lists + k), height));
            }

            memory.Store(State.TopArea, T.Max(memory.Load(State.TopArea), area));
            memory.Store(State.Length, memory.Load(State.Length) * going);
            memory.Store(State.Area, memory.Load(State.Area) * going);
            memory.Store(State.Prior, memory.Load(State.Prior) * going);
        }

        /// <summary>
        /// The run's sum over its moderated standard error, with a bonus for length. Clears the
        /// finished runs' residuals.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        private static T Score(TMemory memory, T area, T length, T going)
        {
            int sums = RunResiduals(memory);
            int samples = memory.Setting(Setting.Samples);
            int weights = RelabelledSite<T, TMemory>.LaneVector(memory, Lane.Sandwich);
            int toPooled = (Lane.Pooled - Lane.Sandwich) * samples * ChainGroup.Size;
            T sandwich = 0f;
            T pooled = 0f;
            for (int i = 0; i < samples; i++, weights += ChainGroup.Size)
            {
                T residual = memory.Load(sums + i);
                T square = residual * residual;
                sandwich = T.Fma(square, memory.Staggered(weights), sandwich);
                pooled = T.Fma(square, memory.Staggered(weights + toPooled), pooled);
                memory.Store(sums + i, residual * going);
            }

            T variance = T.Max(sandwich, pooled);
            T prior = memory.Load(State.Prior);
            T moderated = T.Fma(prior - variance, memory.Constant(Shared.PriorShare), variance);
            moderated = T.Max(
                T.Max(moderated, prior * memory.Constant(Shared.PriorFloor)),
                LeastVariance
            );
            T bonus = T.Fma(Elementary<T>.Log(length), memory.Constant(Shared.LengthBonus), 1f);
            return T.IfLess(
                length,
                memory.Constant(Shared.LeastSites),
                0f,
                area * bonus / T.Sqrt(moderated)
            );
        }

        [MethodImpl(AggressiveInlining)]
        private static float Triangle(int peak, int site, int term) =>
            peak - Math.Max(term - site, site - term);

        [MethodImpl(AggressiveInlining)]
        private static int WeightOf(int row, int mask) => (2 * (mask + 1)) + (row & mask);

        [MethodImpl(AggressiveInlining)]
        private static int RunResiduals(TMemory memory) =>
            State.Lists + memory.Setting(Setting.CutCount) + memory.Setting(Setting.LengthCount);

        [MethodImpl(AggressiveInlining)]
        private static int ResidualsOf(TMemory memory, int row)
        {
            int mask = memory.Setting(Setting.RingMask);
            return (Rings * (mask + 1)) + ((row & mask) * memory.Setting(Setting.Samples));
        }
    }
}
