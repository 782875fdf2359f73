using System.IO.Compression;
using System.Runtime.InteropServices;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>Writes a .nii.gz on the grid of another image.</summary>
/// <param name="Like">That image's header.</param>
/// <param name="Description">At most 80 plain characters.</param>
internal sealed record NiftiWriter(NiftiHeader Like, string Description)
{
    /// <summary>If set, the header says that the values are t on so many degrees of freedom.</summary>
    public int? Freedom { get; init; }

    public void Write(Stream file, float[] values) =>
        Write(file, NiftiImage.Float32Type, 1, _ => values);

    public void Write(Stream file, short[] values) =>
        Write(file, NiftiImage.Int16Type, 1, _ => values);

    public void Write(Stream file, int[] values) =>
        Write(file, NiftiImage.Int32Type, 1, _ => values);

    /// <summary>A 4-D image, whose volumes are made as they are written.</summary>
    public void Write(Stream file, int volumes, Func<int, float[]> volume) =>
        Write(file, NiftiImage.Float32Type, volumes, volume);

    private void Write<T>(Stream file, short type, int volumes, Func<int, T[]> volume)
        where T : unmanaged
    {
        // Measured values hardly shrink, and a background does at any level.
        using var packed = new GZipStream(
            file,
            new ZLibCompressionOptions { CompressionLevel = 2 },
            leaveOpen: true
        );
        packed.Write(
            Like.ForResult(type, (short)(8 * Unsafe.SizeOf<T>()), Description, Freedom, volumes)
        );
        for (int v = 0; v < volumes; v++)
        {
            byte[] bytes = MemoryMarshal.AsBytes(volume(v).AsSpan()).ToArray();
            if (Like.IsSwapped)
                NiftiImage.Swap(bytes, Unsafe.SizeOf<T>());
            packed.Write(bytes);
        }
    }
}
