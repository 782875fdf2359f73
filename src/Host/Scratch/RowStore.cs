using System.Buffers;

namespace GpuSelective.Host.Scratch;

/// <summary>
/// Rows in <see cref="RowCode"/>, in memory up to a budget and in a temporary file beyond it. They are narrowed
/// until the first that cannot be.
/// </summary>
internal sealed class RowStore(int width, long memoryBudget = 512 << 20) : IDisposable
{
    private readonly PagedRows<short> _short = new(width);
    private readonly PagedRows<int> _long = new(RowCode.StrideOf(width));
    private AppendFile? _overflow;

    public int Count { get; private set; }

    public int Stride => RowCode.StrideOf(width);

    /// <summary>Adds encoded rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Append(ReadOnlySpan<int> rows)
    {
        for (; !rows.IsEmpty && _short.Bytes + _long.Bytes < memoryBudget; rows = rows[Stride..])
        {
            Count++;
            if (_long.Count > 0 || !RowCode.IsShort(rows))
                rows[..Stride].CopyTo(_long.Add());
            else
                RowCode.Narrow(rows[..Stride], _short.Add());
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
        if (row < _short.Count)
        {
            RowCode.Decode(_short[row], values);
            return;
        }

        row -= _short.Count;
        if (row < _long.Count)
        {
            RowCode.Decode(_long[row], values);
            return;
        }

        int[] buffer = ArrayPool<int>.Shared.Rent(Stride);
        _overflow!.Read(buffer.AsSpan(0, Stride), (long)sizeof(int) * Stride * (row - _long.Count));
        RowCode.Decode(buffer.AsSpan(0, Stride), values);
        ArrayPool<int>.Shared.Return(buffer);
    }

    /// <inheritdoc cref="PagedRows{T}.Prefetch"/>
    [MethodImpl(AggressiveOptimization)]
    public void Prefetch(int row)
    {
        if (row < _short.Count)
            _short.Prefetch(row);
        else if (row - _short.Count < _long.Count)
            _long.Prefetch(row - _short.Count);
    }

    public void Dispose() => _overflow?.Dispose();
}
