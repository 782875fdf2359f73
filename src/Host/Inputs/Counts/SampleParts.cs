using System.Text;
using System.Text.RegularExpressions;
using GpuSelective.Host.Formats;

namespace GpuSelective.Host.Inputs.Counts;

/// <summary>
/// Decides which of a sample's files hold its reads, each read once. Files are added up only if the
/// words in which their paths differ say that they are parts: lanes, haplotypes, strands, chromosomes
/// or contexts. Any other difference may mean the same reads, filtered or written another way.
/// </summary>
internal static partial class SampleParts
{
    /// <returns>Null if that cannot be told.</returns>
    public static CountFile[]? Choose(CountFile[] files, CytosineContext wanted)
    {
        if (wanted != CytosineContext.All && files.Length > 1)
        {
            CountFile[] fitting =
            [
                .. files
                    .Zip(Differences(files))
                    .Where(pair => pair.Second.All(word => (ContextOf(word) ?? wanted) == wanted))
                    .Select(pair => pair.First),
            ];
            files = fitting.Length > 0 ? fitting : files;
        }

        if (files.Length == 1)
            return files;
        if (files.DistinctBy(file => file.Layout!.Format.Key).Count() > 1)
            return null;

        string[][] differences = Differences(files);
        bool numbered = files.Any(file => NumberedParts().IsMatch(file.Relative));
        bool IsPart(int file) =>
            differences[file].Length > 0
            && (
                NamesItsChromosome(files[file], differences[file])
                || differences[file]
                    .All(word =>
                        PartWord().IsMatch(word)
                        || ContextOf(word) is not null
                        || (numbered && word.All(char.IsAsciiDigit))
                    )
            );
        int[] others = [.. Enumerable.Range(0, files.Length).Where(file => !IsPart(file))];
        if (others is [var whole])
            return differences[whole].All(WholeWord().IsMatch) ? [files[whole]] : null;

        // A part within another, such as one haplotype of a lane, would count twice.
        bool distinct = differences.All(own =>
            differences.Count(other => !own.Except(other).Any()) == 1
        );
        return others.Length == 0 && distinct ? files : null;
    }

    [GeneratedRegex(
        @"^((l|lane|run|part|chunk|shard|flowcell|h|hp|hap|haplotype|genome)\d+|hap|haplotype|lane|chr"
            + "|ungrouped|untagged|unassigned|maternal|paternal|plus|minus|positive|negative|forward|reverse)$"
    )]
    private static partial Regex PartWord();

    /// <summary>A word after which a mere number is a part's.</summary>
    [GeneratedRegex(
        @"(?<![a-z])((lane|run|part|chunk|shard|hp|hap|haplotype|wf_mods)[._-]\d|ungrouped)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumberedParts();

    [GeneratedRegex("^(combined|total|merged|all)$")]
    private static partial Regex WholeWord();

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();

    private static CytosineContext? ContextOf(string word) =>
        word is "cg" or "cpg" or "chg" or "chh"
            ? Cytosines.Context(Encoding.ASCII.GetBytes(word))
            : null;

    private static string[] WordsOf(string text) =>
        [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    private static bool NamesItsChromosome(CountFile file, string[] difference)
    {
        string chromosome = file.Layout!.FirstChromosome;
        string[] own = [.. WordsOf(chromosome), .. WordsOf(Chromosomes.Key(chromosome))];
        return difference.All(word =>
            own.Contains(word)
            || own.Contains(word.Replace("chr", "", StringComparison.Ordinal))
            || ContextOf(word) is not null
        );
    }

    /// <summary>Each path's words, less those that all have as often.</summary>
    private static string[][] Differences(CountFile[] files)
    {
        List<string>[] words = Array.ConvertAll(files, file => WordsOf(file.Relative).ToList());
        foreach (string word in words[0].ToArray())
        {
            if (words.All(own => own.Contains(word)))
                Array.ForEach(words, own => own.Remove(word));
        }

        return Array.ConvertAll(words, own => own.ToArray());
    }
}
