using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Tables;

/// <summary>
/// Finds the cells of one row at a time. A space as the delimiter means any run of blanks.
/// Sep was measured in its place (bench/run splitter). It decodes to UTF-16 first, and reading
/// numbers through it takes about three times as long. Nor can it split on runs of blanks, as
/// PLINK's files need.
/// </summary>
internal sealed class Cells(byte delimiter)
{
    /// <summary>
    /// Room after the text, for a last line feed and the loads that run past it.
    /// </summary>
    public const int Margin = 64;

    /// <summary>For a cell at every byte of a vector, and for the entries that are written past the last.</summary>
    private const int Room = 48;

    private int[] _starts = new int[64];
    private int[] _ends = new int[64];
    private byte[] _bytes = [];

    public int Count { get; private set; }

    /// <summary>The line ends inside this row's quoted cells.</summary>
    public int InnerLines { get; private set; }

    /// <summary>Whether the last cell found opens a quote that never closes.</summary>
    public bool Unclosed { get; private set; }

    public ReadOnlySpan<byte> this[int cell]
    {
        [MethodImpl(AggressiveInlining)]
        get => cell < Count ? _bytes.AsSpan(_starts[cell], _ends[cell] - _starts[cell]) : default;
    }

    /// <summary>A cell of 1 to 12 digits and nothing else, or -1.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Digits(int cell) =>
        cell < Count ? PlainNumbers.Digits(_bytes, _starts[cell], _ends[cell] - _starts[cell]) : -1;

    /// <summary>The trimmed cells of one line.</summary>
    public static string[] Of(string line, byte delimiter)
    {
        var cells = new Cells(delimiter);
        var bytes = new byte[Encoding.UTF8.GetByteCount(line) + Margin];
        int length = Encoding.UTF8.GetBytes(line, bytes);
        bytes[length] = (byte)'\n';
        cells.Split(bytes, 0, length + 1);
        var texts = new string[cells.Count + (cells.Unclosed ? 1 : 0)];
        for (int i = 0; i < texts.Length; i++)
            texts[i] = Encoding.UTF8.GetString(cells[i]).Trim();
        return texts;
    }

    /// <summary>
    /// Splits a row and returns where the next begins. Quoted cells are unescaped in place.
    /// </summary>
    /// <param name="bytes">Text that ends with a line feed, and then has the margin.</param>
    /// <param name="start">Where the row begins.</param>
    /// <param name="end">Where the text ends.</param>
    [MethodImpl(AggressiveOptimization)]
    public int Split(byte[] bytes, int start, int end)
    {
        _bytes = bytes;
        InnerLines = 0;
        Unclosed = false;
        var one = Vector256.Create(delimiter);
        var other = Vector256.Create(delimiter == ' ' ? (byte)'\t' : delimiter);
        nint count = 0;
        int at = start;
        _starts[0] = start;
        uint stops;
        while (true)
        {
            // With that much room, no write below needs a check.
            if (count + Room >= _starts.Length)
                Grow();
            ref int ends = ref MemoryMarshal.GetArrayDataReference(_ends);
            var chunk = Vector256.Create<byte>(bytes.AsSpan(at));
            uint marks = (
                Vector256.Equals(chunk, one) | Vector256.Equals(chunk, other)
            ).ExtractMostSignificantBits();
            stops = (
                Vector256.Equals(chunk, Vector256.Create((byte)'\n'))
                | Vector256.Equals(chunk, Vector256.Create((byte)'"'))
            ).ExtractMostSignificantBits();
            marks &= (stops - 1) & ~stops;

            // Six ends are written whether or not there are so many, which spares guessing where a loop stops.
            ref int next = ref Unsafe.Add(ref ends, count);
            count += BitOperations.PopCount(marks);
            do
            {
                Unsafe.Add(ref next, 0) = TakeLowest(ref marks, at);
                Unsafe.Add(ref next, 1) = TakeLowest(ref marks, at);
                Unsafe.Add(ref next, 2) = TakeLowest(ref marks, at);
                Unsafe.Add(ref next, 3) = TakeLowest(ref marks, at);
                Unsafe.Add(ref next, 4) = TakeLowest(ref marks, at);
                Unsafe.Add(ref next, 5) = TakeLowest(ref marks, at);
                next = ref Unsafe.Add(ref next, 6);
            } while (marks != 0);

            if (stops != 0)
                break;
            at += Vector256<byte>.Count;
        }

        // Each cell starts after the end of the one before.
        nint done = 0;
        for (; done + Vector256<int>.Count <= count; done += Vector256<int>.Count)
            (Vector256.LoadUnsafe(ref _ends[done]) + Vector256<int>.One).StoreUnsafe(
                ref _starts[done + 1]
            );
        for (; done < count; done++)
            _starts[done + 1] = _ends[done] + 1;

        int cell = _starts[count];
        Count = delimiter == ' ' ? DropEmpty((int)count) : (int)count;
        int stop = at + BitOperations.TrailingZeroCount(stops);
        if (bytes[stop] == '"')
            return SplitQuoted(cell, end);
        Add(cell, stop > cell && bytes[stop - 1] == '\r' ? stop - 1 : stop);
        return stop + 1;
    }

