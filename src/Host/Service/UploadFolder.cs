using System.Globalization;
using System.Text;
using GpuSelective.Host.Inputs;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Service;

/// <summary>
/// Makes one folder of a job's many uploads and archives. It holds only plain files, under names
/// made here, which stay close to the user's because samples are matched by them.
/// </summary>
/// <param name="root">Where the files go.</param>
/// <param name="mostBytes">What all archives together may expand to.</param>
internal sealed class UploadFolder(string root, long mostBytes)
{
    /// <summary>
    /// A GDC download has a folder and two files for each of some thousand samples.
    /// </summary>
    public const int MostEntries = 10_000;

    /// <summary>A longer path loses its first folders, so that it stays within what file systems allow.</summary>
    private const int MostDepth = 12;

    /// <summary>What file systems allow.</summary>
    private const int MostNameBytes = 255;

    // As for a compressed table: measurements shrink 3 to 10 times, and repeated bytes a thousand.
    private const long FreeBytes = 32 << 20;
    private const int BytesPerStoredByte = 100;

    /// <summary>Whether each path made is a folder. Some file systems ignore case, and how an accent is encoded.</summary>
    private readonly Dictionary<string, bool> _made = new(StringComparer.OrdinalIgnoreCase);
    private long _expanded;
    private int _entries;

    /// <summary>The first few of a folder's entries, for a list of jobs.</summary>
    public static string Describe(string path)
    {
        try
        {
            IEnumerable<string> names = new DirectoryInfo(path)
                .EnumerateFileSystemInfos()
                .Select(entry => entry.Name);
            return Words.List(names.Order(StringComparer.Ordinal), most: 2);
        }
        catch (DirectoryNotFoundException)
        {
            return "files that are being deleted";
        }
    }

    public bool IsEmpty => _made.Count == 0;

    /// <summary>Moves an upload in, or unpacks it and deletes it.</summary>
    public void Add(string name, string stored, CancellationToken cancellation)
    {
        if (!Archive.IsOne(name))
        {
            if (Place(Parts(name)[^1..]) is { } target)
                File.Move(stored, target);
            return;
        }

        long usual = FreeBytes + (BytesPerStoredByte * new FileInfo(stored).Length);
        var archive = new Archive(name, Math.Min(usual, mostBytes - _expanded), cancellation);
        archive.Read(stored, Unpack);
        _expanded += archive.Expanded;
        File.Delete(stored);
    }

    /// <summary>Keeps letters with their accents, whether those are part of them or follow them.</summary>
    public static string Harmless(IEnumerable<char> name)
    {
        static char Letter(char c) =>
            char.IsLetterOrDigit(c)
            || c is '.' or '-' or '+' or ' '
            || char.GetUnicodeCategory(c)
                is UnicodeCategory.NonSpacingMark
                    or UnicodeCategory.SpacingCombiningMark
                ? c
                : '_';
        return string.Concat(name.Select(Letter)).Trim('.', ' ');
    }

    private static string[] Parts(string path) => path.Split('/', '\\');

    private static string Safe(string part)
    {
        string safe = Harmless(part);
        InvalidInputException.Require(
            safe.Length > 0 && Encoding.UTF8.GetByteCount(safe) <= MostNameBytes,
            $"{Words.Quote(part)} cannot be the name of a file"
        );
        return safe;
    }

    private void Unpack(string path, Stream? content)
    {
        InvalidInputException.Require(
            ++_entries <= MostEntries,
            $"a job's archives may hold at most {MostEntries:N0} files and folders"
        );
        if (content is null)
            return;
        string[] parts = [.. Parts(path).Where(part => part is not ("" or "." or ".."))];
        string? target = Place([.. parts.TakeLast(MostDepth)]);
        using Stream file = target is null
            ? Stream.Null
            : new FileStream(target, FileMode.CreateNew);
        content.CopyTo(file);
    }

    /// <summary>
    /// Null for a hidden file, such as those that macOS adds, or an editor's leftover.
    /// </summary>
    private string? Place(string[] parts)
    {
        if (
            parts.Length == 0
            || parts.Any(part => part.StartsWith('.'))
            || FolderFiles.IsLeftover(parts[^1])
        )
            return null;
        string path = root;
        foreach ((int depth, string part) in parts.Index())
        {
            path = Path.Combine(path, Safe(part));
            bool isFolder = depth < parts.Length - 1;
            string key = UnicodeForms.Key(path);
            InvalidInputException.Require(
                _made.TryAdd(key, isFolder) || (isFolder && _made[key]),
                $"two of the files are both called {Words.Quote(Path.GetRelativePath(root, path))}"
            );
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }
}
