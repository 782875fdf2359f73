using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using GpuSelective.Stats.Sampling;

namespace GpuSelective.Host.Sampling;

/// <summary>Draws in version 1.0 of NumPy's file format: float64, a draw after a draw.</summary>
internal static class NpyDraws
{
    public const string MediaType = "application/x-npy";

    /// <summary>The data start at a multiple of this, so that the file can be mapped.</summary>
    private const int Alignment = 64;

    /// <summary>256 kB, which stay in a core's cache until they are written.</summary>
    private const int ValuesInBlock = 1 << 15;

    private static ReadOnlySpan<byte> MagicAndVersion =>
        [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0];

    public static void WriteHeader(Stream stream, int[] shape)
    {
        char order = BitConverter.IsLittleEndian ? '<' : '>';
        string header =
            $"{{'descr': '{order}f8', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        int before = MagicAndVersion.Length + sizeof(ushort);
        int length = ((before + header.Length + Alignment) / Alignment * Alignment) - before;
        Span<byte> size = stackalloc byte[sizeof(ushort)];
        BinaryPrimitives.WriteUInt16LittleEndian(size, (ushort)length);
        stream.Write(MagicAndVersion);
        stream.Write(size);
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight(length - 1) + "\n"));
    }

    /// <summary>A problem with fewer coordinates than the widest has NaN in the rest.</summary>
    public static void Write(Stream stream, Draws draws, int widest, CancellationToken cancellation)
    {
        int rows = ValuesInBlock / widest;
        double[] block = ArrayPool<double>.Shared.Rent(rows * widest);
        if (draws.Dimension < widest)
            Array.Fill(block, double.NaN);
        for (int first = 0; first < draws.Count; first += rows)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> part = block.AsSpan(0, Math.Min(rows, draws.Count - first) * widest);
            draws.CopyRows(first, widest, part);
            stream.Write(MemoryMarshal.AsBytes(part));
        }

        ArrayPool<double>.Shared.Return(block);
    }
}
