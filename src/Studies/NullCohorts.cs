using GpuSelective.Stats.Changepoints;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>Cohorts with real events, none of which recurs, made from a human cohort.</summary>
internal sealed class NullCohorts
{
    private readonly SegmentedSample[] _tumours;
    private readonly Part[] _chromosomes;
    private readonly Part[] _arms;

    public NullCohorts(SegmentedSample[] tumours, HumanBuild build)
    {
        _tumours = tumours;
        _chromosomes =
        [
            .. from segment in tumours.SelectMany(tumour => tumour.Segments)
            group segment by segment.Chromosome into own
            select new Part(own.Key, 1, own.Max(segment => segment.End)),
        ];
        _arms =
        [
            .. from arm in HumanGenome.Arms(build)
            join whole in _chromosomes on arm.Chromosome equals Chromosomes.Key(whole.Chromosome)
            select new Part(whole.Chromosome, arm.Start, Math.Min(arm.End, whole.End))
            {
                Inward = arm.Letter == 'p',
            },
        ];
    }

    /// <summary>Each tumour's chromosomes are dealt out again, stretched to fit and flipped at random.</summary>
    public SegmentedSample[] DealChromosomes(int samples, HostRandom random) =>
        Deal(_chromosomes, samples, random, (_, _) => random.Index(2) == 0);

    /// <summary>The same for arms, each of which keeps its telomere at the end.</summary>
    public SegmentedSample[] DealArms(int samples, HostRandom random) =>
        Deal(_arms, samples, random, (from, to) => from.Inward != to.Inward);

    /// <summary>Some of the tumours as they are, in a random order.</summary>
    public SegmentedSample[] Choose(int samples, HostRandom random)
    {
        SegmentedSample[] shuffled = [.. _tumours];
        random.Shuffle<SegmentedSample>(shuffled);
        return shuffled[..samples];
    }

    private static IEnumerable<CopySegment> Moved(
        SegmentedSample tumour,
        Part source,
        Part to,
        bool flip
    )
    {
        long Place(long position)
        {
            double share = Math.Clamp(
                (position - source.Start) / (source.End + 1.0 - source.Start),
                0,
                1
            );
            return to.Start + (long)((flip ? 1 - share : share) * (to.End + 1 - to.Start));
        }

        return from segment in tumour.Segments
            where segment.Chromosome == source.Chromosome
            let ends = (A: Place(segment.Start), B: Place(segment.End))
            where ends.A != ends.B
            select new CopySegment(
                to.Chromosome,
                Math.Min(ends.A, ends.B),
                Math.Max(ends.A, ends.B) - 1,
                segment.Mean
            );
    }

    private SegmentedSample[] Deal(
        Part[] parts,
        int samples,
        HostRandom random,
        Func<Part, Part, bool> flips
    ) => Array.ConvertAll(Choose(samples, random), tumour =>
        {
            Part[] targets = [.. parts];
            random.Shuffle<Part>(targets);
            return tumour with
            {
                Segments =
                [
                    .. parts
                        .Zip(targets)
                        .SelectMany(pair =>
                            Moved(tumour, pair.First, pair.Second, flips(pair.First, pair.Second))
                        ),
                ],
            };
        });

    private sealed record Part(string Chromosome, long Start, long End)
    {
        /// <summary>Whether its positions run from the telomere to the centromere.</summary>
        public bool Inward { get; init; }
    }
}
