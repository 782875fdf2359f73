using GpuSelective.Kernels.Functions;
using GpuSelective.Kernels.Lanes;

namespace GpuSelective.Kernels.Samplers;

/// <summary>
/// The proposal of <see cref="SliceProbabilityKernel"/>, by damped parallel expectation
/// propagation. Site k stands for y_k ≥ 0 as exp(pull y_k - precision y_k² / 2), and one more
/// stands for u - share'y ≥ 0.
/// </summary>
internal static class SliceProposal<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IChainMemory<T>
{
    /// <summary>
    /// A site moves this share of the way to its update. Undamped, correlated sites updated
    /// together overshoot.
    /// </summary>
    private const float Damping = 0.7f;

    /// <summary>
    /// A standardised variable's precision is at least 1; this only keeps rounding from making it
    /// negative.
    /// </summary>
    private const float LeastPrecision = 1e-3f;

    /// <summary>
    /// The same for a marginal variance, and for the share of a precision that its cavity keeps.
    /// </summary>
    private const float LeastVariance = 1e-20f;

    private const float LeastCavityShare = 1e-5f;

    /// <summary>
    /// A site may narrow its cavity only this far, or taking it out again would cancel in float32.
    /// </summary>
    private const float LeastVarianceRatio = 3e-4f;

    [MethodImpl(AggressiveOptimization)]
    public static void Fit(TMemory memory, SliceLayout at, T u, int iterations)
    {
        // A small budget leaves a simplex, on which each share is nearly exponential; start from
        // those moments.
        T rate = 0f;
        if (at.BudgetedCount > 0)
            rate = (T)(float)(at.BudgetedCount + 1) / u;
        for (int k = 0; k <= at.Count; k++)
        {
            float share = at.BudgetedCount > 0 ? 1f : 0f;
            if (k < at.Count)
                share = memory.Constant(at.Share + k);
            T pull = rate * share;
            memory[at.SitePull + k] = pull;
            memory[at.SitePrecision + k] = pull * pull;
        }

        for (int iteration = 0; iteration <= iterations; iteration++)
        {
            Eliminate(memory, at, u, ownSites: iteration < iterations);
            if (iteration < iterations)
                UpdateSites(memory, at, u);
            if (iteration == iterations - 1 && memory.Setting(SliceLayout.Tilted) == 1)
                StoreTilt(memory, at);
        }
    }

    /// <summary>
    /// The mean and variance of the tilt's statistic, under the marginals that were just worked
    /// out.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void StoreTilt(TMemory memory, SliceLayout at)
    {
        T mean = 0f;
        T variance = 0f;
        for (int k = 0; k < at.Count; k++)
        {
            int row = at.Covariance + SliceLayout.Row(k);
            float tilt = memory.Constant(at.Tilt + k);
            T sum = memory[row + k] * tilt;
            for (int j = 0; j < k; j++)
                T.AddProduct(ref sum, memory[row + j], 2 * memory.Constant(at.Tilt + j));
            T.AddProduct(ref mean, memory[at.Marginal + k], tilt);
            T.AddProduct(ref variance, sum, tilt);
        }

        memory.Store(SliceLayout.TiltMean, mean);
        memory.Store(SliceLayout.TiltVariance, variance);
    }

