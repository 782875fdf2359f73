namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Measures how much the means of neighbouring blocks really differ at each size, and explains that
/// by independent noise and up to two waves. Blocks never span a break, so that breaks do not pass
/// for waves. But waves also pass for breaks: it starts from the breaks that independent noise
/// would give, drops those that the waves so far explain, and measures again until none is dropped.
/// That can run away, as each true break that is dropped enlarges the waves. So the rounds compete,
/// each with its waves and its breaks, and the one that explains the series best is kept.
/// </summary>
internal static class WaveFit
{
    /// <summary>The breaks settle in three or four rounds.</summary>
    private const int MostRounds = 10;

    /// <summary>A size with fewer degrees of freedom is not measured.</summary>
    private const double FewestDegrees = 6;

    /// <summary>
    /// Contrasts that start half a block apart have about this many degrees of freedom for each
    /// block that they advance.
    /// </summary>
    private const double DegreesPerBlock = 0.75;

    /// <summary>
    /// Blocks from this size on are few, and a break too weak to report can sway them.
    /// </summary>
    private const int LongBlock = 64;

    /// <summary>So they avoid every break that comes within this of √(2 log n).</summary>
    private const double WeakMargin = -0.5;

    /// <summary>
    /// Shorter blocks avoid only the breaks that pass it by this much. Cutting at weaker ones would
    /// take the steep parts out of the waves, and hide them. A higher margin finds waves in shorter
    /// series, and takes more crowded weak breaks for waves.
    /// </summary>
    private const double ClearMargin = 1;

    /// <summary>
    /// What a break costs, in multiples of log n. Chosen on generated genomes: at 1 a fifth of wavy
    /// ones have a false break, and at 1.75 a break in every 30 points is taken for waves.
    /// </summary>
    private const double BreakPenalty = 1.5;

    /// <summary>No real sample that was tried has waves that widen errors so many times.</summary>
    private const double UnrealWaviness = 4;

    /// <summary>Waves that widen them less hide few breaks, whatever they are made of.</summary>
    private const double MildWaviness = 1.5;

    /// <summary>
    /// The deviation of the independent noise at unit weight, and the waves. They are in doubt if
    /// they are unreal, or if the rounds ran on from them to waves that are.
    /// </summary>
    public static (double Sigma, Wave[] Waves, bool InDoubt) Of(
        Series series,
        double deviation,
        Execution execution
    )
    {
        var search = new SearchRule(new SeededAlgorithm(), StopRule.AboveNoise(WeakMargin));
        var pilot = new ChangepointFit(series, deviation, search, 0, execution);
        double[] prefix = pilot.Detector.Statistic.Prefix;
        int[] weak = pilot.Indices;
        int[] clear = weak;
        double single = Measure(series.Mass, prefix, series.Between(weak), block: 1).Variance;
        var model = new WaveModel(single > 0 ? single : 1, []);
        double noise = StopRule.LargestOfNoise(series.Count);
        WaveModel best = model;
        double least = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Series wavy = series.With(new Waves(model.Waves, series.Count));
            double unit = Math.Sqrt(model.Independent);
            int before = clear.Length + weak.Length;
            clear = Passing(wavy, prefix, clear, (noise + ClearMargin) * unit);
            weak = Passing(wavy, prefix, weak, (noise + WeakMargin) * unit);
            if (round > 0 && clear.Length + weak.Length == before)
                break;
            List<BlockVariance> measured = Measure(series, prefix, clear, weak);
            if (measured.Count == 0)
                break;
            model = WaveModel.Fit(measured);
            double cost = Cost(series, prefix, weak, model);
            if (cost < least)
                (best, least) = (model, cost);
        }

        double Waviness(WaveModel own) => new Waves(own.Waves, series.Count).Waviness;
        double kept = Waviness(best);
        bool inDoubt = kept > MildWaviness && Math.Max(kept, Waviness(model)) > UnrealWaviness;
        return (deviation * Math.Sqrt(best.Independent), best.Waves, inDoubt);
    }

    /// <summary>
    /// Minus twice the log-likelihood of what the breaks leave, taking the differences of blocks of
    /// each size as independent, as a Haar transform's nearly are; and the breaks' penalty.
    /// </summary>
    private static double Cost(Series series, double[] prefix, int[] cuts, WaveModel model)
    {
        double[] mass = series.Mass;
        var residuals = new double[prefix.Length];
        foreach (Stretch segment in series.Between(cuts))
        {
            double mean = (prefix[segment.End] - prefix[segment.Start]) / series.MassOf(segment);
            for (int i = segment.Start + 1; i < segment.End; i++)
                residuals[i] =
                    prefix[i] - prefix[segment.Start] - (mean * (mass[i] - mass[segment.Start]));
        }

        double cost = BreakPenalty * Math.Log(series.Count) * cuts.Length;
        Stretch[] chromosomes = series.Chromosomes;
        for (int block = 1; block <= series.Count / 2; block *= 2)
        {
            BlockVariance size = Measure(mass, residuals, chromosomes, block);
            if (size.Degrees < FewestDegrees)
                break;
            double expected = model.Variance(block);
            cost +=
                series.Count / (2.0 * block) * (Math.Log(expected) + (size.Variance / expected));
        }

        return cost;
    }

    private static int[] Passing(Series series, double[] prefix, int[] cuts, double bar)
    {
        var merging = new Merging(series, prefix, cuts);
        merging.DropWhile(place => merging.Size(place) < bar);
        return merging.Kept;
    }

    private static List<BlockVariance> Measure(
        Series series,
        double[] prefix,
        int[] clear,
        int[] weak
    )
    {
        List<BlockVariance> measured = [];
        Stretch[] forShort = series.Between(clear);
        Stretch[] forLong = series.Between(weak);
        for (int block = 1; block <= series.Count / 2; block *= 2)
        {
            BlockVariance size = Measure(
                series.Mass,
                prefix,
                block < LongBlock ? forShort : forLong,
                block
            );
            if (size.Degrees < FewestDegrees || size.Variance == 0)
                break;
            measured.Add(size);
        }

        return measured;
    }

    private static BlockVariance Measure(
        double[] mass,
        double[] prefix,
        Stretch[] segments,
        int block
    )
    {
        int stride = Math.Max(1, block / 2);
        double sum = 0;
        int count = 0;
        foreach (Stretch segment in segments)
        {
            for (int i = segment.Start + block; i + block <= segment.End; i += stride)
            {
                double left = mass[i] - mass[i - block];
                double right = mass[i + block] - mass[i];
                double leftMean = (prefix[i] - prefix[i - block]) / left;
                double rightMean = (prefix[i + block] - prefix[i]) / right;
                sum +=
                    (rightMean - leftMean) * (rightMean - leftMean) * left * right / (left + right);
                count++;
            }
        }

        return new BlockVariance(block, sum / count, DegreesPerBlock * count * stride / block);
    }
}
