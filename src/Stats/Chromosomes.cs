using System.Globalization;

namespace GpuSelective.Stats;

/// <summary>Decides which names mean one chromosome, and puts chromosomes in genome order.</summary>
public static class Chromosomes
{
    /// <summary>
    /// Ranks each distinct name. The prefix "chr" and letter case do not count, and M is MT. The
    /// numbers 23 and 24 join X and Y only where that letter occurs too and no higher number does,
    /// since other species have such autosomes.
    /// </summary>
    /// <returns>The rank of each name, and for each rank the spelling to report.</returns>
    public static (Dictionary<string, int> Ranks, string[] Names) Rank(
        IEnumerable<string> distinctNames
    )
    {
        Dictionary<string, string> keys = distinctNames.ToDictionary(name => name, Key);
        HashSet<string> present = [.. keys.Values];
        bool human = !present.Any(key => Number(key) is > 24 and < int.MaxValue);
        string Joined(string key)
        {
            string letter = key switch
            {
                "23" => "X",
                "24" => "Y",
                _ => key,
            };
            return human && present.Contains(letter) ? letter : key;
        }

        var groups = keys.GroupBy(pair => Joined(pair.Value), pair => pair.Key)
            .OrderBy(group => Number(group.Key))
            .ThenBy(group =>
                group.Key switch
                {
                    "X" => 0,
                    "Y" => 1,
                    "MT" => 2,
                    _ => 3,
                }
            )
            .ThenBy(group => group.Key, StringComparer.Ordinal)
            .ToArray();
        Dictionary<string, int> ranks = [];
        for (int rank = 0; rank < groups.Length; rank++)
        {
            foreach (string name in groups[rank])
                ranks[name] = rank;
        }

        return (ranks, [.. groups.Select(group => group.Max(StringComparer.Ordinal)!)]);
    }

    /// <summary>One spelling for all of a chromosome's names.</summary>
    public static string Key(string name)
    {
        string key = (
            name.StartsWith("chr", StringComparison.OrdinalIgnoreCase) ? name[3..] : name
        ).ToUpperInvariant();
        if (key == "M")
            return "MT";
        int number = Number(key);
        return number < int.MaxValue ? number.ToString(CultureInfo.InvariantCulture) : key;
    }

    private static int Number(string key) =>
        int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : int.MaxValue;
}
