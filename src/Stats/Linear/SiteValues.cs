using System.Runtime.Intrinsics;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>
/// Passes over one site's values, of which a missing one is NaN. Each is made for every site,
/// several times, so they go by vectors and without branches.
/// </summary>
internal static class SiteValues
{
    [MethodImpl(AggressiveOptimization)]
    public static bool AnyMissing(ReadOnlySpan<double> values)
    {
        var missing = Vector256<double>.Zero;
        foreach (Vector256<double> x in Wide.Reading(values))
            missing |= Vector256.IsNaN(x);
        bool any = missing.ExtractMostSignificantBits() != 0;
        for (int i = Wide.Tail(values); i < values.Length; i++)
            any |= double.IsNaN(values[i]);
        return any;
    }

    /// <summary>Of the values that are present.</summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static (double Sum, double Squares) Sums(ReadOnlySpan<double> values)
    {
        var sums = Vector256<double>.Zero;
        var squares = Vector256<double>.Zero;
        foreach (Vector256<double> x in Wide.Reading(values))
        {
            var present = Vector256.AndNot(x, Vector256.IsNaN(x));
            sums += present;
            squares += present * present;
        }

        double sum = Wide.Sum(sums);
        double square = Wide.Sum(squares);
        for (int i = Wide.Tail(values); i < values.Length; i++)
        {
            double present = double.IsNaN(values[i]) ? 0 : values[i];
            sum += present;
            square += present * present;
        }

        return (sum, square);
    }

    /// <summary>Of the values that are present. A comparison with NaN is false.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static (double Least, double Most) Range(ReadOnlySpan<double> values)
    {
        var lows = Vector256.Create(double.PositiveInfinity);
        var highs = -lows;
        foreach (Vector256<double> x in Wide.Reading(values))
        {
            lows = Vector256.ConditionalSelect(Vector256.LessThan(x, lows), x, lows);
            highs = Vector256.ConditionalSelect(Vector256.GreaterThan(x, highs), x, highs);
        }

        double least = Math.Min(Math.Min(lows[0], lows[1]), Math.Min(lows[2], lows[3]));
        double most = Math.Max(Math.Max(highs[0], highs[1]), Math.Max(highs[2], highs[3]));
        for (int i = Wide.Tail(values); i < values.Length; i++)
        {
            least = values[i] < least ? values[i] : least;
            most = values[i] > most ? values[i] : most;
        }

        return (least, most);
    }

    /// <summary>
    /// Subtracts the weighted mean and multiplies by the roots of the weights. A value of no weight
    /// becomes zero.
    /// </summary>
    [MethodImpl(AggressiveInlining | AggressiveOptimization)]
    public static void Centre(
        Span<double> values,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> roots,
        double total
    )
    {
        Span<Vector256<double>> x = Wide.Over(values);
        ReadOnlySpan<Vector256<double>> w = Wide.Reading(weights)[..x.Length];
        ReadOnlySpan<Vector256<double>> r = Wide.Reading(roots)[..x.Length];
        var sums = Vector256<double>.Zero;
        for (int v = 0; v < x.Length; v++)
            sums += (w[v] * x[v]) & Vector256.GreaterThan(w[v], Vector256<double>.Zero);
        double sum = Wide.Sum(sums);
        for (int i = Wide.Tail(values); i < values.Length; i++)
            sum += weights[i] > 0 ? weights[i] * values[i] : 0;

        double mean = sum / total;
        var means = Vector256.Create(mean);
        for (int v = 0; v < x.Length; v++)
            x[v] = (r[v] * (x[v] - means)) & Vector256.GreaterThan(w[v], Vector256<double>.Zero);
        for (int i = Wide.Tail(values); i < values.Length; i++)
            values[i] = weights[i] > 0 ? roots[i] * (values[i] - mean) : 0;
    }
}
