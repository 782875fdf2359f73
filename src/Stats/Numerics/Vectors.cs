using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GpuSelective.Stats.Numerics;

/// <summary>
/// Dense vector arithmetic at one fixed width, so that sums round alike on every processor.
/// </summary>
internal static class Vectors
{
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector256<double>.Zero;
        ReadOnlySpan<Vector256<double>> x = Wide.Reading(a);
        ReadOnlySpan<Vector256<double>> y = Wide.Reading(b)[..x.Length];
        for (int v = 0; v < x.Length; v++)
            sums += x[v] * y[v];
        double sum = Wide.Sum(sums);
        for (int i = Wide.Tail(a); i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    /// <summary>
    /// For thousands of terms: four running sums, so that no addition waits for the one before.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static double LongDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<double, Vector256<double>>(a),
            y = MemoryMarshal.Cast<double, Vector256<double>>(b[..a.Length]);
        Vector256<double> s0 = default;
        Vector256<double> s1 = default;
        Vector256<double> s2 = default;
        Vector256<double> s3 = default;
        int i = 0;
        for (; i + 3 < x.Length; i += 4)
        {
            s0 += x[i] * y[i];
            s1 += x[i + 1] * y[i + 1];
            s2 += x[i + 2] * y[i + 2];
            s3 += x[i + 3] * y[i + 3];
        }

        Vector256<double> sums = s0 + s1 + s2 + s3;
        return sums[0] + sums[1] + sums[2] + sums[3] + Dot(a[(4 * i)..], b[(4 * i)..]);
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ReadOnlySpan<Vector256<double>> x = Wide.Reading(source);
        Span<Vector256<double>> y = Wide.Over(target)[..x.Length];
        var factors = Vector256.Create(factor);
        for (int v = 0; v < x.Length; v++)
            y[v] += x[v] * factors;
        for (int i = Wide.Tail(source); i < source.Length; i++)
            target[i] += factor * source[i];
    }

    /// <summary>target += factor × a × b, entry by entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddProduct(
        Span<double> target,
        double factor,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b
    )
    {
        ReadOnlySpan<Vector256<double>> y = Wide.Reading(b);
        ReadOnlySpan<Vector256<double>> x = Wide.Reading(a)[..y.Length];
        Span<Vector256<double>> z = Wide.Over(target)[..y.Length];
        for (int v = 0; v < y.Length; v++)
            z[v] += factor * x[v] * y[v];
        for (int i = Wide.Tail(b); i < b.Length; i++)
            target[i] += factor * a[i] * b[i];
    }

    /// <summary>target = factor × a × b, entry by entry.</summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static void Product(
        Span<double> target,
        double factor,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b
    )
    {
        Span<Vector256<double>> z = Wide.Over(target);
        ReadOnlySpan<Vector256<double>> x = Wide.Reading(a)[..z.Length];
        ReadOnlySpan<Vector256<double>> y = Wide.Reading(b)[..z.Length];
        var factors = Vector256.Create(factor);
        for (int v = 0; v < z.Length; v++)
            z[v] = x[v] * y[v] * factors;
        for (int i = Wide.Tail(target); i < target.Length; i++)
            target[i] = a[i] * b[i] * factor;
    }

    /// <summary>a × b, entry by entry.</summary>
    public static double[] Times(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var product = new double[a.Length];
        Product(product, 1, a, b);
        return product;
    }

    /// <summary>target = factor × source.</summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static void Scale(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Vector256<double>> y = Wide.Over(target);
        ReadOnlySpan<Vector256<double>> x = Wide.Reading(source)[..y.Length];
        var factors = Vector256.Create(factor);
        for (int v = 0; v < y.Length; v++)
            y[v] = x[v] * factors;
        for (int i = Wide.Tail(target); i < target.Length; i++)
            target[i] = source[i] * factor;
    }

    /// <summary>Copies float32 values to float64, and returns their sum.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double WidenAndSum(ReadOnlySpan<float> source, Span<double> target)
    {
        ReadOnlySpan<Vector256<float>> x = MemoryMarshal.Cast<float, Vector256<float>>(source);
        Span<Vector256<double>> y = Wide.Over(target);
        var sums = Vector256<double>.Zero;
        for (int v = 0; v < x.Length; v++)
        {
            (Vector256<double> low, Vector256<double> high) = Vector256.Widen(x[v]);
            y[2 * v] = low;
            y[(2 * v) + 1] = high;
            sums += low + high;
        }

        double sum = Wide.Sum(sums);
        for (int i = Vector256<float>.Count * x.Length; i < source.Length; i++)
            sum += target[i] = source[i];
        return sum;
    }

    /// <summary>The quantile of sorted values, interpolated as R does by default.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double p)
    {
        double place = p * (sorted.Length - 1);
        int below = (int)place;
        return sorted[below]
            + ((place - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]));
    }

    public static double Median(IEnumerable<double> values) =>
        Quantile(Sorting.Sorted([.. values]), 0.5);
}
