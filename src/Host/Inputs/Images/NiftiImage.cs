using System.Numerics;
using System.Runtime.InteropServices;
using GpuSelective.Host.Pipelines;
using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>
/// One volume of a NIfTI image, in one file or a pair, plain or compressed. NuGet has no reader for the format that is
/// kept up, and this needs only its fixed header and its real types.
/// </summary>
internal sealed record NiftiImage(NiftiHeader Header, Volume Volume, double[] Values)
{
    /// <summary>A whole head at 0.4 mm has fewer, and they take a gigabyte.</summary>
    private const int MostVoxels = 1 << 27;

    /// <summary>Extensions hold notes and histories, of some kilobytes.</summary>
    private const int MostDataOffset = 1 << 26;

    /// <summary>Enough to know a compression or a header by, and less than a header.</summary>
    private const int HeadBytes = 16;

    /// <summary>How much further than a table an image may shrink, being mostly zeros.</summary>
    private const int BackgroundShrinks = 10;

    private const int BufferBytes = 1 << 16;
    public const short Int16Type = 4;
    public const short Int32Type = 8;
    public const short Float32Type = 16;
    private const short Float64Type = 64;

    /// <summary>
    /// The most that a stored 0 can decode to. Scaled whole numbers may have no level that is exactly 0.
    /// </summary>
    public double Zero =>
        Header.DataType is Float32Type or Float64Type || Header.Scaling.Intercept == 0
            ? 0
            : Math.Abs(Header.Scaling.Slope) / 2;

