using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>
/// log P(y ≥ 0, share'y ≤ u) for y ~ N(m₀ + u m₁, C), at another u in each lane. The variables are
/// drawn one after another from truncated normals, on a randomly shifted lattice. Expectation
/// propagation first summarises each constraint as a Gaussian site, so that every draw anticipates
/// the constraints still to come. The sites only shape the proposal: the weights are exact whatever
/// they are.
/// </summary>
internal readonly struct SliceProbabilityKernel : IChainKernel
{
    [MethodImpl(AggressiveOptimization)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        var at = new SliceLayout(
            memory.Setting(SliceLayout.Variables),
            memory.Setting(SliceLayout.Budgeted)
        );
        T u = memory.Load(SliceLayout.Budget);
        SliceProposal<T, TMemory>.Fit(memory, at, u, memory.Setting(SliceLayout.Iterations));
        Lattices<T, TMemory>.Integrate(memory, at, u);
    }

    /// <summary>
    /// One draw is a long chain of dependent operations. The replicates take each step in turn, so
    /// that a processor can overlap theirs.
    /// </summary>
    private static class Lattices<T, TMemory>
        where T : unmanaged, ILane<T>
        where TMemory : struct, IChainMemory<T>
    {
        /// <summary>Below any log weight, and far enough from overflow to be subtracted.</summary>
        private const float NoWeight = -1e30f;

        /// <summary>Keeps a logarithm's argument a normal number.</summary>
        private const float LeastMass = 1e-37f;

        [MethodImpl(AggressiveOptimization)]
        public static void Integrate(TMemory memory, SliceLayout at, T u)
        {
            int replicates = memory.Setting(SliceLayout.Replicates);
            int points = memory.Setting(SliceLayout.Points);
            int end = at.Replicate(replicates);
            for (int replicate = 0; replicate < replicates; replicate++)
                Start(memory, at, replicate, u);

            // Nothing is drawn before the first variable, so one mass serves all of its draws.
            T first = TruncatedNormal<T>.Mass(
                memory[at.Intercept],
                memory[at.Regression],
                0f,
                Upper(memory, at, 0, u),
                out T beyond
            );
            for (int point = 0; point < points; point++)
            {
                for (int own = at.Replicate(0); own < end; own += at.ReplicateSize)
                {
                    memory[own + SliceLayout.Mean] = memory[at.Intercept];
                    memory[own + SliceLayout.Mass] = first;
                    memory[own + SliceLayout.Beyond] = beyond;
                }

                for (int k = 0; k < at.Count - 1; k++)
                {
                    Draw(memory, at, k, u, end);
                    Condition(memory, at, k + 1, end);
                }

                Finish(memory, at, u, end);
            }

            for (int replicate = 0; replicate < replicates; replicate++)
            {
                int own = at.Replicate(replicate);
                T logMean =
                    memory[own + SliceLayout.Largest]
                    + Elementary<T>.Log(memory[own + SliceLayout.Sum] / (float)points);
                memory.Store(
                    SliceLayout.Results + replicate,
                    logMean + memory.Constant(at.LogDeterminant)
                );
            }
        }

        /// <summary>Shifts a replicate's lattice at random, alike in every lane.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Start(TMemory memory, SliceLayout at, int replicate, T u)
        {
            int own = at.Replicate(replicate);
            for (int k = 0; k < at.Count - 1; k += 4)
            {
                memory.CommonUniforms(replicate, k >> 2, out T u0, out T u1, out T u2, out T u3);
                memory[own + at.Lattice + k] = u0;
                memory[own + at.Lattice + k + 1] = u1;
                memory[own + at.Lattice + k + 2] = u2;
                memory[own + at.Lattice + k + 3] = u3;
            }

            memory[own + SliceLayout.Largest] = NoWeight;
            memory[own + SliceLayout.Sum] = 0f;
            memory[own + SliceLayout.LogWeight] = 0f;
            memory[own + SliceLayout.Remaining] = u;
        }

        /// <summary>Gives variable k its mean and mass, given the draws before it.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Condition(TMemory memory, SliceLayout at, int k, int end)
        {
            int row = at.Regression + SliceLayout.Row(k);
            int size = at.ReplicateSize;
            for (int own = at.Replicate(0); own < end; own += size)
            {
                T mean = memory[at.Intercept + k];
                for (int j = 0; j < k; j++)
                    T.AddProduct(ref mean, memory[row + j], memory[own + SliceLayout.Draws + j]);

                T upper = Upper(memory, at, k, memory[own + SliceLayout.Remaining]);
                memory[own + SliceLayout.Mean] = mean;
                memory[own + SliceLayout.Mass] = TruncatedNormal<T>.Mass(
                    mean,
                    memory[row + k],
                    0f,
                    upper,
                    out T beyond
                );
                memory[own + SliceLayout.Beyond] = beyond;
            }
        }

        /// <summary>
        /// Draws variable k, and adds the log of the prior's density over the proposal's.
        /// </summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Draw(TMemory memory, SliceLayout at, int k, T u, int end)
        {
            int row = SliceLayout.Row(k);
            int size = at.ReplicateSize;
            T sd = memory[at.Regression + row + k];
            for (int own = at.Replicate(0); own < end; own += size)
            {
                T position = memory[own + at.Lattice + k] + memory.Constant(at.Stride + k);
                position -= T.Floor(position);
                memory[own + at.Lattice + k] = position;
                T uniform = TentMap<T>.Of(position);

                T mass = memory[own + SliceLayout.Mass];
                T upper = Upper(memory, at, k, memory[own + SliceLayout.Remaining]);
                T beyond = memory[own + SliceLayout.Beyond];
                memory[own + SliceLayout.Draws + k] = TruncatedNormal<T>.Draw(
                    memory[own + SliceLayout.Mean],
                    sd,
                    0f,
                    upper,
                    uniform,
                    beyond,
                    ref mass,
                    out T exponent
                );
                memory[own + SliceLayout.Mass] = mass;
                memory[own + SliceLayout.Exponent] = exponent;
            }

            T centre = T.Fma(
                u,
                memory.Constant(at.WhiteSlope + k),
                memory.Constant(at.WhiteMean + k)
            );
            for (int own = at.Replicate(0); own < end; own += size)
            {
                T residual = -centre;
                for (int j = 0; j <= k; j++)
                    residual = T.Fma(
                        memory.Constant(at.Whitening + row + j),
                        memory[own + SliceLayout.Draws + j],
                        residual
                    );

                T exponent = memory[own + SliceLayout.Exponent];
                T logMass = Elementary<T>.Log(
                    T.Max(memory[own + SliceLayout.Mass] * sd, LeastMass)
                );
                memory[own + SliceLayout.LogWeight] +=
                    logMass + T.Fma(residual * -0.5f, residual, exponent);
                memory[own + SliceLayout.Remaining] = T.Fma(
                    memory[own + SliceLayout.Draws + k],
                    -memory.Constant(at.Share + k),
                    memory[own + SliceLayout.Remaining]
                );
            }
        }

        /// <summary>
        /// The last variable's proposal is its prior, so its weight is its mass wherever it falls,
        /// and it is not drawn. The point's weight then joins the replicate's sum.
        /// </summary>
        [MethodImpl(AggressiveOptimization)]
        private static void Finish(TMemory memory, SliceLayout at, T u, int end)
        {
            int last = at.Count - 1;
            int size = at.ReplicateSize;
            T sd = memory[at.Regression + SliceLayout.Row(last) + last];
            for (int own = at.Replicate(0); own < end; own += size)
            {
                T mass = memory[own + SliceLayout.Mass];
                T upper = Upper(memory, at, last, memory[own + SliceLayout.Remaining]);
                T exponent = TruncatedNormal<T>.Rescale(
                    memory[own + SliceLayout.Mean],
                    sd,
                    0f,
                    upper,
                    ref mass
                );
                memory[own + SliceLayout.LogWeight] +=
                    Elementary<T>.Log(T.Max(mass * sd, LeastMass)) - exponent;
            }

            for (int own = at.Replicate(0); own < end; own += size)
            {
                T logWeight = memory[own + SliceLayout.LogWeight];
                T largest = memory[own + SliceLayout.Largest];
                T sum = memory[own + SliceLayout.Sum];
                T ratio = Elementary<T>.Exp(-T.Abs(logWeight - largest));
                memory[own + SliceLayout.Sum] = T.IfLess(
                    largest,
                    logWeight,
                    T.Fma(sum, ratio, 1f),
                    sum + ratio
                );
                memory[own + SliceLayout.Largest] = T.Max(largest, logWeight);
                memory[own + SliceLayout.LogWeight] = 0f;
                memory[own + SliceLayout.Remaining] = u;
            }
        }

        /// <summary>What is left of the budget bounds a variable that has a share of it.</summary>
        [MethodImpl(AggressiveInlining)]
        private static T Upper(TMemory memory, SliceLayout at, int k, T remaining)
        {
            if (k < at.BudgetedCount)
                return T.Max(remaining, 0f) / memory.Constant(at.Share + k);
            return TruncatedNormal<T>.Unbounded;
        }
    }
}
