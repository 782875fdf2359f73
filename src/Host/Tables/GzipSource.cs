using GpuSelective.Host.Pipelines;

namespace GpuSelective.Host.Tables;

/// <summary>
/// Feeds the runtime's gzip decoder, and sees whether it took everything. The decoder stops without a
/// word at a later member whose first bytes are damaged, and does not know bgzip's end marker.
/// </summary>
internal sealed class GzipSource(Stream source) : ReadOnlyStream
{
    /// <summary>Where a bgzip block's header names its extra field.</summary>
    private const int ExtraFieldAt = 12;

    private readonly byte[] _last = new byte[EndOfBgzip.Length];
    private bool? _isBgzip;
    private int _zerosHeld;

    /// <summary>Whether the decoder has asked for more than the last bytes that are not zeros.</summary>
    private bool _isPastData;

    /// <summary>The empty block of the SAM specification, section 4.1.2.</summary>
    private static ReadOnlySpan<byte> EndOfBgzip =>
        [
            0x1F,
            0x8B,
            8,
            4,
            0,
            0,
            0,
            0,
            0,
            0xFF,
            6,
            0,
            0x42,
            0x43,
            2,
            0,
            0x1B,
            0,
            3,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
        ];

    /// <summary>Zeros that end a read come in a read of their own, since they may be padding.</summary>
    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(_zerosHeld, buffer.Length);
        if (count > 0)
        {
            buffer[..count].Clear();
            _zerosHeld -= count;
            _isPastData = true;
            return count;
        }

        count = source.ReadAtLeast(buffer, Math.Min(buffer.Length, _last.Length), false);
        _isBgzip ??=
            count >= _last.Length && buffer[3] == 4 && buffer[ExtraFieldAt..].StartsWith("BC"u8);
        int kept = Math.Min(count, _last.Length);
        _last.AsSpan(kept).CopyTo(_last);
        buffer[(count - kept)..count].CopyTo(_last.AsSpan(^kept));

        int data = buffer[..count].TrimEnd((byte)0).Length;
        _isPastData = data == 0;
        _zerosHeld = _isPastData ? 0 : count - data;
        return _isPastData ? count : data;
    }

    /// <summary>Once the decoder has ended, throws unless the file is whole.</summary>
    public void RequireEnd(string name)
    {
        var rest = new byte[1 << 12];
        bool whole = _isPastData;
        while (whole && Read(rest) > 0)
            whole = _isPastData;
        if (!whole)
            throw new InvalidDataException("The bytes after a member start no other.");
        if (_isBgzip == true && !EndOfBgzip.SequenceEqual(_last))
            throw new InvalidInputException(
                $"{name}: bgzip's last block is missing, so the file is cut short. "
                    + "Copy or download it again",
                new EndOfStreamException()
            );
    }
}
