using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>A gain or a loss that a share of tumours is given on purpose.</summary>
/// <param name="Name">That of a made-up gene at its middle.</param>
/// <param name="Chromosome">Its number.</param>
/// <param name="Start">With the end, the stretch that every carrier has.</param>
/// <param name="End">Focal events reach further, each by its own amount.</param>
/// <param name="Change">Its log ratio.</param>
/// <param name="Controls">The share of controls that are given it.</param>
/// <param name="Cases">The share of cases.</param>
internal sealed record Driver(
    string Name,
    int Chromosome,
    long Start,
    long End,
    double Change,
    double Controls,
    double Cases
)
{
    public bool IsFocal => End - Start < 1_000_000;
}

/// <summary>
/// Segmented tumours on the autosomes of hg38. Each has arms and shorter stretches changed at
/// random, and some of the drivers. The first half are controls.
/// </summary>
internal static class TumourCohort
{
    /// <summary>What the chromosomes, the arms and the drivers come to.</summary>
    private const int FewestSegments = 32;

    private const double ArmChance = 0.15;
    private const double MeanError = 0.03;

    private static readonly Arm[] s_arms = [.. HumanGenome.Arms(HumanBuild.Hg38)];

    private static readonly long[] s_lengths =
    [
        .. s_arms.Where(arm => arm.Letter == 'q').Select(arm => arm.End - 100_000),
    ];

    public static Driver[] Drivers { get; } =
    [
        new("DRIVER1", 9, 21_900_000, 22_100_000, -1.5, 0.4, 0.4),
        new("DRIVER2", 11, 69_500_000, 69_700_000, 1.5, 0.3, 0.3),
        new("DRIVER3", 7, 60_100_001, s_lengths[6], 0.45, 0.5, 0.5),
        new("DRIVER4", 3, 1, 90_900_000, -0.55, 0.05, 0.85),
    ];

    /// <summary>Made-up genes every 10 Mb, and one in each driver.</summary>
    public static IEnumerable<(string Name, int Chromosome, long Start, long End)> Genes()
    {
        const int Apart = 10_000_000;
        const int Length = 100_000;
        IEnumerable<(int Chromosome, long Start)> places =
            from c in Enumerable.Range(1, s_lengths.Length)
            from k in Enumerable.Range(0, (int)(s_lengths[c - 1] / Apart))
            select (c, (Apart / 2) + ((long)Apart * k));
        return places
            .Select((place, g) => (Name: $"GENE{g + 1}", place.Chromosome, place.Start))
            .Concat(
                Drivers.Select(own =>
                    (own.Name, own.Chromosome, Start: (own.Start + own.End - Length) / 2)
                )
            )
            .OrderBy(gene => (gene.Chromosome, gene.Start))
            .Select(gene => (gene.Name, gene.Chromosome, gene.Start, gene.Start + Length));
    }

    /// <summary>One tumour's segments, about so many, in genome order.</summary>
    public static CopySegment[] Tumour(
        int number,
        bool isCase,
        int segments,
        Driver[] drivers,
        long seed
    )
    {
        var random = new HostRandom(seed, (uint)number);
        double Between(double low, double high) => low * Math.Pow(high / low, random.Uniform());
        double Either(double size) => random.Index(2) == 0 ? size : -size;
        List<(int Chromosome, long Start, long End, double Change)> events = [];
        foreach (Arm arm in s_arms.Where(_ => random.Uniform() < ArmChance))
            events.Add(
                (int.Parse(arm.Chromosome, null), arm.Start, arm.End, Either(Between(0.3, 0.7)))
            );
        for (int e = 0; e < Math.Max(1, (segments - FewestSegments) / 2); e++)
        {
            long start = (long)(random.Uniform() * s_lengths.Sum());
            int c = 0;
            while (start >= s_lengths[c])
                start -= s_lengths[c++];
            events.Add(
                (c + 1, start + 1, start + (long)Between(3e5, 2e7), Either(Between(0.25, 1.2)))
            );
        }

        foreach (
            Driver driver in drivers.Where(own =>
                random.Uniform() < (isCase ? own.Cases : own.Controls)
            )
        )
        {
            long Reach() => driver.IsFocal ? (long)Between(5e4, 3e6) : 0;
            events.Add(
                (driver.Chromosome, driver.Start - Reach(), driver.End + Reach(), driver.Change)
            );
        }

        return
        [
            .. s_lengths.SelectMany(
                (_, c) => Flattened(c + 1, events.FindAll(own => own.Chromosome == c + 1), random)
            ),
        ];
    }

    private static IEnumerable<CopySegment> Flattened(
        int chromosome,
        List<(int Chromosome, long Start, long End, double Change)> events,
        HostRandom random
    )
    {
        long length = s_lengths[chromosome - 1];
        long[] starts =
        [
            .. events
                .SelectMany(own => new[] { own.Start, own.End + 1 })
                .Append(1)
                .Append(length + 1)
                .Select(start => Math.Clamp(start, 1, length + 1))
                .Distinct()
                .Order(),
        ];
        string name = $"chr{chromosome}";
        return starts.Zip(starts.Skip(1), (start, next) =>
            new CopySegment(
                name,
                start,
                next - 1,
                Math.Round(
                    events
                        .Where(own => own.Start <= start && start <= own.End)
                        .Sum(own => own.Change) + (MeanError * random.Gaussian()),
                    3
                )
            )
        );
    }
}
