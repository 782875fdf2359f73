using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>How the plan calls segments gained or lost, and gives their means intervals.</summary>
/// <param name="MinChange">The least distance from the baseline that is called.</param>
/// <param name="Alpha">The chance of any wrong call in a sample.</param>
/// <param name="Intervals">The intervals' coverage.</param>
internal sealed record CallRule(double MinChange, double Alpha, JumpIntervalRule Intervals)
{
    /// <summary>
    /// The median can lie at the edge of a group of segments, and moves to its middle in a few
    /// rounds.
    /// </summary>
    private const int BaselineRounds = 4;

    /// <summary>A segment within this many standard errors of the baseline may be at it.</summary>
    private const double NearErrors = 2;

    /// <summary>Leaves room for the regions that X shares with Y, which both sexes have twice.</summary>
    private const double WholeShare = 0.9;

    /// <summary>In hg19 and hg38, those regions lie before and after these positions on X.</summary>
    private const long SharedUntil = 2_800_000,
        SharedFrom = 154_900_000;

    /// <summary>The median levels of X and Y in each sex's normals.</summary>
    public IReadOnlyDictionary<Sex, SexLevels> Normals { get; init; } =
        new Dictionary<Sex, SexLevels>();

    public string Sentence =>
        FormattableString.Invariant(
            $"A segment was called gained or lost if it lay at least {MinChange} "
        )
        + "from the sample's baseline, and further than noise would put any stretch. "
        + "Any X and Y were called against the sample's sex.";

    /// <summary>
    /// The segments between some changepoints, and the baselines that they were compared with.
    /// </summary>
    public (Segment[] Segments, double? Baseline, SexBaselines Sexes) Call(
        PreparedSample sample,
        int[] boundaries,
        ScanLaw? scan,
        Sex? sex
    )
    {
        Series series = sample.Series;
        Plateau[] levels = Plateaus(sample, boundaries);
        Plateau? baseline = Baseline(levels);
        SexBaselines sexes = SexBaselines.Of(sex, SexLevelsOf(levels, baseline), Normals);
        double quantile = Normal.UpperQuantile(Intervals.Tail);
        Segment Describe(Plateau level)
        {
            Stretch stretch = level.Stretch;
            Plateau? expected = baseline is null ? null : Expected(level, baseline, sexes, series);
            var segment = new Segment(
                series.Points[stretch.Start],
                series.Points[stretch.End - 1],
                stretch.Length,
                level.Mean
            )
            {
                Change = level.Mean - expected?.Mean,
            };
            Sex? ownerOfY = level.Kind == ChromosomeKind.Y ? sexes.Sex : null;
            if (level.Absent && ownerOfY == Sex.Male)
                return segment with { Call = SegmentCall.Loss };
            if (level.Absent || ownerOfY == Sex.Female)
                return segment with { Call = SegmentCall.NoCoverage };
            if (scan is null)
                return segment;
            double half = quantile * Math.Sqrt(level.Variance);
            return segment with
            {
                Lower = level.Mean - half,
                Upper = level.Mean + half,
                Call = Compare(level, expected!, series, scan),
            };
        }

        return (Array.ConvertAll(levels, Describe), baseline?.Mean, sexes);
    }

    public SexLevels SexLevelsOf(PreparedSample sample, int[] boundaries)
    {
        Plateau[] levels = Plateaus(sample, boundaries);
        return SexLevelsOf(levels, Baseline(levels));
    }

    private static Plateau[] Plateaus(PreparedSample sample, int[] boundaries) =>
        Array.ConvertAll(sample.Series.Between(boundaries), stretch => Measure(sample, stretch));

    private static Plateau Expected(
        Plateau level,
        Plateau baseline,
        SexBaselines sexes,
        Series series
    )
    {
        double shift = level.Kind switch
        {
            ChromosomeKind.X => sexes.X,
            ChromosomeKind.Y => sexes.Y,
            _ => 0,
        };
        double change = level.Mean - baseline.Mean;
        bool mayBeShared =
            series.Order.StartOf(series.Points[level.Stretch.End - 1]) < SharedUntil
            || series.Order.StartOf(series.Points[level.Stretch.Start]) > SharedFrom;
        return mayBeShared && Math.Abs(change) < Math.Abs(change - shift)
            ? baseline
            : baseline with
            {
                Mean = baseline.Mean + shift,
            };
    }