    /// <summary>
    /// Integrates the variables out from the last, which leaves each one's regression on the
    /// earlier ones. The proposal leaves a variable's own sites out of its regression, since it
    /// applies those constraints exactly.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Eliminate(TMemory memory, SliceLayout at, T u, bool ownSites)
    {
        int matrix = at.Covariance;
        int pulls = at.Marginal;
        for (int i = 0; i < SliceLayout.Row(at.Count); i++)
            memory[matrix + i] = memory.Constant(at.Precision + i);
        for (int k = 0; k < at.Count; k++)
            memory[pulls + k] = T.Fma(
                u,
                memory.Constant(at.PullSlope + k),
                memory.Constant(at.Pull + k)
            );

        for (int k = at.Count - 1; k >= 0; k--)
        {
            int row = matrix + SliceLayout.Row(k);
            if (!ownSites)
                Record(memory, at, k);
            memory[row + k] += memory[at.SitePrecision + k];
            memory[pulls + k] += memory[at.SitePull + k];
            if (k == at.BudgetedCount - 1)
                AddBudgetSite(memory, at, u);
            if (ownSites)
                Record(memory, at, k);

            T inverse = (T)(-1f) / T.Max(memory[row + k], LeastPrecision);
            for (int i = 0; i < k; i++)
            {
                T factor = memory[row + i] * inverse;
                int target = matrix + SliceLayout.Row(i);
                memory[pulls + i] = T.Fma(factor, memory[pulls + k], memory[pulls + i]);
                for (int j = 0; j <= i; j++)
                    memory[target + j] = T.Fma(factor, memory[row + j], memory[target + j]);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Record(TMemory memory, SliceLayout at, int k)
    {
        int row = SliceLayout.Row(k);
        T variance = (T)1f / T.Max(memory[at.Covariance + row + k], LeastPrecision);
        for (int j = 0; j < k; j++)
            memory[at.Regression + row + j] = memory[at.Covariance + row + j] * -variance;
        memory[at.Regression + row + k] = T.Sqrt(variance);
        memory[at.Intercept + k] = memory[at.Marginal + k] * variance;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddBudgetSite(TMemory memory, SliceLayout at, T u)
    {
        T precision = memory[at.SitePrecision + at.Count];
        T pull = T.Fma(precision, u, -memory[at.SitePull + at.Count]);
        for (int i = 0; i < at.BudgetedCount; i++)
        {
            float share = memory.Constant(at.Share + i);
            int row = at.Covariance + SliceLayout.Row(i);
            memory[at.Marginal + i] = T.Fma(pull, share, memory[at.Marginal + i]);
            for (int j = 0; j <= i; j++)
                memory[row + j] = T.Fma(
                    precision,
                    share * memory.Constant(at.Share + j),
                    memory[row + j]
                );
        }
    }

    /// <summary>
    /// Runs the regressions forwards for the marginals, and matches each site to its truncated
    /// cavity.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static void UpdateSites(TMemory memory, SliceLayout at, T u)
    {
        T slack = u;
        T slackVariance = 0f;
        for (int k = 0; k < at.Count; k++)
        {
            int slopes = at.Regression + SliceLayout.Row(k);
            int row = at.Covariance + SliceLayout.Row(k);
            T mean = memory[at.Intercept + k];
            for (int i = 0; i < k; i++)
            {
                // Row i of the triangle serves as both a row and a column of the symmetric matrix.
                T slope = memory[slopes + i];
                int earlier = at.Covariance + SliceLayout.Row(i);
                T sum = slope * memory[earlier + i];
                for (int j = 0; j < i; j++)
                {
                    T entry = memory[earlier + j];
                    T.AddProduct(ref sum, memory[slopes + j], entry);
                    memory[row + j] = T.Fma(slope, entry, memory[row + j]);
                }

                memory[row + i] = sum;
                T.AddProduct(ref mean, slope, memory[at.Marginal + i]);
            }

            T variance = memory[slopes + k] * memory[slopes + k];
            T shared = 0f;
            for (int j = 0; j < k; j++)
            {
                T.AddProduct(ref variance, memory[slopes + j], memory[row + j]);
                T.AddProduct(ref shared, memory.Constant(at.Share + j), memory[row + j]);
            }

            memory[row + k] = variance;
            memory[at.Marginal + k] = mean;
            float share = memory.Constant(at.Share + k);
            T.AddProduct(ref slack, mean, -share);
            T.AddProduct(ref slackVariance, T.Fma(variance, share, shared * 2f), share);
            Match(memory, at, k, mean, variance);
        }

        if (at.BudgetedCount > 0)
            Match(memory, at, at.Count, slack, slackVariance);
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Match(TMemory memory, SliceLayout at, int site, T mean, T variance)
    {
        T oldPrecision = memory[at.SitePrecision + site];
        T oldPull = memory[at.SitePull + site];
        T total = (T)1f / T.Max(variance, LeastVariance);
        T cavityPrecision = T.Max(total - oldPrecision, total * LeastCavityShare);
        T cavityPull = T.Fma(mean, total, -oldPull);
        T cavitySd = (T)1f / T.Sqrt(cavityPrecision);
        TruncatedNormal<T>.Moments(-cavityPull * cavitySd, out T excess, out T ratio);
        T matched = cavityPrecision / T.Max(ratio, LeastVarianceRatio);
        T precision = T.Max(matched - cavityPrecision, 0f);
        T pull = T.Fma(excess * cavitySd, matched, -cavityPull);
        memory[at.SitePrecision + site] = T.Fma(precision - oldPrecision, Damping, oldPrecision);
        memory[at.SitePull + site] = T.Fma(pull - oldPull, Damping, oldPull);
    }
}
