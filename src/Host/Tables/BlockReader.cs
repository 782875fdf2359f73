using System.Buffers;

namespace GpuSelective.Host.Tables;

/// <summary>Whole lines of text in a pooled buffer, each ended by a line feed.</summary>
/// <param name="Buffer">It has the margin after them.</param>
/// <param name="Start">Where they start.</param>
/// <param name="End">Where they end.</param>
/// <param name="FirstLine">The first one's number.</param>
/// <param name="MostLines">No fewer than there are.</param>
internal sealed record Block(byte[] Buffer, int Start, int End, long FirstLine, int MostLines)
{
    public Span<byte> Bytes => Buffer.AsSpan(Start..End);

    /// <summary>
    /// Splitting unescapes cells in place, so a block that is read twice is copied.
    /// </summary>
    public Block Copy()
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Bytes.Length + Cells.Margin);
        Bytes.CopyTo(buffer);
        return new Block(buffer, 0, Bytes.Length, FirstLine, MostLines);
    }

    public void Release() => ArrayPool<byte>.Shared.Return(Buffer);
}

/// <summary>
/// Cuts text into blocks that end between rows, so that threads can parse them apart.
/// </summary>
internal sealed class BlockReader(Stream text, Limits limits)
{
    public const int MostLineBytes = 16 << 20;

    /// <summary>A block and what is parsed from it stay in a core's own cache.</summary>
    private const int BlockBytes = 256 << 10;

    private byte[] _carried = [];
    private long _line = 1;
    private long _total;
    private bool _ended;
    private bool? _returnsOnly;

    /// <summary>Set once the header is known, for the limit on cells.</summary>
    public int Columns { get; set; } = 1;

    /// <summary>Null at the end of the text.</summary>
    public Block? Next()
    {
        for (int size = _carried.Length + BlockBytes; !_ended; size = 2 * _carried.Length)
        {
            byte[] buffer = ArrayPool<byte>.Shared.Rent(size + Cells.Margin);
            _carried.CopyTo(buffer, 0);
            int length = _carried.Length + Fill(buffer.AsSpan(_carried.Length..size));
            if (_ended && length > 0 && buffer[length - 1] != '\n')
                buffer[length++] = (byte)'\n';
            Span<byte> bytes = buffer.AsSpan(0, length);

            // Most text has neither a zero byte nor a quote, which one pass shows.
            bool plain = !bytes.ContainsAny((byte)0, (byte)'"');
            RequireText(bytes, plain);
            int end = _ended ? length : RowEnd(bytes, plain);
            _carried = bytes[end..].ToArray();
            var block = new Block(buffer, 0, end, _line, bytes[..end].Count((byte)'\n'));
            _line += block.MostLines;
            limits.CheckShape(_line, Columns);
            if (end > 0)
                return block;
            block.Release();
        }

        return null;
    }

    /// <summary>
    /// The last line end outside quotes. With a stray quote there may be none, and any will do.
    /// </summary>
    private static int RowEnd(ReadOnlySpan<byte> bytes, bool plain)
    {
        int last = bytes.LastIndexOf((byte)'\n') + 1;
        int end = last;
        int quotes = plain ? 0 : bytes[..end].Count((byte)'"');
        while (quotes % 2 == 1)
        {
            int previous = bytes[..(end - 1)].LastIndexOf((byte)'\n') + 1;
            quotes -= bytes[previous..end].Count((byte)'"');
            end = previous;
        }

        return end > 0 ? end : last;
    }

    private void RequireText(ReadOnlySpan<byte> bytes, bool plain)
    {
        int firstEnd = bytes.IndexOf((byte)'\n');
        if ((firstEnd < 0 ? bytes.Length : firstEnd) > MostLineBytes)
            throw new InvalidInputException(
                $"{limits.Name}, line {_line}: longer than the "
                    + $"limit of {MostLineBytes >> 20} MB for a line"
            );
        int zero = plain ? -1 : bytes.IndexOf((byte)0);
        if (zero < 0)
            return;
        long line = _line + bytes[..zero].Count((byte)'\n');
        throw new InvalidInputException(
            $"{limits.Name}, line {line}: has a zero byte, "
                + "so this is a binary or damaged file and not a table"
        );
    }

    private int Fill(Span<byte> space)
    {
        int count = text.ReadAtLeast(space, space.Length, throwOnEndOfStream: false);
        _ended = count < space.Length;
        _total += count;
        limits.CheckBytes(_total);

        // Old Macintosh programs end lines with a carriage return alone.
        Span<byte> read = space[..count];
        if (_returnsOnly is null && read.IndexOfAny((byte)'\r', (byte)'\n') is var first and >= 0)
            _returnsOnly =
                first < count - 1 && !read[..^1].Contains((byte)'\n') && read[first + 1] != '\n';
        if (_returnsOnly == true)
            read.Replace((byte)'\r', (byte)'\n');
        return count;
    }
}
