using System.Runtime.InteropServices;

namespace GpuSelective.Host.Runs;

/// <summary>
/// Standard output, which notices that its reader has gone, as head does. The runtime would drop every
/// later write in silence, and the run would go on for nobody.
/// </summary>
internal sealed partial class PipedOutput(Stream output, Action closed) : Stream
{
    private const int StandardOutput = 1;

    /// <summary>POLLERR and POLLHUP, which poll reports unasked.</summary>
    private const short Gone = 0x8 | 0x10;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var watched = new Watched { Descriptor = StandardOutput };
        if (
            !OperatingSystem.IsWindows()
            && Poll(ref watched, 1, 0) > 0
            && (watched.Found & Gone) != 0
        )
            closed();
        output.Write(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) =>
        Write(buffer.AsSpan(offset, count));

    public override void Flush() => output.Flush();

    public override int Read(byte[] buffer, int offset, int count) =>
        throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref Watched watched, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct Watched
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