    /// <summary>
    /// Parses these cells as plain decimals, four at a time, until fewer are left or some of four are not plain.
    /// </summary>
    /// <returns>Where those four start, and a bit for each that was not parsed.</returns>
    [MethodImpl(AggressiveOptimization)]
    public (int Place, uint Others) ParsePlain(
        ReadOnlySpan<int> cells,
        byte point,
        Span<double> values
    )
    {
        Span<int> starts = _starts.AsSpan(0, Count);
        Span<int> ends = _ends.AsSpan(0, starts.Length);
        ReadOnlySpan<Vector128<int>> fours = MemoryMarshal.Cast<int, Vector128<int>>(cells);
        Span<Vector256<double>> parsed = MemoryMarshal.Cast<double, Vector256<double>>(values)[
            ..fours.Length
        ];
        byte[] bytes = _bytes;
        Vector128<int> pickedStarts = default;
        Vector128<int> pickedEnds = default;
        for (int v = 0; v < fours.Length; v++)
        {
            Vector128<int> four = fours[v];
            int first = four.ToScalar();
            scoped ref int from = ref starts[first];
            scoped ref int to = ref ends[first];
            if (
                four != Vector128.Create(first) + Vector128<int>.Indices
                || first + PlainNumbers.Count > starts.Length
            )
            {
                pickedStarts = Vector128.Create(
                    from,
                    starts[four[1]],
                    starts[four[2]],
                    starts[four[3]]
                );
                pickedEnds = Vector128.Create(to, ends[four[1]], ends[four[2]], ends[four[3]]);
                from = ref Unsafe.As<Vector128<int>, int>(ref pickedStarts);
                to = ref Unsafe.As<Vector128<int>, int>(ref pickedEnds);
            }

            uint others = PlainNumbers.Parse(bytes, ref from, ref to, point, out parsed[v]);
            if (others != 0)
                return (PlainNumbers.Count * v, others);
        }

        return (PlainNumbers.Count * fours.Length, (1u << (cells.Length % PlainNumbers.Count)) - 1);
    }

    /// <summary>
    /// Puts the packed fields after the row's own cells, an empty one for each that it lacks.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Unpack(Packing packing, int ownCells)
    {
        ReadOnlySpan<byte> values = this[packing.ValuesColumn];
        int offset = _starts[packing.ValuesColumn];
        Count = ownCells;
        for (int field = 0; field < packing.Keys.Length; field++)
            Add(0, 0, keepEmpty: true);

        if (packing.KeysColumn < 0)
        {
            foreach (Range pair in values.Split((byte)';'))
            {
                int mark = values[pair].IndexOf((byte)'=');
                if (mark < 0 || packing.IndexOf(values[pair][..mark]) is not (>= 0 and var own))
                    continue;
                _starts[ownCells + own] = offset + pair.Start.Value + mark + 1;
                _ends[ownCells + own] = offset + pair.End.Value;
            }

            return;
        }

        ReadOnlySpan<byte> keys = this[packing.KeysColumn];
        MemoryExtensions.SpanSplitEnumerator<byte> value = values.Split(Packing.Separator);
        foreach (Range key in keys.Split(Packing.Separator))
        {
            if (!value.MoveNext())
                return;
            int field = packing.IndexOf(keys[key]);
            if (field < 0)
                continue;
            _starts[ownCells + field] = offset + value.Current.Start.Value;
            _ends[ownCells + field] = offset + value.Current.End.Value;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private int SplitQuoted(int at, int end)
    {
        byte[] bytes = _bytes;
        while (true)
        {
            while (bytes[at] == ' ' && delimiter != ' ')
                at++;
            int start = at;
            int written = at;
            bool quoted = bytes[at] == '"';
            for (at += quoted ? 1 : 0; quoted; at++)
            {
                if (at == end)
                    return Abandon(end);
                if (bytes[at] == '"' && bytes[++at] != '"')
                    break;
                if (bytes[at] == '\n')
                    InnerLines++;
                bytes[written++] = bytes[at];
            }

            // Text after a closing quote joins the cell, unless the quote has swallowed rows.
            int closed = written;
            while (
                bytes[at] != delimiter
                && bytes[at] != '\n'
                && !(delimiter == ' ' && bytes[at] == '\t')
            )
                bytes[written++] = bytes[at++];
            while (written > closed && bytes[written - 1] is (byte)'\r' or (byte)' ')
                written--;
            if (quoted && written > closed && InnerLines > 0)
                return Abandon(end);

            Add(start, written, keepEmpty: quoted);
            if (bytes[at++] == '\n')
                return at;
        }
    }

    private int Abandon(int end)
    {
        Unclosed = true;
        InnerLines = 0;
        return end;
    }

    [MethodImpl(AggressiveInlining)]
    private void Add(int start, int end, bool keepEmpty = false)
    {
        if (delimiter == ' ' && start == end && !keepEmpty)
            return;
        if (Count == _starts.Length)
            Grow();
        _starts[Count] = start;
        _ends[Count] = end;
        Count++;
    }

    [MethodImpl(AggressiveInlining)]
    private static int TakeLowest(ref uint marks, int origin)
    {
        int place = origin + BitOperations.TrailingZeroCount(marks);
        marks &= marks - 1;
        return place;
    }

    /// <returns>How many cells are left.</returns>
    [MethodImpl(AggressiveOptimization)]
    private int DropEmpty(int count)
    {
        int kept = 0;
        for (int cell = 0; cell < count; cell++)
        {
            _starts[kept] = _starts[cell];
            _ends[kept] = _ends[cell];
            kept += _starts[kept] < _ends[kept] ? 1 : 0;
        }

        return kept;
    }

    private void Grow()
    {
        Array.Resize(ref _starts, 2 * _starts.Length);
        Array.Resize(ref _ends, 2 * _ends.Length);
    }
}
