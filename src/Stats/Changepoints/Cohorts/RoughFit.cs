namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// A sample's segments under local noise, judged by the scan alone, and what they leave. It costs
/// no test given selection.
/// </summary>
/// <param name="Segments">In genome order.</param>
/// <param name="Used">The points that they hold, in genome order.</param>
/// <param name="Residuals">Those points' distances from their segments, clipped.</param>
/// <param name="Deviation">The residuals' robust deviation.</param>
/// <param name="Sexes">Where its X and Y lie.</param>
internal sealed record RoughFit(
    Segment[] Segments,
    int[] Used,
    double[] Residuals,
    double Deviation,
    SexLevels Sexes
)
{
    /// <summary>In robust deviations. A short event that was missed is then no great wave.</summary>
    private const double ClipAt = 3;

    private static readonly ChangepointPlan s_plan = ChangepointPlan.From(new ChangepointOptions());

    /// <summary>Null for a sample whose noise cannot be estimated.</summary>
    public static RoughFit? Of(Profile profile, DeadBinRule deadBins, Execution execution)
    {
        PreparedSample sample = s_plan.Noise.Prepare(
            new UsableValues(profile.Values, profile.Order, profile.Bins, deadBins),
            execution
        );
        if (sample.Sigma is not { } sigma)
            return null;
        Series series = sample.Series;
        var fit = new ChangepointFit(series, sigma, s_plan.Search, 0, execution);
        var scan = new ScanLaw(series, sample.Degrees);
        var merging = new Merging(series, fit.Detector.Statistic.Prefix, fit.Indices);
        merging.DropWhile(place =>
            scan.PValue(merging.Size(place), merging.Points(place)) > s_plan.Significance.Alpha
        );
        int[] cuts = merging.Kept;

        // The series has its outliers clipped, which would flatten a bin that errs in every sample.
        double[] residuals = series.Residuals(cuts);
        for (int i = 0; i < residuals.Length; i++)
            residuals[i] += sample.Plain![i] - series.Values[i];
        double deviation = Differences.DeviationOf(Array.ConvertAll(residuals, Math.Abs));
        if (!(deviation > 0))
            return null;
        double most = ClipAt * deviation;
        return new RoughFit(
            s_plan.Calls.Call(sample, cuts, scan, profile.Sex).Segments,
            series.Points,
            Array.ConvertAll(residuals, residual => Math.Clamp(residual, -most, most)),
            deviation,
            s_plan.Calls.SexLevelsOf(sample, cuts)
        );
    }
}
