using GpuSelective.Host.Runs;

namespace GpuSelective.Host.Regions;

/// <summary>
/// Names the tables whose usual names are also those of inputs. A sheet called samples.tsv may lie in
/// the output folder, and the result then goes beside it as samples.gpusel.tsv.
/// </summary>
/// <param name="folder">Null for a folder that is new.</param>
/// <param name="run">The run.</param>
internal sealed class SideFiles(string? folder, RunContext run)
{
    /// <param name="stem">Its name without the extension.</param>
    /// <param name="header">How the table begins.</param>
    public string Name(string stem, string header)
    {
        bool taken = folder is not null && Path.Exists(PathOf(stem)) && !HoldsOwn(stem, header);
        string name = taken ? $"{stem}{EarlierRuns.OwnMark}.tsv" : run.NameAfter(stem, ".tsv");
        if (name != $"{stem}.tsv")
            run.Info($"The folder has another {stem}.tsv, so this run's is {name}");
        return name;
    }

    /// <summary>Whether the folder has this very table, from an earlier run.</summary>
    public bool HoldsOwn(string stem, string header)
    {
        if (folder is null || new FileInfo(PathOf(stem)) is not { Exists: true, Length: > 0 })
            return false;
        try
        {
            using var file = new StreamReader(PathOf(stem));
            var start = new char[header.Length];
            return start.AsSpan(0, file.ReadBlock(start)).SequenceEqual(header);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private string PathOf(string stem) => Path.Combine(folder!, $"{stem}.tsv");
}
