using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace GpuSelective.Host.Service;

/// <summary>
/// A job as stored. Its arguments are a command line, relative to the job's folder.
/// </summary>
internal sealed record Job(
    string Id,
    string Analysis,
    string[] Arguments,
    string Status,
    string? Error,
    string Created,
    string? Finished,
    int Attempts
)
{
    public const string Running = "running";
    public const string Succeeded = "succeeded";
    public const string Failed = "failed";
    public const string Cancelled = "cancelled";
}

/// <summary>
/// Jobs in SQLite, with each one's files in jobs/ID. A row is written only after its files are on
/// disk. Thread-safe.
/// </summary>
internal sealed class JobStore : IDisposable
{
    private const string IsUnfinished = "status IN ('queued', 'running')";

    /// <summary>Many times what one commit writes to the database and its journal.</summary>
    private const int ReserveBytes = 256 << 10;

    /// <summary>
    /// Entry i takes the schema from version i to i + 1. A released entry never changes.
    /// </summary>
    private static readonly string[] s_migrations =
    [
        """
            CREATE TABLE jobs (
                sequence INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, analysis TEXT NOT NULL, arguments TEXT NOT NULL,
                status TEXT NOT NULL, error TEXT, created TEXT NOT NULL, finished TEXT, attempts INTEGER NOT NULL DEFAULT 0);
            CREATE INDEX jobs_by_status ON jobs (status, sequence);
            """,
    ];

    private readonly string _root;
    private readonly FileStream _ownership;
    private readonly JobDatabase _database;
    private readonly Lock _gate = new();

    public JobStore(string folder)
    {
        _root = folder;
        _database = new JobDatabase(Path.Combine(folder, "jobs.sqlite"));
        try
        {
            CreateFolder(Path.GetFullPath(JobsFolder));
            _ownership = new FileStream(
                Path.Combine(folder, "lock"),
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None
            );
            _database.Open();
            Migrate();
            Recover();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or SqliteException
                        or InvalidInputException
            )
        {
            Dispose();
            throw new InvalidInputException(
                $"cannot use {folder} for jobs: {error.Message}",
                error
            );
        }
    }

    private string JobsFolder => Path.Combine(_root, "jobs");

    /// <summary>
    /// Space held back so that a job's failure can still be recorded on a full disk.
    /// </summary>
    private string Reserve => Path.Combine(_root, "reserve");

    public static string NewId() => Guid.NewGuid().ToString("N");

    public string Folder(string id) => Path.Combine(JobsFolder, id);

    public string Results(string id) => Path.Combine(Folder(id), "results");

    public int Unfinished() =>
        (int)_database.Number($"SELECT count(*) FROM jobs WHERE {IsUnfinished}");

    public Job? Find(string id) => Jobs("WHERE id = $0", id).FirstOrDefault();

    public long Count() => _database.Number("SELECT count(*) FROM jobs");

    public List<Job> Newest(int count, int skipped = 0) =>
        Jobs("ORDER BY sequence DESC LIMIT $0 OFFSET $1", count, skipped);

    /// <summary>False if the queue is full.</summary>
    public bool TryAdd(string id, string analysis, string[] arguments, int queueLength)
    {
        const string Insert = $"""
            INSERT INTO jobs (id, analysis, arguments, status, created)
            SELECT $0, $1, $2, 'queued', $3
            WHERE (SELECT count(*) FROM jobs WHERE {IsUnfinished}) < $4
            """;
        Durable.FlushTree(Folder(id));
        return _database.Execute(
            Insert,
            id,
            analysis,
            JsonSerializer.Serialize(arguments),
            Now(),
            queueLength
        );
    }

    /// <summary>Marks the oldest waiting job as running.</summary>
    public Job? TakeNext()
    {
        const string Start =
            "UPDATE jobs SET status = 'running', attempts = attempts + 1 WHERE id = $0";
        lock (_gate)
        {
            Job? job = Jobs("WHERE status = 'queued' ORDER BY sequence LIMIT 1").FirstOrDefault();
            return job is not null && Insist(Start, job.Id) ? job : null;
        }
    }

    /// <summary>False if the job has already ended, or is gone.</summary>
    public bool End(string id, string status, string? error = null) =>
        Insist(
            "UPDATE jobs SET status = $1, error = $2, "
                + $"finished = $3 WHERE id = $0 AND {IsUnfinished}",
            id,
            status,
            error,
            Now()
        );

    public void Delete(string id) => Insist("DELETE FROM jobs WHERE id = $0", id);

    public void DeleteFiles(string id)
    {
        lock (_gate)
        {
            if (Directory.Exists(Folder(id)))
                Directory.Delete(Folder(id), recursive: true);
        }
    }

    /// <summary>Fails on a full disk, and so keeps new jobs out until there is room.</summary>
    public void KeepReserve()
    {
        lock (_gate)
        {
            if (new FileInfo(Reserve) is not { Exists: true, Length: ReserveBytes })
                File.WriteAllBytes(Reserve, new byte[ReserveBytes]);
        }
    }

    public void Dispose()
    {
        _database.Dispose();
        _ownership?.Dispose();
    }

    private static string Now() => DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", null);

    private static void CreateFolder(string folder)
    {
        if (Directory.Exists(folder) || Path.GetDirectoryName(folder) is not { } parent)
            return;
        CreateFolder(parent);
        Directory.CreateDirectory(folder);
        Durable.FlushFolder(parent);
    }

    private static Job ReadJob(SqliteDataReader row) =>
        new(
            (string)row["id"],
            (string)row["analysis"],
            JsonSerializer.Deserialize<string[]>((string)row["arguments"])!,
            (string)row["status"],
            row["error"] as string,
            (string)row["created"],
            row["finished"] as string,
            (int)(long)row["attempts"]
        );

    private void Migrate()
    {
        long version = _database.Number("PRAGMA user_version");
        InvalidInputException.Require(
            version <= s_migrations.Length,
            $"its jobs have format {version}, which needs a newer gpusel"
        );
        InvalidInputException.Require(
            version > 0 || !Directory.EnumerateFileSystemEntries(JobsFolder).Any(),
            "it has a folder 'jobs' but no record of them in jobs.sqlite. "
                + "Restore that file, or choose another folder"
        );
        for (; version < s_migrations.Length; version++)
            _database.Execute(
                $"BEGIN; {s_migrations[version]} PRAGMA user_version = {version + 1}; COMMIT;"
            );
    }

    /// <summary>
    /// Jobs that were running start again. Folders without a row are uploads never accepted, or
    /// deletions never finished.
    /// </summary>
    private void Recover()
    {
        Insist("UPDATE jobs SET status = 'queued' WHERE status = 'running'");
        HashSet<string> known =
        [
            .. _database.Query("SELECT id FROM jobs", row => row.GetString(0)),
        ];
        foreach (string path in Directory.GetDirectories(JobsFolder))
        {
            string id = Path.GetFileName(path);
            if (Guid.TryParseExact(id, "N", out _) && !known.Contains(id))
                DeleteFiles(id);
        }
    }

    private List<Job> Jobs(string clause, params object?[] values) =>
        _database.Query($"SELECT * FROM jobs {clause}", ReadJob, values);

    /// <summary>Gives up the reserve if that is what it takes.</summary>
    private bool Insist(string sql, params object?[] values)
    {
        try
        {
            return _database.Execute(sql, values);
        }
        catch (SqliteException) when (File.Exists(Reserve))
        {
            File.Delete(Reserve);
            return _database.Execute(sql, values);
        }
    }
}
