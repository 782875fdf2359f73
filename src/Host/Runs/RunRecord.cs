using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using GpuSelective.Kernels.Devices;

namespace GpuSelective.Host.Runs;

/// <summary>An option of the command, with its default unless it was given.</summary>
internal sealed record Setting(string Option, object? Value, bool Given);

internal sealed record InputFile(string Path, long Bytes, string Sha256);

/// <summary>
/// What run.json holds: enough to repeat a run, and to account for every row of its input.
/// </summary>
internal sealed class RunRecord
{
    public const int FormatVersion = 1;

    private readonly OrderedDictionary<string, double> _timings = [];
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
