using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Scratch;

/// <summary>
/// Rows of numbers, in memory up to a budget and in a temporary file beyond it. A row is a power of
/// ten and an int32 for each value: half the size of float64, and unlike float32 exact for the nine
/// leading digits of the row's largest value.
/// </summary>
internal sealed class RowStore(int width, long memoryBudget = 512 << 20) : IDisposable
{
    private const int Missing = int.MinValue;

    /// <summary>Where a row keeps its power of ten, and where its values start.</summary>
    private const int PowerSlot = 0;
    private const int FirstValue = 1;

    /// <summary>Right for values up to 1, so that betas need no search.</summary>
    private const int UsualPower = 9;

    /// <summary>Pages of 1 MB, which are never copied as the store grows.</summary>
    private const int PageValues = 1 << 18;

    private readonly List<int[]> _pages = [];
    private readonly int _pageRows = Math.Max(1, PageValues / StrideOf(width));
    private AppendFile? _overflow;

    public int Count { get; private set; }

    public int Stride => StrideOf(width);

    private int PagedRows => _pages.Count * _pageRows;

    /// <summary>The length of an encoded row.</summary>
    public static int StrideOf(int width) => FirstValue + width;

    [MethodImpl(AggressiveOptimization)]
    public static void Encode(ReadOnlySpan<double> values, Span<int> row)
    {
        double largest = 0;
        foreach (double value in values)
            largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
        int power = UsualPower;
        while (largest * Scale(power) > int.MaxValue - 1)
            power--;
        while (
            power + 1 < Numbers.PowersOfTen.Length && largest * Scale(power + 1) < int.MaxValue - 1
        )
            power++;
        row[PowerSlot] = power;
        double scale = Scale(power);
        for (int i = 0; i < values.Length; i++)
            row[FirstValue + i] = double.IsNaN(values[i])
                ? Missing
                : double.ConvertToIntegerNative<int>(Math.Round(values[i] * scale));
    }

    /// <summary>Adds encoded rows.</summary>
    public void Append(ReadOnlySpan<int> rows)
    {
        while (!rows.IsEmpty && (Count < PagedRows || BytesOf(Count) < memoryBudget))
        {
            if (Count == PagedRows)
                _pages.Add(GC.AllocateUninitializedArray<int>(_pageRows * Stride));
            Span<int> space = _pages[^1].AsSpan(Count % _pageRows * Stride);
            int taken = Math.Min(space.Length, rows.Length);
            rows[..taken].CopyTo(space);
            rows = rows[taken..];
            Count += taken / Stride;
        }

        if (rows.IsEmpty)
            return;
        (_overflow ??= new AppendFile()).Append(rows);
        Count += rows.Length / Stride;
    }

    /// <summary>Safe from several threads once appending has ended.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Read(int row, Span<double> values)
    {
        (int page, int place) = Math.DivRem(row, _pageRows);
        if (page < _pages.Count)
        {
            Decode(_pages[page].AsSpan(place * Stride, Stride), values);
            return;
        }

        int[] buffer = ArrayPool<int>.Shared.Rent(Stride);
        _overflow!.Read(buffer.AsSpan(0, Stride), BytesOf(row - PagedRows));
        Decode(buffer.AsSpan(0, Stride), values);
        ArrayPool<int>.Shared.Return(buffer);
    }

    /// <summary>
    /// Starts to fetch a row into the cache. Rows are read in genome order, which seldom is the
    /// file's, and waiting for each took longer than all the arithmetic on it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public unsafe void Prefetch(int row)
    {
        const int IntsInCacheLine = 16;
        (int page, int place) = Math.DivRem(row, _pageRows);
        if (!Sse.IsSupported || page >= _pages.Count)
            return;
        fixed (int* start = &_pages[page][place * Stride])
        {
            for (int i = 0; i < Stride; i += IntsInCacheLine)
                Sse.Prefetch1(start + i);
        }
    }

    public void Dispose() => _overflow?.Dispose();

    private static double Scale(int power) =>
        power >= 0 ? Numbers.PowersOfTen[power] : Math.Pow(10, power);

    [MethodImpl(AggressiveOptimization)]
    private static void Decode(ReadOnlySpan<int> row, Span<double> values)
    {
        double scale = Scale(row[PowerSlot]);
        ReadOnlySpan<int> wholes = row[FirstValue..];
        ReadOnlySpan<Vector128<int>> fours = MemoryMarshal.Cast<int, Vector128<int>>(wholes);
        Span<Vector256<double>> decoded = MemoryMarshal.Cast<double, Vector256<double>>(values)[
            ..fours.Length
        ];
        var scales = Vector256.Create(scale);
        for (int v = 0; v < fours.Length; v++)
        {
            // The portable route goes through int64, which AVX2 converts only in software.
            Vector256<double> whole = Avx.IsSupported
                ? Avx.ConvertToVector256Double(fours[v])
                : Vector256.ConvertToDouble(Vector256.WidenLower(fours[v].ToVector256Unsafe()));

            // A mask of ones is itself a NaN.
            decoded[v] =
                (whole / scales) | Vector256.Equals(whole, Vector256.Create<double>(Missing));
        }

        for (int i = Vector256<double>.Count * fours.Length; i < wholes.Length; i++)
            values[i] = wholes[i] == Missing ? double.NaN : wholes[i] / scale;
    }

    private long BytesOf(int rows) => (long)sizeof(int) * Stride * rows;
}