    /// <summary>Looks into a file, but never into a pipe, which cannot be read twice.</summary>
    public static bool IsOne(string path, RunContext run)
    {
        try
        {
            // A pipe has no length.
            path = HeaderPath(path, run);
            var file = new FileInfo(run.FullPath(path));
            if (
                path == "-"
                || !file.Exists
                || (file.ResolveLinkTarget(returnFinalTarget: true) ?? file)
                    is not FileInfo { Exists: true, Length: > 0 }
            )
                return false;
            using Stream content = Unpacked(
                new FileStream(file.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
                path
            );
            return Head(content) is { Length: HeadBytes } head
                && NiftiHeader.FieldsOf(head) is not null;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The reader of tables meets the same fault, and has the words for it.
            return false;
        }
    }

    /// <param name="path">The file, or either of a pair.</param>
    /// <param name="choose">Picks the volume to read.</param>
    /// <param name="run">The run.</param>
    public static NiftiImage Read(string path, Func<Volume[], Volume> choose, RunContext run)
    {
        NiftiImage? chosen = null;
        ReadEach(path, all => [choose(all)], image => chosen = image, run);
        return chosen!;
    }

    /// <summary>An image that must have one volume, such as a mask.</summary>
    public static NiftiImage ReadSingle(string path, string what, RunContext run) =>
        Read(
            path,
            all =>
                all is [var only]
                    ? only
                    : throw new InvalidInputException($"{path}: the {what} has several volumes"),
            run
        );

    /// <param name="path">The file, or either of a pair.</param>
    /// <param name="choose">Picks the volumes to read, in their order.</param>
    /// <param name="take">Is given each in turn. The next one overwrites its values.</param>
    /// <param name="run">The run.</param>
    public static void ReadEach(
        string path,
        Func<Volume[], Volume[]> choose,
        Action<NiftiImage> take,
        RunContext run
    )
    {
        path = HeaderPath(path, run);
        using ChecksumStream file = run.OpenInput(path);
        using Stream content = Unpacked(file, path);
        NiftiHeader header = ReadHeader(content, path);
        InvalidInputException.Require(
            header.DataOffset is >= 0 and <= MostDataOffset,
            $"{path}: the header is damaged: vox_offset is {header.DataOffset}"
        );

        // Some writers leave the offset at 0. A pair's extensions fill the rest of its header's file.
        NiftiFields fields = header.Fields;
        int end = header.IsPair
            ? BufferBytes
            : Math.Max((int)header.DataOffset, fields.LeastDataOffset);
        var extensions = new byte[end - fields.Length];
        if (header.IsPair)
            content.ReadAtLeast(extensions, extensions.Length, throwOnEndOfStream: false);
        else
            Fill(content, extensions, path);
        Volume[] volumes = choose(Volume.Of(header, extensions));
        if (!header.IsPair)
        {
            ReadVolumes(content, file, header, volumes, take, run);
            return;
        }

        Skip(content, long.MaxValue, new Limits(file, run));
        string partner = Partner(path, ".img", run)
            ?? throw new InvalidInputException(
                $"{path}: this is the header of a .hdr and .img pair, and the .img is not beside it"
            );
        using ChecksumStream voxels = run.OpenInput(partner);

        // Bare voxels may start like anything, so here the name tells.
        using Stream stored = partner.EndsWith(".gz", StringComparison.Ordinal)
            ? Unpacked(voxels, partner)
            : voxels;
        Fill(stored, new byte[(int)header.DataOffset], partner);
        ReadVolumes(stored, voxels, header, volumes, take, run);
    }

    /// <summary>Refuses an image whose voxels do not lie where another's do.</summary>
    /// <param name="name">This image's file.</param>
    /// <param name="what">What it is, such as "mask".</param>
    /// <param name="other">The other image's header.</param>
    /// <param name="otherName">And its file.</param>
    public void RequireGridOf(string name, string what, NiftiHeader other, string otherName)
    {
        InvalidInputException.Require(
            Header.Grid.Sizes.SequenceEqual(other.Grid.Sizes),
            $"{name}: the {what} has {Header.Grid} voxels, but {otherName} has {other.Grid}. Resample it to that grid"
        );
        InvalidInputException.Require(
            Header.Grid.LiesOn(other.Grid),
            $"{name}: the {what}'s affine differs from that of {otherName}, so their voxels lie in different places. Resample it to that grid"
        );
    }

    /// <summary>The voxels that are neither 0 nor NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int[] NonZero()
    {
        double zero = Zero;
        List<int> voxels = [];
        for (int voxel = 0; voxel < Values.Length; voxel++)
        {
            if (Math.Abs(Values[voxel]) > zero)
                voxels.Add(voxel);
        }

        return [.. voxels];
    }

    private static Stream Unpacked(Stream file, string name)
    {
        byte[] head = Head(file);
        var whole = new ChunkStream([head], file);
        return Decompression.KindOf(head) is { } kind
            ? new Decompression(whole, name, kind)
            : whole;
    }

    private static byte[] Head(Stream stream)
    {
        var head = new byte[HeadBytes];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private static void Fill(Stream content, Span<byte> bytes, string name) =>
        InvalidInputException.Require(
            content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length,
            CutShort(name)
        );

    private static string HeaderPath(string path, RunContext run) =>
        Path.GetExtension(FileNames.Unpacked(path))
            .Equals(".img", StringComparison.OrdinalIgnoreCase)
            ? Partner(path, ".hdr", run) ?? path
            : path;

    private static string? Partner(string path, string extension, RunContext run)
    {
        string stem = Path.Combine(Path.GetDirectoryName(path) ?? "", FileNames.Stem(path));
        return ((string[])[extension, $"{extension}.gz", extension.ToUpperInvariant()])
            .Select(ending => stem + ending)
            .FirstOrDefault(file => File.Exists(run.FullPath(file)));
    }

    private static NiftiHeader ReadHeader(Stream content, string name)
    {
        byte[] head = Head(content);
        NiftiFields fields = NiftiHeader.FieldsOf(head)
            ?? throw new InvalidInputException(
                $"{name}: expected a NIfTI image (.nii, .nii.gz or .hdr)"
            );
        int read = head.Length;
        Array.Resize(ref head, fields.Length);
        Fill(content, head.AsSpan(read), name);
        return new NiftiHeader(head, name);
    }

    /// <summary>Returns how many bytes there were, up to so many.</summary>
    private static long Skip(Stream content, long bytes, Limits limits)
    {
        var buffer = new byte[BufferBytes];
        long passed = 0;
        while (
            content.Read(buffer, 0, (int)Math.Min(buffer.Length, bytes - passed))
                is var count
                    and > 0
        )
        {
            passed += count;
            limits.CheckBytes(passed / (double)BackgroundShrinks);
        }

        return passed;
    }

    private static void ReadVolumes(
        Stream content,
        ChecksumStream file,
        NiftiHeader header,
        Volume[] volumes,
        Action<NiftiImage> take,
        RunContext run
    )
    {
        InvalidInputException.Require(
            header.Grid.Count <= Math.Min(MostVoxels, run.MostBytes / sizeof(double)),
            $"{file.Name}: {header.Grid} voxels are too many to hold"
        );
        var limits = new Limits(file, run);
        void Read<T>()
            where T : unmanaged, INumberBase<T>
        {
            long bytes = header.Grid.Count * Unsafe.SizeOf<T>();
            double[]? values = null;
            int next = 0;
            foreach (Volume volume in volumes)
            {
                Skip(content, (volume.Number - next) * bytes, limits);
                if (next > 0)
                    limits.CheckBytes(next * (double)bytes / BackgroundShrinks);
                values = Voxels<T>(content, header, file, values);
                take(new NiftiImage(header, volume, values));
                next = volume.Number + 1;
            }

            // A decoder checks its sum at its end, and the file's checksum is recorded at the file's.
            long later = (header.Volumes - next) * bytes;
            InvalidInputException.Require(
                Skip(content, long.MaxValue, limits) >= later,
                CutShort(file.Name)
            );
        }

        Action read = header.DataType switch
        {
            2 => Read<byte>,
            Int16Type => Read<short>,
            Int32Type => Read<int>,
            Float32Type => Read<float>,
            Float64Type => Read<double>,
            256 => Read<sbyte>,
            512 => Read<ushort>,
            768 => Read<uint>,
            1024 => Read<long>,
            1280 => Read<ulong>,
            _ => throw new InvalidInputException(
                $"{file.Name}: datatype {header.DataType} is not a type of real numbers up to 64 bits"
            ),
        };
        read();
    }

    private static string CutShort(string name) =>
        $"{name}: the image is cut short. Copy or download the file again";

    /// <summary>Memory is taken as the voxels come, and not on the header's word.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double[] Voxels<T>(
        Stream content,
        NiftiHeader header,
        ChecksumStream file,
        double[]? earlier
    )
        where T : unmanaged, INumberBase<T>
    {
        int all = (int)header.Grid.Count;
        var stored = new T[BufferBytes / Unsafe.SizeOf<T>()];
        double[] values = earlier
            ?? GC.AllocateUninitializedArray<double>(
                (int)Math.Min(all, stored.Length + (4 * file.StoredBytes))
            );
        (double slope, double intercept) = header.Scaling;
        for (int first = 0; first < all; first += stored.Length)
        {
            int count = Math.Min(stored.Length, all - first);
            Span<byte> bytes = MemoryMarshal.AsBytes(stored.AsSpan(0, count));
            Fill(content, bytes, file.Name);
            if (first + count > values.Length)
                Array.Resize(ref values, (int)Math.Min(all, 4L * values.Length));
            if (header.IsSwapped)
                Swap(bytes, Unsafe.SizeOf<T>());
            for (int v = 0; v < count; v++)
                values[first + v] = (slope * double.CreateTruncating(stored[v])) + intercept;
        }

        return values;
    }

    public static void Swap(Span<byte> bytes, int width)
    {
        for (int at = 0; at < bytes.Length; at += width)
            bytes.Slice(at, width).Reverse();
    }
}
