using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;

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
    /// Room after the text, for a last line feed and a vector load that runs past it.
    /// </summary>
    public const int Margin = 64;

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
        Count = 0;
        InnerLines = 0;
        Unclosed = false;
        byte other = delimiter == ' ' ? (byte)'\t' : delimiter;
        int cell = start;
        for (int at = start; ; at += Vector256<byte>.Count)
        {
            var chunk = Vector256.Create<byte>(bytes.AsSpan(at));
            var marks =
                Vector256.Equals(chunk, Vector256.Create(delimiter))
                | Vector256.Equals(chunk, Vector256.Create(other))
                | Vector256.Equals(chunk, Vector256.Create((byte)'\n'))
                | Vector256.Equals(chunk, Vector256.Create((byte)'"'));
            for (uint mask = marks.ExtractMostSignificantBits(); mask != 0; mask &= mask - 1)
            {
                int mark = at + BitOperations.TrailingZeroCount(mask);
                if (bytes[mark] == '"')
                    return SplitQuoted(cell, end);
                if (bytes[mark] == '\n')
                {
                    Add(cell, mark > cell && bytes[mark - 1] == '\r' ? mark - 1 : mark);
                    return mark + 1;
                }

                Add(cell, mark);
                cell = mark + 1;
            }
        }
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
        {
            Array.Resize(ref _starts, 2 * Count);
            Array.Resize(ref _ends, 2 * Count);
        }

        _starts[Count] = start;
        _ends[Count] = end;
        Count++;
    }
}
