using System.Text.RegularExpressions;

namespace GpuSelective.Host.Tests.Docs;

/// <summary>The pages that users read, and their blocks of code.</summary>
internal static class Manual
{
    public static IEnumerable<string> Pages =>
        ((string[])["", "docs", "examples"])
            .SelectMany(folder => Directory.GetFiles(Checkout.PathOf(folder), "*.md"))
            .Select(path => Path.GetRelativePath(Checkout.Root, path))
            .Order(StringComparer.Ordinal);

    public static string Read(string page) => File.ReadAllText(Checkout.PathOf(page));

    public static IEnumerable<(string Language, string Code)> Blocks(string page) =>
        Regex
            .Matches(Read(page), @"(?ms)^```(\w+)\n(.*?)^```")
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    public static string Prose(string page) => Regex.Replace(Read(page), @"(?ms)^```.*?^```", "");
}
