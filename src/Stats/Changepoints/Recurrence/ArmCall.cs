namespace GpuSelective.Stats.Changepoints;

/// <summary>What one sample has of one arm of an autosome.</summary>
public sealed class ArmCall
{
    /// <summary>An arm is called if this share of what its segments cover is gained, or lost.</summary>
    private const double CalledShare = 0.7;

    /// <summary>Segments must cover this share of an arm. Heterochromatin takes a quarter of some.</summary>
    private const double LeastCovered = 0.5;

    private ArmCall(string sample, string arm) => (Sample, Arm) = (sample, arm);

    /// <summary>The sample.</summary>
    public string Sample { get; }

    /// <summary>Such as 9p.</summary>
    public string Arm { get; }

    /// <summary>Neutral includes an arm that is changed only in part.</summary>
    public SegmentCall Call { get; private init; } = SegmentCall.NoCoverage;

    /// <summary>Its median base's log ratio, less the sample's centre.</summary>
    public double? Change { get; private init; }

    /// <summary>The share that is gained.</summary>
    public double? Gained { get; private init; }

    /// <summary>The share that is lost.</summary>
    public double? Lost { get; private init; }

    internal static ArmCall Of(string sample, Arm arm, Plate[] chromosome, double minChange)
    {
        Plate[] plates =
        [
            .. from plate in chromosome
            where plate.End >= arm.Start && plate.Start <= arm.End
            select plate with
            {
                Start = Math.Max(plate.Start, arm.Start),
                End = Math.Min(plate.End, arm.End),
            },
        ];
        double Bases(Func<double, bool> holds) =>
            plates.Where(plate => holds(plate.Change)).Sum(plate => plate.End - plate.Start + 1);
        double covered = Bases(_ => true);
        string name = $"{arm.Chromosome}{arm.Letter}";
        if (covered < LeastCovered * (arm.End - arm.Start))
            return new ArmCall(sample, name);
        double gained = Bases(change => change > minChange) / covered;
        double lost = Bases(change => change < -minChange) / covered;
        return new ArmCall(sample, name)
        {
            Call = (gained, lost) switch
            {
                (>= CalledShare, _) => SegmentCall.Gain,
                (_, >= CalledShare) => SegmentCall.Loss,
                _ => SegmentCall.Neutral,
            },
            Change = CentredSegments.Median(plates),
            Gained = gained,
            Lost = lost,
        };
    }
}
