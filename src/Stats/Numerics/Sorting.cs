namespace GpuSelective.Stats.Numerics;

/// <summary>
/// A stable merge sort, with no branch on its keys. The runtime's sort mispredicts half of its
/// comparisons, and cannot be precompiled, so a run of seconds spends them in unoptimised code.
/// </summary>
internal static class Sorting
{
    /// <summary>Sorts the keys, and their items with them. Items of equal keys keep their order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Sort(Span<long> keys, Span<int> items)
    {
        Span<long> fromKeys = keys;
        Span<int> fromItems = items[..keys.Length];
        Span<long> toKeys = new long[keys.Length];
        Span<int> toItems = new int[keys.Length];
        for (long width = 1; width < keys.Length; width *= 2)
        {
            Merge(fromKeys, fromItems, (int)width, toKeys, toItems);
            Span<long> spareKeys = fromKeys;
            Span<int> spareItems = fromItems;
            fromKeys = toKeys;
            fromItems = toItems;
            toKeys = spareKeys;
            toItems = spareItems;
        }

        fromKeys.CopyTo(keys);
        fromItems.CopyTo(items);
    }

    /// <summary>The places of the values in ascending order, with any NaN first.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int[] Order(ReadOnlySpan<double> values)
    {
        var keys = new long[values.Length];
        var order = new int[values.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            // Bits rise with a number's size, so a negative one's are turned over. Adding zero unsigns -0.
            long bits = BitConverter.DoubleToInt64Bits(values[i] + 0.0);
            keys[i] = double.IsNaN(values[i]) ? long.MinValue : bits ^ ((bits >> 63) >>> 1);
            order[i] = i;
        }

        Sort(keys, order);
        return order;
    }

    /// <summary>The values at these places.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double[] At(ReadOnlySpan<double> values, int[] places)
    {
        var picked = new double[places.Length];
        for (int i = 0; i < picked.Length; i++)
            picked[i] = values[places[i]];
        return picked;
    }

    public static double[] Sorted(ReadOnlySpan<double> values) => At(values, Order(values));

    /// <summary>Merges each pair of neighbouring sorted stretches.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Merge(
        ReadOnlySpan<long> keys,
        ReadOnlySpan<int> items,
        int width,
        Span<long> toKeys,
        Span<int> toItems
    )
    {
        for (int to = 0; to < keys.Length; )
        {
            int left = to;
            int middle = left + Math.Min(width, keys.Length - left);
            int right = middle;
            int end = right + Math.Min(width, keys.Length - right);
            for (; left < middle && right < end; to++)
            {
                int takesRight = keys[right] < keys[left] ? 1 : 0;
                int from = left + ((right - left) & -takesRight);
                toKeys[to] = keys[from];
                toItems[to] = items[from];
                right += takesRight;
                left += 1 - takesRight;
            }

            for (int from = left < middle ? left : right; to < end; to++, from++)
            {
                toKeys[to] = keys[from];
                toItems[to] = items[from];
            }
        }
    }
}
