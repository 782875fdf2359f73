using GpuSelective.Host.Runs;
using GpuSelective.Host.Tables;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs;

/// <summary>Finds the files of data in a folder, among whatever else a pipeline left there.</summary>
/// <param name="what">What the files hold, for a message.</param>
/// <param name="endings">
/// How their names end before any compression, between bars. A folder is read for the first of these
/// kinds that it has, so that a tool's other tables are not taken for samples. A file is of the kind
/// with the longest ending that fits it.
/// </param>
internal sealed class InputFiles(string what, params string[] endings)
{
    private static readonly string[] s_notData =
    [
        "samples",
        "samplesheet",
        "manifest",
        "annotations",
        "readme",
        "truth",
        "genes",
    ];

    /// <summary>What a log or a report calls these inputs.</summary>
    public static string Name(string[] paths) =>
        paths switch
        {
            ["-"] => "standard input",
            [var only] => only,
            _ => $"{paths[0]} and {paths.Length - 1:N0} more",
        };

    /// <summary>The file itself, or a folder's files in the order of their names.</summary>
    /// <param name="path">What the user gave.</param>
    /// <param name="otherInputs">Files and folders that may lie in the folder without being data.</param>
    /// <param name="run">The run.</param>
    public string[] In(string path, IEnumerable<string> otherInputs, RunContext run)
    {
        if (path is "" or "-" || !Directory.Exists(run.FullPath(path)))
            return [path];
        string folder = Whole(path, run);
        string[] others =
        [
            .. otherInputs
                .Where(other => other.Length > 0)
                .Select(other => Whole(other, run))
                .Where(other => !IsWithin(folder, other)),
        ];
        string[] files =
        [
            .. FolderFiles
                .List(path, run, [])
                .Where(file => !others.Any(other => IsWithin(Path.Join(folder, file), other)))
                .Select(file => Path.Join(path, file))
                .Order(StringComparer.Ordinal),
        ];
        string[] chosen = endings
            .Select(kind => Array.FindAll(files, file => KindOf(file) == kind))
            .FirstOrDefault(own => own.Length > 0)
            ?? throw new InvalidInputException(
                $"{path}: the folder has no file of {what}. Their names should end in "
                    + $"{string.Join(", ", endings.SelectMany(kind => kind.Split('|')))}"
            );

        // Opening a named pipe would wait for ever.
        string? empty = chosen.FirstOrDefault(file => FolderFiles.IsEmpty(run.FullPath(file)));
        InvalidInputException.Require(empty is null, $"{empty}: the file is empty");
        string rest =
            chosen.Length < files.Length
                ? $", and passed over {Words.List(files.Except(chosen).Select(Path.GetFileName)!, 3)}"
                : "";
        run.Info($"{path}: found {Words.Counted(chosen.Length, "file")} of {what}{rest}");
        return chosen;
    }

    private static string Whole(string path, RunContext run) =>
        Path.TrimEndingDirectorySeparator(run.FullPath(path));

    private static bool IsWithin(string path, string other) =>
        path == other
        || path.StartsWith(other + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private string? KindOf(string file)
    {
        string name = FileNames.Unpacked(file);
        if (s_notData.Contains(Words.Plain(FileNames.Stem(file))))
            return null;
        return (
            from kind in endings
            from end in kind.Split('|')
            where name.EndsWith(end, StringComparison.OrdinalIgnoreCase)
            orderby end.Length descending
            select kind
        ).FirstOrDefault();
    }
}
