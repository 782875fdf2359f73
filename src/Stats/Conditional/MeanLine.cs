namespace GpuSelective.Stats.Conditional;

/// <summary>
/// One region, mirrored to be positive, as the regression of its sites and flanks on its mean T:
/// z = s T + W, with W independent of T. Inside sites come first.
/// </summary>
internal sealed class MeanLine
{
    /// <summary>
    /// Sites whose noise cancels in their mean leave only rounding: this share of their variance.
    /// </summary>
    private const double Rounding = 1e-12;

    private readonly double[] _effects;
    private readonly RegionNoise _noise;
    private readonly Shrinkage _shrinkage;

    [MethodImpl(AggressiveOptimization)]
    public MeanLine(SelectedSet set, RegionNoise noise, Shrinkage shrinkage)
    {
        double[] effects = _effects = set.Effects;
        _noise = noise;
        _shrinkage = shrinkage;
        Inside = set.Inside;
        Threshold = set.Threshold;
        Slope = noise.WithSum(Inside);

        var noisy = new int[effects.Length];
        int count = 0;
        double trace = 0;
        for (int i = 0; i < effects.Length; i++)
        {
            double variance = noise[i, i];
            double own = i < Inside ? (shrinkage.Diagonal - shrinkage.Others) * variance : 0;
            Slope[i] = ((shrinkage.Others * Slope[i]) + own) / Inside;
            if (variance > 0)
                noisy[count++] = i;
            if (i >= Inside)
                continue;
            Variance += Slope[i] / Inside;
            trace += variance;
            NoisyInside = count;
        }

        if (Variance * Inside * Inside <= Rounding * trace)
            Variance = 0;
        for (int i = 0; i < effects.Length; i++)
            Slope[i] /= Variance;
        Noisy = count == effects.Length ? noisy : noisy[..count];
        StandardError = Math.Sqrt(Variance);
    }

    public int Inside { get; }

    public double Threshold { get; }

    /// <summary>Of T.</summary>
    public double Variance { get; }

    public double StandardError { get; }

    /// <summary>The s of each site.</summary>
    public double[] Slope { get; }

    /// <summary>
    /// The sites that have noise, inside ones first. The others could not have failed their
    /// constraint.
    /// </summary>
    public int[] Noisy { get; }

    public int NoisyInside { get; }

    /// <summary>
    /// 1 for a site that had to pass the threshold, and -1 for a flank, which had to fail it.
    /// </summary>
    public int Side(int i) => i < Inside ? 1 : -1;

    public double Effect(int i) => _effects[i];

    /// <summary>By how much a site meets its constraint.</summary>
    public double Slack(int i)
    {
        double slack = Side(i) * (_effects[i] - Threshold);
        return slack > SelectedSet.Tolerance ? slack : 0;
    }

    public double Covariance(int i, int j) =>
        _noise[i, j] * (i == j ? _shrinkage.Diagonal : _shrinkage.Others);

    public double CovarianceGivenMean(int i, int j) =>
        Covariance(i, j) - (Variance * Slope[i] * Slope[j]);
}
