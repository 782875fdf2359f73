namespace GpuSelective.Stats.Changepoints;

/// <summary>A build of the human genome.</summary>
public enum HumanBuild
{
    /// <summary>Also called GRCh37.</summary>
    Hg19,

    /// <summary>Also called GRCh38.</summary>
    Hg38,
}

/// <summary>One arm of an autosome.</summary>
internal readonly record struct Arm(string Chromosome, char Letter, long Start, long End);

/// <summary>The human autosomes' arms, to the 100 kb of UCSC's cytogenetic bands.</summary>
internal static class HumanGenome
{
    private const long Unit = 100_000;

    /// <summary>A tool may round a chromosome's end up to a whole bin.</summary>
    private const long Leeway = 1_000_000;

    /// <summary>These have no short arm that an assay covers.</summary>
    private static readonly int[] s_acrocentric = [13, 14, 15, 21, 22];

    /// <summary>For chromosomes 1 to 22: the centromere and the end in hg19, and in hg38.</summary>
    private static readonly int[][] s_landmarks =
    [
        [1250, 2493, 1234, 2490],
        [933, 2432, 939, 2422],
        [910, 1981, 909, 1983],
        [504, 1912, 500, 1903],
        [484, 1810, 488, 1816],
        [610, 1712, 598, 1709],
        [599, 1592, 601, 1594],
        [456, 1464, 452, 1452],
        [490, 1413, 430, 1384],
        [402, 1356, 398, 1338],
        [537, 1351, 534, 1351],
        [358, 1339, 355, 1333],
        [179, 1152, 177, 1144],
        [176, 1074, 172, 1071],
        [190, 1026, 190, 1020],
        [366, 904, 368, 904],
        [240, 812, 251, 833],
        [172, 781, 185, 804],
        [265, 592, 262, 587],
        [275, 631, 281, 645],
        [132, 482, 120, 468],
        [147, 514, 150, 509],
    ];

    public static IEnumerable<Arm> Arms(HumanBuild build)
    {
        for (int number = 1; number <= s_landmarks.Length; number++)
        {
            long centromere = Unit * s_landmarks[number - 1][2 * (int)build];
            if (!s_acrocentric.Contains(number))
                yield return new Arm($"{number}", 'p', 1, centromere);
            yield return new Arm($"{number}", 'q', centromere + 1, Length(build, number));
        }
    }

    /// <summary>Whether a build's autosomes are long enough for these last positions.</summary>
    public static bool Fits(
        HumanBuild build,
        IEnumerable<(string Chromosome, long Last)> autosomes
    ) =>
        autosomes.All(own =>
            !int.TryParse(Chromosomes.Key(own.Chromosome), out int number)
            || (
                number >= 1
                && number <= s_landmarks.Length
                && own.Last <= Length(build, number) + Leeway
            )
        );

    /// <summary>Null unless just one build fits.</summary>
    public static HumanBuild? Only(IEnumerable<(string Chromosome, long Last)> autosomes) =>
        Array.FindAll(Enum.GetValues<HumanBuild>(), build => Fits(build, autosomes)) is [var only]
            ? only
            : null;

    public static string Name(HumanBuild build) => build.ToString().ToLowerInvariant();

    private static long Length(HumanBuild build, int number) =>
        Unit * s_landmarks[number - 1][(2 * (int)build) + 1];
}
