using System.Runtime.Intrinsics.X86;

namespace GpuSelective.Host.Scratch;

/// <summary>Rows of one length, in pages of 1 MB that are never copied as more are added.</summary>
internal sealed class PagedRows<T>(int length)
    where T : unmanaged
{
    private const int PageBytes = 1 << 20;
    private const int CacheLine = 64;

    private readonly List<T[]> _pages = [];
    private readonly int _pageRows = Math.Max(
        1,
        PageBytes / Unsafe.SizeOf<T>() / Math.Max(1, length)
    );

    public int Count { get; private set; }

    public long Bytes => (long)Unsafe.SizeOf<T>() * length * Count;

    public Span<T> this[int row]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            (int page, int place) = Math.DivRem(row, _pageRows);
            return _pages[page].AsSpan(place * length, length);
        }
    }

    /// <summary>Room for one more row, which the caller fills.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<T> Add()
    {
        if (Count == _pages.Count * _pageRows)
            _pages.Add(GC.AllocateUninitializedArray<T>(_pageRows * length));
        return this[Count++];
    }

    /// <summary>
    /// Starts to fetch a row into the cache. Rows are read in genome order, which seldom is the
    /// file's, and waiting for each took longer than all the arithmetic on it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public unsafe void Prefetch(int row)
    {
        if (!Sse.IsSupported)
            return;
        fixed (T* start = this[row])
        {
            for (int i = 0; i < length; i += CacheLine / sizeof(T))
                Sse.Prefetch1(start + i);
            Sse.Prefetch1(start + length - 1);
        }
    }
}
