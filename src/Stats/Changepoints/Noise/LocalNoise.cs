namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The noise of real profiles: heavy tails, a size that depends on the bin and changes along the
/// genome, and waves.
/// </summary>
/// <param name="clip">Whether outliers are clipped or left out.</param>
internal sealed class LocalNoise(bool clip) : ISeriesNoise
{
    public NoiseModel Name => NoiseModel.Local;

    public string Sentence
    {
        get
        {
            string outliers = clip
                ? "Outliers that their neighbours did not support were clipped or removed. "
                : "";
            return $"{outliers}Each point was weighted by the noise of its neighbourhood and "
                + "its kind of bin, and standard errors were widened for the sample's own waves.";
        }
    }

    public PreparedSample Prepare(UsableValues values, Execution execution)
    {
        var coverage = new Coverage(values);
        Series measured = coverage.Measured();
        var points = PointNoise.Of(measured, values.Bins, clip, execution.Cancellation);
        Series weighted = points.Weighted;

        double sigma = points.Deviation;
        Series series = coverage.Restore(weighted);
        bool inDoubt = false;
        if (PreparedSample.IsResolvable(sigma, series))
        {
            (sigma, Wave[] waves, inDoubt) = WaveFit.Of(weighted, sigma, execution);
            series = series.With(new Waves(waves, series.Count));
        }

        var sample = new PreparedSample(values, series, measured.Count - weighted.Count)
        {
            Clipped = points.Clipped,
            Plain = Array.ConvertAll(series.Points, coverage.ValueOf),
            Absent = coverage.Absent,
        };
        if (coverage.Absent.Count > 0)
        {
            string names = string.Join(", ", coverage.Absent.Select(c => series.Order.Names[c]));
            sample.Warnings.Add($"no coverage on {names}, which is left as one segment");
        }

        if (inDoubt)
        {
            sample.Warnings.Add(
                "breaks and waves are hard to tell apart in this sample, so some gains and losses "
                    + "may be missed. Look at its profile. If it has no waves, uniform noise "
                    + "finds more breaks; if it has, normals on the same bins can remove them"
            );
        }

        if (sample.CanBeSplit)
            sample.SetEstimatedSigma(sigma);
        return sample;
    }

    public IEnumerable<string> Review(PreparedSample sample, int changepoints) => [];
}
