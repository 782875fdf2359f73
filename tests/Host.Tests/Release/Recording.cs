using System.Text.Json.Nodes;

namespace GpuSelective.Host.Tests.Release;

/// <summary>Compares answers with those that a release gave. A case is named as 0.1.0/signs-qc is.</summary>
internal static class Recording
{
    /// <summary>A longer table is recorded as its length and evenly spaced rows.</summary>
    private const int MostRows = 24;

    private const string Mark = "==> ";

    public static string[] Releases { get; } = ["0.1.0", "0.2.0"];

    public static string Inputs { get; } = Checkout.PathOf("tests/Host.Tests/Release/Inputs");

    /// <summary>The built sources of the case's release, while tools/record-release records it.</summary>
    public static string? Sources(string name) =>
        Environment.GetEnvironmentVariable("GPUSEL_RECORD") == name.Split('/')[0]
            ? Environment.GetEnvironmentVariable("GPUSEL_RECORD_FROM")
            : null;

    /// <summary>The gpusel that was built from <see cref="Sources"/>.</summary>
    public static string? Tool(string name) =>
        Sources(name) is { } sources ? $"{sources}/src/Host/bin/Release/net10.0/gpusel" : null;

    public static string PathOf(string name) =>
        Checkout.PathOf($"tests/Host.Tests/Release/Recorded/{name}");

    /// <summary>Every recorded file must still be written. Further files and columns may be.</summary>
    public static void Check(string name, IReadOnlyDictionary<string, string> files)
    {
        if (Sources(name) is not null)
        {
            IEnumerable<string> sections = files
                .OrderBy(file => file.Key, StringComparer.Ordinal)
                .Select(file => $"{Mark}{file.Key}\n{Digest(file.Key, file.Value)}");
            File.WriteAllText(PathOf($"{name}.txt"), string.Concat(sections));
        }

        Compare(name, files);
    }

    public static void Compare(string name, IReadOnlyDictionary<string, string> files)
    {
        Dictionary<string, string> recorded = Read(name);
        Assert.That(recorded, Is.Not.Empty);
        Assert.That(files.Keys, Is.SupersetOf(recorded.Keys));
        List<string> differences = [];
        foreach ((string file, string expected) in recorded)
        {
            string actual = Digest(file, files[file]);
            string[] exempt = Correction.ColumnsOf(name, file);
            IEnumerable<string> found = file.EndsWith(".json", StringComparison.Ordinal)
                ? Differences.OfJson(file, JsonNode.Parse(expected), JsonNode.Parse(actual), exempt)
                : Differences.OfTables(file, expected, actual, exempt);
            differences.AddRange(found.Take(3));
        }

        Assert.That(differences, Has.Count.Zero, $"{name}\n{string.Join('\n', differences)}");
    }

    public static Dictionary<string, string> Read(string name) =>
        File.ReadAllText(PathOf($"{name}.txt"))
            .Split(Mark, StringSplitOptions.RemoveEmptyEntries)
            .Select(section => section.Split('\n', 2))
            .ToDictionary(section => section[0], section => section[1]);

    private static string Digest(string file, string text) =>
        Path.GetExtension(file.Replace(".gz", "", StringComparison.Ordinal)) switch
        {
            ".html" or ".svg" or ".md" or ".npy" or ".nii" => "",
            ".json" when file == "run.json" => Stable(JsonNode.Parse(text)!.AsObject()),
            ".json" => text.TrimEnd() + "\n",
            _ => Thinned(text),
        };

    /// <summary>Keeps the keys of what depends on the machine, a default or a wording.</summary>
    private static string Stable(JsonObject run)
    {
        foreach (string key in (string[])["version", "threads", "device_description", "warnings"])
            run[key] = null;
        foreach (string key in ((string[])["files", "work"]).Where(run.ContainsKey))
            run[key] = null;
        foreach (string key in (string[])["options", "choices", "timings"])
        {
            JsonObject section = run[key]!.AsObject();
            foreach (string entry in section.Select(pair => pair.Key).ToArray())
                section[entry] = null;
        }

        foreach (JsonNode? input in run["inputs"]!.AsArray())
            input!["path"] = Path.GetFileName((string)input["path"]!);
        return run.ToJsonString() + "\n";
    }

    private static string Thinned(string table)
    {
        string[] lines = table.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        int stride = (lines.Length / MostRows) + 1;
        IEnumerable<string> kept = lines.Where((_, line) => line % stride == 0);
        return string.Concat(kept.Select(line => line + "\n")) + $"({lines.Length} lines)\n";
    }
}
