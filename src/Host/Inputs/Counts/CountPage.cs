using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GpuSelective.Host.Scratch;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>
/// Consecutive rows of one tile in a temporary file: each row's place as an int, and then the rows'
/// counts in the narrowest type that holds them all.
/// </summary>
/// <param name="Chromosome">The tile's chromosome.</param>
/// <param name="Origin">The position of the tile's place 0.</param>
/// <param name="Offset">The byte at which the page starts.</param>
/// <param name="Rows">How many rows it has.</param>
/// <param name="Width">The bytes of one count.</param>
internal readonly record struct CountPage(
    string Chromosome,
    long Origin,
    long Offset,
    int Rows,
    int Width
)
{
    /// <summary>
    /// Some 8 kB: enough that a pass in order spends little on system calls, and few enough that a
    /// look at one row costs a microsecond or two.
    /// </summary>
    private const int UsualCounts = 1 << 13;

    /// <summary>Cuts the tile that a merger holds into pages.</summary>
    public static CountPage[] Write(
        TileMerger tile,
        string chromosome,
        long origin,
        AppendFile file
    )
    {
        int stride = tile.Counts.Length / tile.Places.Length;
        int mostRows = Math.Max(1, UsualCounts / stride);
        var pages = new CountPage[(tile.Places.Length + mostRows - 1) / mostRows];
        byte[] buffer = ArrayPool<byte>.Shared.Rent(sizeof(int) * mostRows * (1 + stride));
        for (int page = 0; page < pages.Length; page++)
        {
            int first = page * mostRows;
            int rows = Math.Min(mostRows, tile.Places.Length - first);
            MemoryMarshal.AsBytes(tile.Places.Slice(first, rows)).CopyTo(buffer);
            ReadOnlySpan<int> counts = tile.Counts.Slice(first * stride, rows * stride);
            int width = Pack(counts, buffer.AsSpan(sizeof(int) * rows));
            long offset = file.Append<byte>(
                buffer.AsSpan(0, (sizeof(int) * rows) + (width * counts.Length))
            );
            pages[page] = new CountPage(chromosome, origin, offset, rows, width);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return pages;
    }

    public int Bytes(int samples) => Rows * (sizeof(int) + (2 * samples * Width));

    public long Position(ReadOnlySpan<byte> bytes, int row) =>
        Origin + MemoryMarshal.Read<int>(bytes[(sizeof(int) * row)..]);

    [MethodImpl(AggressiveInlining)]
    public void Read(ReadOnlySpan<byte> bytes, int row, Span<int> methylated, Span<int> totals)
    {
        bytes = bytes[((sizeof(int) * Rows) + (2 * totals.Length * Width * row))..];
        if (Width == sizeof(byte))
            WidenBytes(bytes, methylated, totals);
        else if (Width == sizeof(ushort))
            Widen(MemoryMarshal.Cast<byte, ushort>(bytes), methylated, totals);
        else
            Widen(MemoryMarshal.Cast<byte, int>(bytes), methylated, totals);
    }

    /// <returns>The width.</returns>
    [MethodImpl(AggressiveOptimization)]
    private static int Pack(ReadOnlySpan<int> counts, Span<byte> bytes)
    {
        if (!counts.ContainsAnyExceptInRange(0, byte.MaxValue))
            return Narrow(counts, bytes);
        if (!counts.ContainsAnyExceptInRange(0, ushort.MaxValue))
            return Narrow(counts, MemoryMarshal.Cast<byte, ushort>(bytes));
        return Narrow(counts, MemoryMarshal.Cast<byte, int>(bytes));
    }

    [MethodImpl(AggressiveInlining)]
    private static int Narrow<T>(ReadOnlySpan<int> counts, Span<T> narrow)
        where T : IBinaryInteger<T>
    {
        for (int i = 0; i < counts.Length; i++)
            narrow[i] = T.CreateTruncating(counts[i]);
        return Unsafe.SizeOf<T>();
    }

    /// <summary>Four at a time, since they are next read so, which would wait for single stores.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void WidenBytes(ReadOnlySpan<byte> row, Span<int> methylated, Span<int> totals)
    {
        static Vector128<int> Four(ReadOnlySpan<byte> counts) =>
            Vector128
                .WidenLower(
                    Vector128.WidenLower(
                        Vector128.CreateScalar(MemoryMarshal.Read<uint>(counts)).AsByte()
                    )
                )
                .AsInt32();

        int i = 0;
        for (; i + Vector128<int>.Count <= totals.Length; i += Vector128<int>.Count)
        {
            Four(row[i..]).CopyTo(methylated[i..]);
            Four(row[(totals.Length + i)..]).CopyTo(totals[i..]);
        }

        for (; i < totals.Length; i++)
            (methylated[i], totals[i]) = (row[i], row[totals.Length + i]);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Widen<T>(ReadOnlySpan<T> row, Span<int> methylated, Span<int> totals)
        where T : IBinaryInteger<T>
    {
        for (int i = 0; i < totals.Length; i++)
        {
            methylated[i] = int.CreateTruncating(row[i]);
            totals[i] = int.CreateTruncating(row[totals.Length + i]);
        }
    }
}
