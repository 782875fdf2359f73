using System.Text.RegularExpressions;

namespace GpuSelective.Host.Runs;

/// <summary>
/// The hidden folder that a run writes in. The run holds a lock beside it, which ends with the process
/// however that ends, so the next run knows an abandoned folder and removes it.
/// </summary>
internal sealed partial class StagingFolder : IDisposable
{
    private const string LockExtension = ".lock";

    private readonly FileStream _lock;

    public StagingFolder(string parent)
    {
        Directory.CreateDirectory(parent);
        RemoveAbandoned(parent);
        Location = Path.Combine(parent, $".gpusel-{Path.GetRandomFileName()}");
        _lock = Lock(Location);
        Directory.CreateDirectory(Location);
    }

    public string Location { get; }

    public void Dispose()
    {
        using (_lock)
            Directory.Delete(Location, recursive: true);
    }

    [GeneratedRegex(@"^\.gpusel-[a-z0-9]{8}\.[a-z0-9]{3}$")]
    private static partial Regex OwnName();

    private static FileStream Lock(string folder) =>
        new(
            folder + LockExtension,
            FileMode.OpenOrCreate,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0,
            FileOptions.DeleteOnClose
        );

    private static void RemoveAbandoned(string parent)
    {
        foreach (string folder in Directory.GetDirectories(parent, ".gpusel-*"))
        {
            if (!OwnName().IsMatch(Path.GetFileName(folder)))
                continue;
            try
            {
                using (Lock(folder))
                    Directory.Delete(folder, recursive: true);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Its run is alive, or it is another user's.
            }
        }
    }
}
