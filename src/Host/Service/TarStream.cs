using System.Text;
using GpuSelective.Host.Pipelines;

namespace GpuSelective.Host.Service;

/// <summary>Feeds the runtime's tar reader, and checks what that leaves unchecked.</summary>
internal sealed class TarStream(Stream source) : ReadOnlyStream
{
    private const int BlockBytes = 512;
    private static readonly Range s_checksum = 148..156;

    private readonly byte[] _last = new byte[BlockBytes];

    public override int Read(Span<byte> buffer)
    {
        int count = source.Read(buffer);
        int kept = Math.Min(count, BlockBytes);
        _last.AsSpan(kept).CopyTo(_last);
        buffer[(count - kept)..count].CopyTo(_last.AsSpan(^kept));
        return count;
    }

    /// <summary>
    /// Of the header that was just read. Its checksum is the sum of its bytes, with spaces in its own
    /// place, in octal. Some old programs took the bytes as signed.
    /// </summary>
    public void RequireSoundHeader()
    {
        byte[] header = [.. _last];
        int stated = Convert.ToInt32(
            Encoding.ASCII.GetString(header[s_checksum]).Trim('\0', ' '),
            8
        );
        header.AsSpan(s_checksum).Fill((byte)' ');
        if (stated != header.Sum(b => b) && stated != header.Sum(b => (sbyte)b))
            throw new InvalidDataException();
    }

    /// <summary>The reader stops at any header without a checksum, and a compression's own comes later.</summary>
    public void RequireEnd()
    {
        var rest = new byte[8 * BlockBytes];
        do
        {
            if (
                _last.AsSpan().ContainsAnyExcept((byte)0)
                || rest.AsSpan().ContainsAnyExcept((byte)0)
            )
                throw new InvalidDataException();
        } while (Read(rest) > 0);
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
