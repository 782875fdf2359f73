using System.IO.Compression;

namespace GpuSelective.Host.Tests.Release;

/// <summary>Runs a command line against its recording.</summary>
internal abstract class ReleaseFixture : ToolFixture
{
    /// <param name="name">The recording.</param>
    /// <param name="line">Words between spaces. @NAME is a file of Inputs, and OUT a new folder.</param>
    /// <param name="asReleased">Newer options that ask today's build for the released method.</param>
    protected void Check(string name, string line, string asReleased = "")
    {
        Outcome outcome = Recording.Tool(name) is { } released
            ? Execute(released, Arguments(line))
            : Run(Arguments($"{line} {asReleased}"));
        outcome.Succeeded();
        Recording.Check(
            name,
            Directory.Exists(Temp("out")) ? Results() : new() { ["output"] = outcome.Output }
        );
    }

    /// <summary>The text of each file in OUT.</summary>
    protected Dictionary<string, string> Results() =>
        Directory.GetFiles(Temp("out")).ToDictionary(path => Path.GetFileName(path), Text);

    private static string Text(string path)
    {
        if (Path.GetExtension(path) != ".gz")
            return File.ReadAllText(path);
        using var text = new StreamReader(
            new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
        );
        return text.ReadToEnd();
    }

    private string[] Arguments(string line) =>
        Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Expand);

    private string Expand(string word) =>
        word switch
        {
            "OUT" => Temp("out"),
            ['@', .. var file] => Path.Combine(Recording.Inputs, file),
            _ => word,
        };
}