    private SexLevels SexLevelsOf(Plateau[] levels, Plateau? baseline)
    {
        if (baseline?.Kind != ChromosomeKind.Autosome)
            return default;
        Plateau[] x = Array.FindAll(levels, level => level.Kind == ChromosomeKind.X);
        Plateau[] y = Array.FindAll(levels, level => level.Kind == ChromosomeKind.Y);
        double away = x.Where(level => Math.Abs(level.Mean - baseline.Mean) > SexBaselines.Half / 2)
            .Sum(level => level.Stretch.Length);
        return new SexLevels(
            Baseline(x)?.Mean - baseline.Mean,
            y.Any(level => level.Absent)
                ? double.NegativeInfinity
                : Baseline(y)?.Mean - baseline.Mean,
            XIsWhole: away >= WholeShare * x.Sum(level => level.Stretch.Length)
        );
    }

    private static Plateau Measure(PreparedSample sample, Stretch stretch)
    {
        Series series = sample.Series;
        double sigma = sample.Sigma ?? double.NaN;
        double variance =
            sigma * sigma * series.Waves.Inflation(stretch.Length) / series.MassOf(stretch);
        int chromosome = series.Order.Chromosome[series.Points[stretch.Start]];
        return new Plateau(
            stretch,
            series.Order.KindOf(chromosome),
            series.Mean(stretch),
            variance,
            sample.Absent.Contains(chromosome)
        );
    }

    /// <summary>
    /// The mean of the autosomes' segments that lie near the level of their median point.
    /// </summary>
    private Plateau? Baseline(Plateau[] all)
    {
        Plateau[] levels = Array.FindAll(all, level => !level.Absent);
        Plateau[] autosomal = Array.FindAll(levels, level => level.Kind == ChromosomeKind.Autosome);
        Plateau[] ranked =
        [
            .. (autosomal.Length > 0 ? autosomal : levels).OrderBy(level => level.Mean),
        ];
        if (ranked.Length == 0)
            return null;
        Plateau baseline = Median(ranked);
        for (int round = 0; round < BaselineRounds; round++)
            baseline = Recentre(baseline, ranked);
        return baseline;
    }

    /// <summary>Of two middle levels, the one nearer to 0, so that neither sign is favoured.</summary>
    private static Plateau Median(Plateau[] ranked)
    {
        long points = ranked.Sum(level => level.Stretch.Length);
        int place = 0;
        long passed = ranked[0].Stretch.Length;
        while (2 * passed < points)
            passed += ranked[++place].Stretch.Length;
        bool tie = 2 * passed == points;
        return tie && Math.Abs(ranked[place + 1].Mean) < Math.Abs(ranked[place].Mean)
            ? ranked[place + 1]
            : ranked[place];
    }

    private Plateau Recentre(Plateau baseline, Plateau[] levels)
    {
        bool IsNear(Plateau level)
        {
            double distance = Math.Abs(level.Mean - baseline.Mean);
            return distance <= MinChange || distance <= NearErrors * Math.Sqrt(level.Variance);
        }

        Plateau[] near = Array.FindAll(levels, IsNear);
        if (near.Length == 0)
            return baseline;
        double points = near.Sum(level => level.Stretch.Length);
        return baseline with
        {
            Mean = near.Sum(level => level.Stretch.Length / points * level.Mean),
            Variance = near.Sum(level =>
                Math.Pow(level.Stretch.Length / points, 2) * level.Variance
            ),
        };
    }

    private SegmentCall Compare(Plateau level, Plateau baseline, Series series, ScanLaw scan)
    {
        double change = level.Mean - baseline.Mean;
        double size = Math.Abs(change) / Math.Sqrt(level.Variance + baseline.Variance);

        // Whole chromosomes are few and were not chosen. They share half of the error rate, and all
        // other stretches the rest.
        bool whole = series.Around(level.Stretch) == level.Stretch;
        int chromosomes = series.Cuts.Length - 1;
        double p = whole
            ? chromosomes * scan.SinglePValue(size)
            : scan.PValue(size, level.Stretch.Length);
        if (Math.Abs(change) < MinChange || p > Alpha / 2)
            return SegmentCall.Neutral;
        return change > 0 ? SegmentCall.Gain : SegmentCall.Loss;
    }

    private sealed record Plateau(
        Stretch Stretch,
        ChromosomeKind Kind,
        double Mean,
        double Variance,
        bool Absent
    );
}
