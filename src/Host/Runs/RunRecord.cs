using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using GpuSelective.Host.Text;
using GpuSelective.Host.Writing;
using GpuSelective.Kernels.Devices;

namespace GpuSelective.Host.Runs;

/// <summary>An option of the command, with its default unless it was given.</summary>
internal sealed record Setting(string Option, object? Value, bool Given);

internal sealed record InputFile(string Path, long Bytes, string Sha256);

/// <summary>A run in words, as its report has them.</summary>
/// <param name="Description">What was compared, or how.</param>
/// <param name="Summary">The result in a sentence or two.</param>
/// <param name="Methods">A paragraph for a paper.</param>
/// <param name="References">The papers behind it.</param>
internal sealed record Narrative(
    string Description,
    string Summary,
    string Methods,
    string[] References
);

/// <summary>
/// What run.json holds: enough to repeat a run, and to account for every row of its input.
/// </summary>
internal sealed class RunRecord
{
    public const int FormatVersion = 1;

    private readonly OrderedDictionary<string, double> _timings = [];
    private readonly SortedDictionary<string, Dictionary<string, string>> _tables = new(
        StringComparer.Ordinal
    );
    private long _stageStart = Stopwatch.GetTimestamp();

    public string Command { get; set; } = "";

    public IReadOnlyList<Setting> Settings { get; set; } = [];

    public List<InputFile> Inputs { get; } = [];

    public OrderedDictionary<string, long> Counts { get; } = [];

    /// <summary>What the run worked out for itself, such as which level is the case.</summary>
    public OrderedDictionary<string, object> Choices { get; } = [];

    public List<string> Warnings { get; } = [];

    public WorkLedger Ledger { get; } = new();

    /// <summary>Each stage's seconds, by its name in run.json.</summary>
    public IReadOnlyDictionary<string, double> Timings => _timings;

    /// <summary>Null if the run has no report.</summary>
    public Narrative? Narrative { get; set; }

    /// <summary>The list to publish, without its extension.</summary>
    public string? MainTable { get; set; }

    /// <summary>States a table's types, so that no reader has to guess whether 007 is a number.</summary>
    public void Describe(string file, IEnumerable<Column> columns)
    {
        if (!file.EndsWith(".tsv", StringComparison.Ordinal))
            return;
        Dictionary<string, string> types = [];
        foreach (Column column in columns)
            types.TryAdd(column.Name, Words.Underscored(column.Type));
        lock (_tables)
            _tables[file] = types;
    }

    public void EndStage(string stage)
    {
        double seconds = Stopwatch.GetElapsedTime(_stageStart).TotalSeconds;
        _timings[$"{stage}_seconds"] = Math.Round(seconds, 4);
        _stageStart = Stopwatch.GetTimestamp();
    }

    public void Write(Stream stream, Execution execution, IEnumerable<WrittenFile> files)
    {
        var style = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using var json = new Utf8JsonWriter(stream, style);
        json.WriteStartObject();
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("version", Software.Version);
        json.WriteString("commit", Software.Commit);
        json.WriteString("command", Command);
        Section(json, "options", Settings.ToDictionary(s => s.Option.TrimStart('-'), s => s.Value));
        json.WriteNumber("seed", execution.Seed);
        json.WriteNumber("threads", execution.Threads);
        WorkRecord.WriteDevice(json, execution.Device, Ledger);
        json.WriteStartArray("inputs");
        foreach (InputFile input in Inputs)
        {
            json.WriteStartObject();
            json.WriteString("path", input.Path);
            json.WriteNumber("bytes", input.Bytes);
            json.WriteString("sha256", input.Sha256);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        Section(json, "choices", Choices);
        Section(json, "counts", Counts);
        json.WriteStartArray("warnings");
        foreach (string warning in Warnings.Concat(Ledger.Notes))
            json.WriteStringValue(warning);
        json.WriteEndArray();
        Section(json, "timings", _timings);
        WrittenFile.WriteList(json, files);
        WorkRecord.WriteList(json, Ledger);
        WriteResults(json);
        json.WriteEndObject();
    }

    private void WriteResults(Utf8JsonWriter json)
    {
        json.WriteString("description", Narrative?.Description);
        json.WriteString("summary", Narrative?.Summary);
        json.WriteString("methods", Narrative?.Methods);
        json.WriteStartArray("references");
        foreach (string paper in Narrative?.References ?? [])
            json.WriteStringValue(paper);
        json.WriteEndArray();
        json.WriteString("main_table", MainTable);
        json.WriteStartObject("tables");
        foreach ((string file, Dictionary<string, string> types) in _tables)
            Section(json, file, types);
        json.WriteEndObject();
    }

    private static void Section<T>(
        Utf8JsonWriter json,
        string name,
        IEnumerable<KeyValuePair<string, T>> entries
    )
    {
        json.WriteStartObject(name);
        foreach ((string key, T value) in entries)
        {
            if (value is bool flag)
                json.WriteBoolean(key, flag);
            else if (value is int or long)
                json.WriteNumber(key, Convert.ToInt64(value, null));
            else if (value is double number && double.IsFinite(number))
                json.WriteNumber(key, number);
            else
                json.WriteString(key, value?.ToString());
        }

        json.WriteEndObject();
    }
}
