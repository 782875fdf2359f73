using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>A study's samples, apart from what is measured on them, so that arrays and read counts can share it.</summary>
/// <param name="Design">What the analysis is told.</param>
/// <param name="Exposure">Each sample's multiple of a planted effect, from 0 to 1.</param>
internal sealed record Layout(Design Design, double[] Exposure)
{
    /// <summary>Each sample's own noise, as a multiple of the usual.</summary>
    public double[] Noise { get; init; } = Array.ConvertAll(Exposure, _ => 1.0);

    /// <summary>If set, the samples of a donor share one more sample's noise.</summary>
    public int[]? Donors { get; init; }

    /// <summary>Columns of 0 and 1 that have large effects of their own, which are not the ones asked about.</summary>
    public double[][] Others { get; init; } = [];

    /// <summary>What the design needs beyond the defaults.</summary>
    public Func<RegionOptions, RegionOptions> Options { get; init; } = options => options;

    /// <summary>How many independent samples of noise it takes.</summary>
    public int Sources => Exposure.Length + (Donors?.Max() + 1 ?? 0);

    /// <summary>The designs beyond two like groups, by name.</summary>
    public static IReadOnlyList<(string Name, Func<HostRandom, Layout> Draw)> All { get; } =
    [
        ("15 + 15, --threshold auto", _ =>
            Groups(15, 15) with
            {
                Options = options => options with { AutoThreshold = true },
            }
        ),
        ("a slope over 30 samples, whose noise doubles along it", GrowingSlope),
        ("6 + 6 donors of 1 to 3 samples", _ => Repeated(6)),
        ("3 + 3 donors of 1 to 3 samples", _ => Repeated(3)),
        ("6 pairs and 8 lone cases", _ => PartlyPaired(6, 8)),
        ("an interaction, 4 a cell", _ => Interaction(4)),
        ("one group against two of four, 5 a group", _ => FourGroups(5)),
        ("15 + 15, a hidden batch confounded 70:30", _ => HiddenBatch()),
    ];

    public static Layout Groups(int controls, int cases)
    {
        double[] isCase = Column(controls + cases, sample => sample >= controls);
        return new(Design.TwoGroups(Array.ConvertAll(isCase, x => x == 1)), isCase);
    }

    /// <summary>Donors with so many samples each. A sample's own noise is smaller than its donor's.</summary>
    public static Layout Repeated(int half)
    {
        int[] donors =
        [
            .. Enumerable
                .Range(0, 2 * half)
                .SelectMany(donor => Enumerable.Repeat(donor, 1 + (donor % 3))),
        ];
        Layout groups = Groups(
            donors.Count(donor => donor < half),
            donors.Count(donor => donor >= half)
        );
        return groups.Of(donors) with { Noise = Array.ConvertAll(donors, _ => 0.5) };
    }

    /// <summary>Every control has a case from the same donor, and other cases stand alone. Cases are noisier.</summary>
    public static Layout PartlyPaired(int pairs, int lone)
    {
        Layout groups = Groups(pairs, pairs + lone);
        return groups.Of([.. Enumerable.Range(0, pairs), .. Enumerable.Range(0, pairs + lone)]) with
        {
            Noise = Array.ConvertAll(groups.Exposure, isCase => 0.5 + (0.5 * isCase)),
        };
    }

    /// <summary>Two by two, with both main effects.</summary>
    public static Layout Interaction(int each)
    {
        int count = 4 * each;
        Dictionary<string, double> weights = new()
        {
            ["0"] = 1,
            ["1"] = -1,
            ["2"] = -1,
            ["3"] = 1,
        };
        return new(Design.Contrast(Cells(count), weights), Column(count, sample => sample % 4 == 3))
        {
            Others =
            [
                Column(count, sample => sample % 2 == 1),
                Column(count, sample => sample % 4 >= 2),
            ],
        };
    }

    /// <summary>The fourth group is no part of the contrast. It is far off, and twice as noisy.</summary>
    private static Layout FourGroups(int each)
    {
        int count = 4 * each;
        Dictionary<string, double> weights = new()
        {
            ["0"] = 1,
            ["1"] = -0.5,
            ["2"] = -0.5,
        };
        double[] fourth = Column(count, sample => sample % 4 == 3);
        return new(Design.Contrast(Cells(count), weights), Column(count, sample => sample % 4 == 0))
        {
            Noise = Array.ConvertAll(fourth, x => 1 + x),
            Others = [fourth],
        };
    }

    /// <summary>A skewed dose, which is zero for four samples in ten.</summary>
    private static Layout GrowingSlope(HostRandom random)
    {
        double[] dose =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(sample => sample < 12 ? 0 : -Math.Log(random.Uniform())),
        ];
        Vectors.Scale(dose, 1 / dose.Max(), dose);
        return new(Design.Numeric(dose), dose)
        {
            Noise = Array.ConvertAll(dose, x => 0.5 * (1 + x)),
        };
    }

    private static Layout HiddenBatch() =>
        Groups(15, 15) with
        {
            Others = [Column(30, sample => sample is < 4 or >= 19)],
            Options = options => options with { HiddenFactors = null },
        };

    private static double[] Column(int count, Func<int, bool> holds) =>
        [.. Enumerable.Range(0, count).Select(sample => holds(sample) ? 1.0 : 0)];

    private static string[] Cells(int count) =>
        [.. Enumerable.Range(0, count).Select(sample => $"{sample % 4}")];

    private Layout Of(int[] donors) =>
        this with
        {
            Design = Design.WithDonors("donor", Array.ConvertAll(donors, donor => $"{donor}")),
            Donors = donors,
        };
}
