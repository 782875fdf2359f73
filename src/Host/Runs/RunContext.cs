using System.Text.RegularExpressions;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using Serilog;

namespace GpuSelective.Host.Runs;

/// <summary>One run of one analysis: where it reads, logs and writes.</summary>
internal sealed class RunContext(ILogger log, Execution execution)
{
    private readonly HashSet<string> _inputPaths = [];
    private readonly HashSet<string> _inputFolders = [];
    private readonly List<string> _summary = [];
    private OutputFolder? _output;
    private bool _inputTaken;

    /// <summary>Null for a job of the service.</summary>
    public Terminal? Terminal { get; init; }

    public Action? ClearProgress { get; init; }

    /// <summary>
    /// What relative input paths start from. Messages show a path as it was given.
    /// </summary>
    public string BaseFolder { get; init; } = Environment.CurrentDirectory;

    /// <summary>
    /// The most bytes that one input may expand to, or one table of draws may take.
    /// </summary>
    public long MostBytes { get; init; } = long.MaxValue;

    public Execution Execution { get; private set; } = execution;

    public RunRecord Record { get; } = new();

    /// <summary>Whether files beside the main table are wanted.</summary>
    public bool HasFolder => _output is not null;

    public void Begin(long seed, OutputFolder? output)
    {
        _output = output;
        Execution = Execution with { Seed = seed, Ledger = Record.Ledger };
    }

    public void Info(string text) => log.Information("{Text:l}", text);

    public void Warn(string text)
    {
        lock (Record)
            Record.Warnings.Add(text);
        log.Warning("{Text:l}", text);
    }

    /// <summary>Whether the user gave this option, such as "--lambda".</summary>
    public bool WasGiven(string option) =>
        Record.Settings.Single(setting => setting.Option == option).Given;

    /// <summary>
    /// Call where an option has no effect. The reason follows "does not apply: ".
    /// </summary>
    public void WarnIfGiven(string option, string reason)
    {
        if (WasGiven(option))
            Warn($"{option} does not apply: {reason}");
    }

    /// <summary>Records a count and, unless it is zero, logs it as a <see cref="Words.Sentence"/>.</summary>
    public void Count(string name, long count, string? rule = null)
    {
        Record.Counts[name] = count;
        if (count > 0 && rule is not null)
            Info(Words.Sentence(count, rule));
    }

    /// <summary>Lines to end the log with, once the results are safe.</summary>
    public void Summarise(string text) => _summary.Add(text);

    /// <summary>
    /// Names the table that is the list to publish, for run.json and the end of the log. A run that
    /// printed the command's default table in its place says so.
    /// </summary>
    /// <param name="table">As --table spells it.</param>
    /// <param name="caution">A sentence on how the table that was printed differs.</param>
    public void Recommend(string table, string? caution = null)
    {
        Record.MainTable = table;
        object? printed = Record.Settings.FirstOrDefault(own => own.Option == "--table")?.Value;
        if (HasFolder)
            Summarise($"The list to publish is {table}.tsv.");
        else if (!table.Equals(printed) && (caution is not null || !WasGiven("--table")))
            Summarise(
                $"Standard output has the full table, '{printed}'. The list to publish is --table {table}, or {table}.tsv with --out. {caution}".TrimEnd()
            );
    }

    /// <summary>A text without the folders of the inputs, for a page that others will read.</summary>
    public string WithoutFolders(string text)
    {
        string[] folders;
        lock (_inputPaths)
            folders = [.. _inputFolders.Where(text.Contains).OrderByDescending(own => own.Length)];
        return folders.Aggregate(text, (rest, folder) =>
            Regex.Replace(rest, $@"(?<=^|[\s'(]){Regex.Escape(folder)}[/\\]+", "")
        );
    }

    public string FullPath(string path) => Path.GetFullPath(path, BaseFolder);

    /// <summary>
    /// Opens a file, or standard input for "-". Its checksum is recorded at its end.
    /// </summary>
    public ChecksumStream OpenInput(string path)
    {
        if (path == "-")
        {
            InvalidInputException.Require(
                Terminal is not null && !_inputTaken,
                "only one input can come from standard input"
            );
            _inputTaken = true;
            return new ChecksumStream(
                Terminal.Input(),
                "standard input",
                Record,
                Execution.Cancellation
            );
        }

        try
        {
            string full = FullPath(path);
            InvalidInputException.Require(
                !Directory.Exists(full),
                $"{path}: expected a file, but this is a folder"
            );
            Note(path, full);
            var file = new FileStream(
                full,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                bufferSize: 0,
                FileOptions.SequentialScan
            );
            return new ChecksumStream(file, path, Record, Execution.Cancellation);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"{path}: no such file", error);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>
    /// A safe and free name for a file that is called after a user's text, such as a sample.
    /// </summary>
    public string NameAfter(string text, string extension) => _output!.NameAfter(text, extension);

    /// <summary>Refuses, before any work, a user's own file in the way of a result.</summary>
    public void RequireFree(string name) => _output?.RequireFree(name);

    public Stream CreateFile(string name) => _output!.Create(name);

    /// <summary>Writes the main table to the folder or, without one, to standard output.</summary>
    public void WriteMain(string name, Action<Stream> write)
    {
        if (_output is null)
        {
            ClearProgress?.Invoke();
            write(Terminal!.Output);
            return;
        }

        using Stream file = CreateFile(name);
        write(file);
    }

    public void WriteMain(string name, IReadOnlyList<Column> columns, int rows)
    {
        Record.Describe(name, columns);
        WriteMain(name, stream => TableWriter.Write(stream, columns, rows, Execution));
    }

    public void WriteTable(string name, IReadOnlyList<Column> columns, int rows, bool header = true)
    {
        Record.Describe(name, columns);
        using Stream file = CreateFile(name);
        TableWriter.Write(file, columns, rows, Execution, header);
    }

    public void Finish(IEnumerable<string> occasionalFiles)
    {
        Record.EndStage("write");
        if (WorkRecord.Sentence(Record.Ledger) is { } work)
            Info(work);
        if (_output is not null)
        {
            _output.Publish(occasionalFiles, _inputPaths, (file, results) =>
                Record.Write(file, Execution, results)
            );
            string names = string.Join(", ", _output.Names.Order(StringComparer.Ordinal));
            if (Terminal is not null)
                Info($"Wrote {names} in {_output.Location}");
        }

        _summary.ForEach(Info);
    }

    private void Note(string path, string full)
    {
        lock (_inputPaths)
        {
            _inputPaths.Add(full);
            string? folder = Path.GetDirectoryName(path);
            while (folder is { Length: > 0 } && _inputFolders.Add(folder))
                folder = Path.GetDirectoryName(folder);
        }
    }
}
