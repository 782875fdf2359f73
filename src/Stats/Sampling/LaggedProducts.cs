using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Sampling;

/// <summary>The sums of products behind autocovariances, for eight lags in one pass over the draws.</summary>
internal static class LaggedProducts
{
    public const int Count = 8;

    /// <summary>Adds Σ x[i] x[i + (first + k) stride] to the k-th sum.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> x, int stride, int first, Span<double> sums)
    {
        // Up to here every lag has a partner.
        int shared =
            (int)Math.Max(0, x.Length - ((long)(first + Count - 1) * stride)) & -Wide.Count;
        Span<Vector256<double>> all = stackalloc Vector256<double>[Count];
        if (shared > 0)
            Shared(x[..shared], x[(first * stride)..], (nuint)stride, all);
        for (int k = 0; k < Count; k++)
        {
            int start = (int)Math.Min(x.Length, shared + ((long)(first + k) * stride));
            sums[k] += Wide.Sum(all[k]) + Vectors.LongDot(x[start..], x[shared..]);
        }
    }

    /// <summary>The later values are at least as many as the earlier ones and seven strides.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Shared(
        ReadOnlySpan<double> earlier,
        ReadOnlySpan<double> later,
        nuint stride,
        Span<Vector256<double>> sums
    )
    {
        Vector256<double> s0 = default;
        Vector256<double> s1 = default;
        Vector256<double> s2 = default;
        Vector256<double> s3 = default;
        Vector256<double> s4 = default;
        Vector256<double> s5 = default;
        Vector256<double> s6 = default;
        Vector256<double> s7 = default;
        (nuint two, nuint three, nuint four) = (2 * stride, 3 * stride, 4 * stride);
        ReadOnlySpan<Vector256<double>> vectors = Wide.Reading(earlier);
        for (int v = 0; v < vectors.Length; v++)
        {
            Vector256<double> x = vectors[v];
            ref double near = ref Unsafe.Add(ref MemoryMarshal.GetReference(later), Wide.Count * v);
            ref double far = ref Unsafe.Add(ref near, four);
            s0 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref near), s0);
            s1 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref near, stride), s1);
            s2 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref near, two), s2);
            s3 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref near, three), s3);
            s4 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref far), s4);
            s5 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref far, stride), s5);
            s6 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref far, two), s6);
            s7 = Vector256.FusedMultiplyAdd(x, Vector256.LoadUnsafe(ref far, three), s7);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (s0, s1, s2, s3);
        (sums[4], sums[5], sums[6], sums[7]) = (s4, s5, s6, s7);
    }
}
