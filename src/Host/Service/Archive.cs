using System.Formats.Tar;
using System.IO.Compression;
using GpuSelective.Host.Pipelines;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;
using Microsoft.AspNetCore.Http;

namespace GpuSelective.Host.Service;

/// <summary>
/// Reads the files of a zip or tar archive, and stops at a limit on what it expands to.
/// </summary>
/// <param name="name">As it was uploaded.</param>
/// <param name="allowance">The most bytes that may come out.</param>
/// <param name="cancellation">Ends the work when the client has gone.</param>
internal sealed class Archive(string name, long allowance, CancellationToken cancellation)
{
    /// <summary>More than any signature of a compression.</summary>
    private const int HeadBytes = 16;

    /// <summary>How many bytes have come out.</summary>
    public long Expanded { get; private set; }

    /// <summary>By its name, since a workbook is a zip file too.</summary>
    public static bool IsOne(string name) =>
        Path.GetExtension(FileNames.Unpacked(name)).ToLowerInvariant()
            is ".zip"
                or ".tar"
                or ".tgz";

    /// <param name="path">Where the archive is stored.</param>
    /// <param name="take">Given each entry's path and content, or null for a folder.</param>
    public void Read(string path, Action<string, Stream?> take)
    {
        using FileStream file = File.OpenRead(path);
        var head = new byte[HeadBytes];
        file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        file.Position = 0;
        try
        {
            if (name.EndsWith(".zip", StringComparison.OrdinalIgnoreCase))
                ReadZip(file, take);
            else
                ReadTar(
                    Decompression.KindOf(head) is { } kind
                        ? new Decompression(file, name, kind)
                        : file,
                    take
                );
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or EndOfStreamException
                        or FormatException
                        or OverflowException
                        or NotSupportedException
                        or InvalidOperationException
                        or ArgumentException
            )
        {
            throw new InvalidInputException(
                $"{Words.Quote(name)} is not a zip or tar archive, or is damaged or cut short",
                error
            );
        }
    }

    private void ReadZip(Stream file, Action<string, Stream?> take)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read);
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            InvalidInputException.Require(
                !entry.IsEncrypted,
                $"{Words.Quote(name)} needs a password"
            );
            using var content = new Metered(new ZipEntryStream(entry), this);
            ZipEntryStream.RequireSameName(entry, file);
            take(entry.FullName, entry.FullName is [.., '/' or '\\'] ? null : content);
        }
    }

    private void ReadTar(Stream file, Action<string, Stream?> take)
    {
        using var content = new TarStream(new Metered(file, this));
        using var tar = new TarReader(content, leaveOpen: true);
        while (tar.GetNextEntry() is { } entry)
        {
            // A global header is read together with its data.
            if (entry.EntryType is not TarEntryType.GlobalExtendedAttributes)
                content.RequireSoundHeader();
            if (entry.EntryType is TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes)
            {
                take(entry.Name, null);
                continue;
            }

            InvalidInputException.Require(
                entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile,
                $"{Words.Quote(name)}: {Words.Quote(entry.Name)} is a link or a special file. "
                    + "Pack the files themselves, with tar --dereference"
            );
            long before = Expanded;
            take(entry.Name, entry.DataStream ?? Stream.Null);
            if (Expanded - before < entry.Length)
                throw new EndOfStreamException();
        }

        content.RequireEnd();
    }

    private void Count(int bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        Expanded += bytes;
        if (Expanded > allowance)
            throw new RefusalException(
                StatusCodes.Status413PayloadTooLarge,
                $"{Words.Quote(name)} expands past the limit of {allowance:N0} bytes. "
                    + "Compress its files one by one"
            );
    }

    /// <summary>Counts what is read, since the sizes that an archive states may be wrong.</summary>
    private sealed class Metered(Stream source, Archive archive) : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer)
        {
            int count = source.Read(buffer);
            archive.Count(count);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }
    }
}
