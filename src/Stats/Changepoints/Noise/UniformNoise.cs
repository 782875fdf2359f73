using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Independent normal noise of one size. The kinds differ in where that size comes from.
/// </summary>
/// <param name="removeOutliers">Whether single outliers are left out first.</param>
/// <param name="warnOfTails">False where the test allows for heavy tails.</param>
internal abstract class UniformNoise(bool removeOutliers, bool warnOfTails) : ISeriesNoise
{
    /// <summary>Milder waves move the error rate too little to mention.</summary>
    private const double NotableWaviness = 1.15;

    public NoiseModel Name => NoiseModel.Uniform;

    public string Sentence
    {
        get
        {
            string outliers = removeOutliers ? "Single outliers were removed. " : "";
            return $"{outliers}The noise was taken as normal and of one size, {Source}.";
        }
    }

    /// <summary>Says where sigma comes from.</summary>
    protected abstract string Source { get; }

    /// <summary>Ends the warning of autocorrelated noise.</summary>
    protected virtual string WaveConsequence => ", so p-values are too small";

    public PreparedSample Prepare(UsableValues values, Execution execution)
    {
        Series alive = values.Alive;
        double deviation = Differences.Deviation(alive);
        execution.Cancellation.ThrowIfCancellationRequested();
        double scale = OutlierScale(deviation);
        Series series = alive;
        if (removeOutliers && scale > 0)
            series = alive.Where(i => !Differences.IsOutlier(alive, i, scale));
        var sample = new PreparedSample(values, series, alive.Count - series.Count)
        {
            NeighbourDeviation = deviation,
        };
        if (!sample.CanBeSplit)
            return sample;

        execution.Cancellation.ThrowIfCancellationRequested();
        double waviness = Differences.Waviness(series, deviation);
        SetSigma(sample, waviness, execution);
        if (sample.Sigma is not null && waviness > NotableWaviness)
        {
            string times = waviness.ToString(
                "0.0",
                System.Globalization.CultureInfo.InvariantCulture
            );
            sample.Warnings.Add(
                $"the noise is autocorrelated: blocks of {Differences.WaveBlock} points vary "
                    + $"{times} times as much as independent noise would{WaveConsequence}"
            );
        }

        return sample;
    }

    public IEnumerable<string> Review(PreparedSample sample, int changepoints)
    {
        double deviation = sample.NeighbourDeviation;
        if (
            warnOfTails
            && deviation > 0
            && Differences.HaveHeavyTails(sample.Series, deviation, changepoints)
        )
        {
            yield return "the noise is heavy-tailed, so p-values of short segments are too small. "
                + "The local noise model allows for that";
        }
    }

    protected virtual double OutlierScale(double deviation) => deviation;

    protected abstract void SetSigma(PreparedSample sample, double waviness, Execution execution);
}

internal sealed class GivenSigmaNoise(double sigma, bool removeOutliers, bool warnOfTails)
    : UniformNoise(removeOutliers, warnOfTails)
{
    protected override string Source =>
        FormattableString.Invariant($"with its standard deviation set to {sigma}");

    protected override double OutlierScale(double deviation) => sigma;

    protected override void SetSigma(PreparedSample sample, double waviness, Execution execution) =>
        sample.SetKnownSigma(sigma);
}

internal sealed class DifferenceSigmaNoise(bool removeOutliers, bool warnOfTails)
    : UniformNoise(removeOutliers, warnOfTails)
{
    protected override string Source =>
        "estimated from the differences of neighbouring points and blocks";

    protected override string WaveConsequence =>
        ". Sigma was raised to match, but small jumps between long segments may still be waves";

    protected override void SetSigma(PreparedSample sample, double waviness, Execution execution) =>
        sample.SetEstimatedSigma(sample.NeighbourDeviation * waviness);
}

/// <summary>The estimate of Hyun and colleagues.</summary>
internal sealed class ResidualSigmaNoise(bool removeOutliers, bool warnOfTails)
    : UniformNoise(removeOutliers, warnOfTails)
{
    private static readonly SearchRule s_search = new(
        new RandomIntervalAlgorithm(null),
        StopRule.After(10)
    );

    protected override string Source => $"estimated from the residuals of {s_search.Phrase}";

    protected override void SetSigma(PreparedSample sample, double waviness, Execution execution)
    {
        double unit = sample.NeighbourDeviation > 0 ? sample.NeighbourDeviation : 1;
        var fit = new ChangepointFit(sample.Series, unit, s_search, 0, execution);
        double[] residuals = sample.Series.Residuals(fit.Indices);
        sample.SetEstimatedSigma(
            Math.Sqrt(Vectors.Dot(residuals, residuals) / (residuals.Length - 1))
        );
    }
}
