using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Inputs;

/// <summary>The files of a folder that a pipeline wrote and people have worked in.</summary>
internal static class FolderFiles
{
    private static readonly string[] s_leftovers = [".bak", ".orig", ".swp", ".tmp"];

    /// <summary>
    /// Paths within the folder, at any depth and in order. Hidden files, editors' leftovers and the
    /// run's other inputs are not among them.
    /// </summary>
    public static string[] List(string path, RunContext run, IEnumerable<string?> otherInputs)
    {
        string folder = run.FullPath(path);
        HashSet<string> others = [.. otherInputs.OfType<string>().Select(run.FullPath)];
        return
        [
            .. Walk(new DirectoryInfo(folder), folder, [], run.Execution.Cancellation)
                .Where(file => !others.Contains(file))
                .Select(file => Path.GetRelativePath(folder, file))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Also true of a named pipe, a socket and a device, where opening or reading may never end.
    /// </summary>
    public static bool IsEmpty(string path) =>
        Resolved(new FileInfo(path)) is FileInfo { Exists: true, Length: 0 };

    /// <summary>Office marks an open file with ~$, and Emacs saves as #name#.</summary>
    public static bool IsLeftover(string name) =>
        name is ['~', '$', ..] or [.., '~'] or ['#', .., '#']
        || s_leftovers.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

    private static FileSystemInfo Resolved(FileSystemInfo entry)
    {
        try
        {
            return entry.LinkTarget is null
                ? entry
                : entry.ResolveLinkTarget(returnFinalTarget: true)!;
        }
        catch (IOException)
        {
            // A loop of links fails with its cause when it is opened.
            return entry;
        }
    }

    /// <param name="folder">By the path that led to it.</param>
    /// <param name="real">Its path without links.</param>
    /// <param name="above">The real paths of the folders that lead to it. No link back to them is followed.</param>
    /// <param name="cancellation">Ends the walk.</param>
    private static IEnumerable<string> Walk(
        DirectoryInfo folder,
        string real,
        string[] above,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        string[] trail = [.. above, Ended(real)];
        foreach (
            FileSystemInfo entry in folder.EnumerateFileSystemInfos("*", new EnumerationOptions())
        )
        {
            if (entry is not DirectoryInfo inner)
            {
                if (!IsLeftover(entry.Name))
                    yield return entry.FullName;
                continue;
            }

            string target = Resolved(new DirectoryInfo(Path.Combine(real, inner.Name))).FullName;
            if (trail.Any(step => step.StartsWith(Ended(target), StringComparison.Ordinal)))
                continue;
            foreach (string file in Walk(inner, target, trail, cancellation))
                yield return file;
        }
    }

    private static string Ended(string path) =>
        Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;
}
