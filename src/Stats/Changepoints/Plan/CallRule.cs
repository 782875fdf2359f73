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

    public string Sentence =>
        FormattableString.Invariant(
            $"A segment was called gained or lost if it lay at least {MinChange} "
        ) + "from the sample's baseline, and further than noise would put any stretch.";

    /// <summary>
    /// The segments between some changepoints, and the baseline that they were compared with.
    /// </summary>
    public (Segment[] Segments, double? Baseline) Call(
        PreparedSample sample,
        int[] boundaries,
        ScanLaw? scan
    )
    {
        Series series = sample.Series;
        Plateau[] levels = Array.ConvertAll(series.Between(boundaries), stretch =>
            Measure(sample, stretch)
        );
        Plateau? baseline = Baseline(series, Array.FindAll(levels, level => !level.Absent));
        double quantile = Normal.UpperQuantile(Intervals.Tail);
        Segment Describe(Plateau level)
        {
            Stretch stretch = level.Stretch;
            var segment = new Segment(
                series.Points[stretch.Start],
                series.Points[stretch.End - 1],
                stretch.Length,
                level.Mean
            );
            if (level.Absent)
                return segment with { Call = SegmentCall.NoCoverage };
            if (scan is null)
                return segment;
            double half = quantile * Math.Sqrt(level.Variance);
            return segment with
            {
                Lower = level.Mean - half,
                Upper = level.Mean + half,
                Call = Compare(level, baseline!, series, scan),
            };
        }

        return (Array.ConvertAll(levels, Describe), baseline?.Mean);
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
            chromosome,
            series.Mean(stretch),
            variance,
            sample.Absent.Contains(chromosome)
        );
    }

    /// <summary>
    /// The mean of the autosomes' segments that lie near the level of their median point.
    /// </summary>
    private Plateau? Baseline(Series series, Plateau[] levels)
    {
        Plateau[] autosomal = Array.FindAll(levels, level =>
            series.Order.KindOf(level.Chromosome) == ChromosomeKind.Autosome
        );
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
        int Chromosome,
        double Mean,
        double Variance,
        bool Absent
    );
}
