using System.Globalization;
using System.Text.Json.Nodes;

namespace GpuSelective.Host.Tests.Release;

/// <summary>How a file departs from its recording. Further columns and keys are no departure.</summary>
internal static class Differences
{
    /// <summary>Wide enough for another processor's last digits to pass through a root finder.</summary>
    private const double Relative = 1e-3;

    /// <summary>Differences of equal numbers need not round to the same tiny value.</summary>
    private const double NearZero = 1e-6;

    /// <summary>The exempt columns are given by name, or by number from 1.</summary>
    public static IEnumerable<string> OfTables(
        string file,
        string expected,
        string actual,
        string[] exempt
    )
    {
        string[] recorded = expected.Split('\n');
        string[] written = actual.Split('\n');
        string[] names = recorded[0].Split('\t');
        bool hasHeader = !names.Any(name => double.TryParse(name, out _));
        if (exempt.Contains(Correction.AllRows))
            recorded = recorded[..(hasHeader ? 1 : 0)];
        else if (written.Length != recorded.Length)
            yield return $"{file} was:\n{expected}and is now:\n{actual}";

        foreach ((int line, (string was, string now)) in recorded.Zip(written).Index())
        {
            string[] nowCells = now.Split('\t');
            string[] changed =
            [
                .. from cell in was.Split('\t').Index()
                let number = $"{cell.Index + 1}"
                let name = hasHeader ? names.ElementAtOrDefault(cell.Index) ?? number : number
                let free = exempt.Contains(name) && (line > 0 || !hasHeader)
                where
                    cell.Index >= nowCells.Length
                    || !(free || Same(cell.Item, nowCells[cell.Index]))
                select name,
            ];
            if (changed.Length > 0)
                yield return $"{file}: {string.Join(',', changed)}\nreleased: {was}\nnow:      {now}";
        }
    }

    /// <summary>A recorded null, or an exempt path such as counts/findings, need only be there.</summary>
    public static IEnumerable<string> OfJson(
        string path,
        JsonNode? expected,
        JsonNode? actual,
        string[] exempt
    ) =>
        (expected, actual) switch
        {
            (null, _) => [],
            (JsonObject was, JsonObject now) => was.SelectMany(pair =>
                now.ContainsKey(pair.Key)
                    ? OfJson($"{path}/{pair.Key}", pair.Value, now[pair.Key], exempt)
                    : [$"{path} lacks {pair.Key}"]
            ),
            _ when exempt.Any(key => Correction.Matches($"*/{key}", path)) => [],
            (JsonArray was, JsonArray now) when was.Count == now.Count => was.SelectMany(
                (item, i) => OfJson($"{path}/{i}", item, now[i], exempt)
            ),
            (JsonValue, JsonValue) when Same($"{expected}", $"{actual}") => [],
            _ => [$"{path}: {expected} is now {actual}"],
        };

    private static bool Same(string expected, string actual)
    {
        if (expected == actual)
            return true;
        CultureInfo plain = CultureInfo.InvariantCulture;
        if (!double.TryParse(expected, plain, out double was))
            return false;
        if (!double.TryParse(actual, plain, out double now))
            return false;

        // Rows, positions and counts are exact.
        if (long.TryParse(expected, plain, out _) && long.TryParse(actual, plain, out _))
            return false;
        return Math.Abs(now - was) <= (Relative * Math.Abs(was)) + NearZero;
    }
}
