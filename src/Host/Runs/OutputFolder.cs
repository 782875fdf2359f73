using System.IO.Enumeration;

namespace GpuSelective.Host.Runs;

/// <summary>
/// Holds a run's files in a hidden folder until all are complete, so that a failure leaves earlier
/// results as they were. It replaces only files that an earlier run wrote.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>
    /// Removed first and published last: a folder that has it holds one whole run.
    /// </summary>
    public const string Record = "run.json";

    /// <summary>Leaves room for an extension in 255 bytes, at three bytes a character.</summary>
    private const int MostStemLength = 72;

    private readonly StagingFolder _staging;
    private readonly bool _created;
    private readonly EarlierRuns _earlier;
    private readonly List<string> _names = [];
    private readonly Lock _gate = new();
    private bool _closed;

    public OutputFolder(string path)
    {
        InvalidInputException.Require(path.Length > 0, "--out needs a folder, but '' is empty");
        InvalidInputException.Require(
            !File.Exists(path),
            $"--out needs a folder, but '{path}' is a file"
        );
        Location = path;
        _created = !Directory.Exists(path);
        try
        {
            _earlier = new EarlierRuns(path);
            RequireFree(Record, _earlier);
            _staging = new StagingFolder(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"cannot write to '{path}': {error.Message}", error);
        }
    }

    public string Location { get; }

    public IReadOnlyList<string> Names => _names;

    /// <summary>Refuses at once a name that could not be published.</summary>
    public void RequireFree(string name) => RequireFree(name, _earlier);

    public Stream Create(string name)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            RequireFree(name);
            _names.Add(name);
            return Open(name);
        }
    }

    /// <summary>
    /// A name made from a user's text, which stays in the folder and clashes with no other file. So
    /// beside CNVkit's own tumour.cns it is tumour.gpusel.cns.
    /// </summary>
    public string NameAfter(string text, string extension)
    {
        static char Safe(char c) =>
            char.IsLetterOrDigit(c) || c is '.' or '-' or '+' or ' ' ? c : '_';
        string stem = string.Concat(text.Take(MostStemLength).Select(Safe)).Trim('.', ' ', '-');
        if (stem.Length == 0)
            stem = "sample";
        lock (_gate)
        {
            string name = stem + extension;
            for (int attempt = 1; IsTaken(name); attempt++)
            {
                string number = attempt == 1 ? "" : $".{attempt}";
                name = $"{stem}{number}{EarlierRuns.OwnMark}{extension}";
            }

            return name;
        }
    }

    /// <param name="occasional">Patterns of earlier results that would pass for this run's.</param>
    /// <param name="inputs">Full paths that must not be overwritten.</param>
    /// <param name="writeRecord">
    /// Writes run.json, given every result that the folder will hold.
    /// </param>
    public void Publish(
        IEnumerable<string> occasional,
        IReadOnlyCollection<string> inputs,
        Action<Stream, IEnumerable<WrittenFile>> writeRecord
    )
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);

            // The folder may have changed during a long run.
            var earlier = new EarlierRuns(Location);
            foreach (string name in _names.Append(Record))
            {
                InvalidInputException.Require(
                    !inputs.Contains(Target(name)),
                    $"the result would overwrite the input '{Target(name)}'. Choose another --out"
                );
                RequireFree(name, earlier);
            }

            bool IsOutdated(string name) =>
                !inputs.Contains(Target(name))
                && occasional.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name));
            ILookup<bool, string> outdated = earlier.Names().Except(_names).ToLookup(IsOutdated);
            IEnumerable<string> results = _names
                .Select(Staged)
                .Concat(outdated[false].Select(Target));
            using (Stream record = Open(Record))
                writeRecord(record, results.Select(WrittenFile.Of));
            _names.Add(Record);

            foreach (string name in outdated[true].Prepend(Record))
                File.Delete(Target(name));
            foreach (string name in _names)
                File.Move(Staged(name), Target(name), overwrite: true);
            Dispose();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (_closed)
                return;
            _closed = true;
            _staging.Dispose();
            if (_created && !Directory.EnumerateFileSystemEntries(Location).Any())
                Directory.Delete(Location);
        }
    }

    private bool IsTaken(string name) =>
        _names.Contains(name, StringComparer.OrdinalIgnoreCase)
        || (Path.Exists(Target(name)) && !_earlier.Wrote(name));

    private void RequireFree(string name, EarlierRuns earlier)
    {
        string target = Target(name);
        InvalidInputException.Require(
            !Directory.Exists(target),
            $"the result cannot replace the folder '{target}'. Choose another --out"
        );
        InvalidInputException.Require(
            !File.Exists(target) || earlier.Wrote(name),
            $"the result would overwrite '{target}', which is not as an earlier run wrote it. "
                + "Move that file, or choose another --out"
        );
    }

    private FileStream Open(string name) =>
        new(
            Staged(name),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.Read | FileShare.Delete,
            1 << 16
        );

    private string Staged(string name) => Path.Combine(_staging.Location, name);

    private string Target(string name) => Path.GetFullPath(Path.Combine(Location, name));
}
