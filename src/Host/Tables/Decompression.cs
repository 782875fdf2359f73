using System.IO.Compression;
using GpuSelective.Host.Pipelines;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace GpuSelective.Host.Tables;

/// <summary>
/// What is inside gzip, bzip2, xz or zstd. Files that were joined end to end are read whole, and
/// nothing but zeros may follow the last.
/// </summary>
internal sealed class Decompression : Pipelines.ReadOnlyStream
{
    private readonly Stream _source;
    private readonly string _name;
    private readonly string _kind;
    private Stream? _inner;
    private bool _ended;

    public Decompression(Stream source, string name, string kind)
    {
        // The managed decoders ask for a byte at a time.
        _source = kind == "gzip" ? new GzipSource(source) : new BufferedStream(source, 1 << 16);
        _name = name;
        _kind = kind;
    }

    /// <summary>The compression that a file with these first bytes has, or null.</summary>
    public static string? KindOf(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x1F, 0x8B, ..] => "gzip",
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => "bzip2",
            [0xFD, (byte)'7', (byte)'z', ..] => "xz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",

            // pzstd starts with a frame to be skipped.
            [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd",
            _ => null,
        };

    public override int Read(Span<byte> buffer)
    {
        try
        {
            if (_ended)
                return 0;
            _inner ??= Open(_source);
            int count = _inner.Read(buffer);
            while (count == 0 && !buffer.IsEmpty && StartNextStream())
                count = _inner.Read(buffer);
            _ended = count == 0 && !buffer.IsEmpty;
            return count;
        }
        catch (Exception error)
            when (error is not (InvalidInputException or OperationCanceledException))
        {
            throw new InvalidInputException(
                $"{_name}: the {_kind} data are cut short or damaged. "
                    + "Copy or download the file again",
                error
            );
        }
    }

    protected override void Dispose(bool disposing)
    {
        _inner?.Dispose();
        _source.Dispose();
        base.Dispose(disposing);
    }

    private Stream Open(Stream source) =>
        _kind switch
        {
            "gzip" => new GZipStream(source, CompressionMode.Decompress, leaveOpen: true),
            "bzip2" => OpenBzip2(new ChunkStream([], source)),
            "xz" => OpenXz(new ChunkStream([], source)),
            _ => OpenZstd(source),
        };

#pragma warning disable CA1859 // As plain streams, so that only a run that needs a library loads it.
    [MethodImpl(NoInlining)]
    private static Stream OpenBzip2(Stream source) =>
        BZip2Stream.Create(
            source,
            SharpCompress.Compressors.CompressionMode.Decompress,
            decompressConcatenated: false,
            leaveOpen: true
        );

    [MethodImpl(NoInlining)]
    private static Stream OpenXz(Stream source) => new XZStream(source);

    [MethodImpl(NoInlining)]
    private static Stream OpenZstd(Stream source) => new ZstdSharp.DecompressionStream(source);
#pragma warning restore CA1859

    /// <summary>
    /// The decoders of xz and bzip2 stop at the end of one stream. Zeros may pad it from the next.
    /// </summary>
    private bool StartNextStream()
    {
        if (_source is GzipSource gzip)
            gzip.RequireEnd(_name);
        if (_kind is not ("xz" or "bzip2"))
            return false;
        int next = _source.ReadByte();
        while (next == 0)
            next = _source.ReadByte();
        if (next < 0)
            return false;
        _inner = Open(new ChunkStream([new[] { (byte)next }], _source));
        return true;
    }
}
