using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using GpuSelective.Host.Pipelines;

namespace GpuSelective.Host.Tables;

/// <summary>An entry of a zip file, checked at its end against its length and CRC, which the runtime ignores.</summary>
internal sealed class ZipEntryStream(ZipArchiveEntry entry) : ReadOnlyStream
{
    private readonly Stream _content = entry.Open();
    private readonly Crc32 _sum = new();
    private long _length;

    /// <summary>
    /// A name has no checksum, but the directory's is a copy of one before the entry's data. Opening an
    /// entry leaves the file at those data.
    /// </summary>
    public static void RequireSameName(ZipArchiveEntry opened, Stream file)
    {
        const int LongestHeader = 4096;
        const int NameLengthAt = 26;
        const int NameAt = 30;
        var before = new byte[Math.Min(LongestHeader, file.Position)];
        file.Position -= before.Length;
        file.ReadExactly(before);
        ReadOnlySpan<byte> header = before.AsSpan(
            Math.Max(0, before.AsSpan().LastIndexOf("PK\x03\x04"u8))
        );
        if (header.Length < NameAt || !header.StartsWith("PK\x03\x04"u8))
            return;
        int length = Math.Min(
            BitConverter.ToUInt16(header[NameLengthAt..]),
            header.Length - NameAt
        );
        ReadOnlySpan<byte> name = header.Slice(NameAt, length);

        // Beyond ASCII, the two may be in different encodings.
        if (Ascii.IsValid(name) && !Ascii.Equals(name, opened.FullName))
            throw new InvalidDataException("it is damaged: an entry has two names");
    }

    public override int Read(Span<byte> buffer)
    {
        int count = _content.Read(buffer);
        _sum.Append(buffer[..count]);
        _length += count;
        bool ended = count == 0 && !buffer.IsEmpty;
        if (ended && (_length != entry.Length || _sum.GetCurrentHashAsUInt32() != entry.Crc32))
            throw new InvalidDataException("it is damaged: an entry fails its checksum");
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        base.Dispose(disposing);
    }
}
