using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using GpuSelective.Host.Text;

namespace GpuSelective.Host.Inputs.Images;

/// <summary>What an image says of one of its volumes, which AFNI calls sub-bricks.</summary>
/// <param name="Number">From 0.</param>
/// <param name="Label">AFNI's name for it, if any.</param>
/// <param name="Intent">NIfTI's code for what it holds, which for statistics is AFNI's too.</param>
/// <param name="Freedom">For a t, its degrees of freedom.</param>
internal sealed partial record Volume(int Number, string? Label, int Intent, double Freedom)
{
    public const int Unstated = 0;
    public const int Student = 3;
    public const int Normal = 5;

    private const int Estimate = 1001;

    /// <param name="header">The image's.</param>
    /// <param name="extensions">The bytes between that and the voxels, where AFNI keeps its attributes as XML.</param>
    public static Volume[] Of(NiftiHeader header, byte[] extensions)
    {
        string text = Encoding.Latin1.GetString(extensions);
        string[] labels = Text(text, "BRICK_LABS").Split('~');
        Dictionary<int, (int Intent, double Freedom)> statistics = Statistics(text);
        return
        [
            .. Enumerable
                .Range(0, header.Volumes)
                .Select(number =>
                {
                    // Beside a bucket's statistics, the other sub-bricks are coefficients.
                    (int intent, double freedom) =
                        statistics.Count > 0
                            ? statistics.GetValueOrDefault(number, (Estimate, 0))
                            : (header.Intent, header.IntentParameter);
                    string? label = labels.ElementAtOrDefault(number);
                    return new Volume(number, label is "" ? null : label, intent, freedom);
                }),
        ];
    }

    /// <summary>The one that is wanted, by number or label; or else the only one, or a bucket's only z or t.</summary>
    public static Volume Choose(Volume[] volumes, string? wanted, string name)
    {
        Volume[] fitting = Array.FindAll(volumes, volume =>
            wanted is null
                ? volumes.Length == 1 || volume.Intent is Student or Normal
                : wanted == volume.Label || wanted == $"{volume.Number}"
        );
        if (fitting is [var only])
            return only;
        string which = volumes[0].Label is null
            ? $"0 to {volumes.Length - 1}"
            : Words.List(volumes.Select(volume => $"{volume.Number}: {volume.Label}"), most: 20);
        throw new InvalidInputException(
            wanted is null
                ? $"{name}: the image has several volumes ({which}). Choose its map of z or t with "
                    + "--volume. A time series has none"
                : $"{name}: --volume {Words.Quote(wanted)} is not one of its volumes ({which})"
        );
    }

    [GeneratedRegex("atr_name=\"(\\w+)\"[^>]*>([^<]*)")]
    private static partial Regex Attribute();

    [GeneratedRegex(@"^(\w+)\(([0-9.]*)")]
    private static partial Regex Symbol();

    private static string Content(string text, string name) =>
        Attribute()
            .Matches(text)
            .FirstOrDefault(match => match.Groups[1].Value == name)
            ?.Groups[2]
            .Value
        ?? "";

    /// <summary>A long string comes in several quoted pieces.</summary>
    private static string Text(string text, string name) =>
        string.Concat(Content(text, name).Split('"').Where((_, piece) => piece % 2 == 1));

    private static double Parsed(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : 0;

    /// <summary>
    /// BRICK_STATSYM reads none;Ttest(29). BRICK_STATAUX has the same as numbers: a sub-brick, its
    /// code, how many parameters follow, and those.
    /// </summary>
    private static Dictionary<int, (int, double)> Statistics(string text)
    {
        const int AnotherStatistic = 2;
        Dictionary<int, (int, double)> found = [];
        foreach ((int number, string symbol) in Text(text, "BRICK_STATSYM").Split(';').Index())
        {
            if (Symbol().Match(symbol) is not { Success: true, Groups: var parts })
                continue;
            int intent = parts[1].Value switch
            {
                "Ttest" => Student,
                "Zscore" => Normal,
                _ => AnotherStatistic,
            };
            found[number] = (intent, Parsed(parts[2].Value));
        }

        double[] numbers = Array.ConvertAll(
            Content(text, "BRICK_STATAUX")
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
            Parsed
        );
        for (
            int at = 0;
            at + 2 < numbers.Length;
            at += 3 + Math.Clamp((int)numbers[at + 2], 0, numbers.Length)
        )
            found.TryAdd(
                (int)numbers[at],
                ((int)numbers[at + 1], numbers.ElementAtOrDefault(at + 3))
            );
        return found;
    }
}
