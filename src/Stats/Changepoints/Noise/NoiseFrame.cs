namespace GpuSelective.Stats.Changepoints;

/// <summary>What each point's noise is measured from, and in.</summary>
/// <param name="Levels">The local level. Within a short event it is the point itself.</param>
/// <param name="Units">Each point's deviation by its kind of bin alone.</param>
/// <param name="Events">The short events, and the lone outliers.</param>
internal sealed record NoiseFrame(double[] Levels, double[] Units, ShortEvents Events)
{
    /// <summary>
    /// A larger square would already give the least weight, and would spoil running sums.
    /// </summary>
    private const double MostSquare = 1e8;

    /// <param name="series">The points.</param>
    /// <param name="medians">Their running median.</param>
    /// <param name="units">Their deviations by kind of bin.</param>
    /// <param name="deviations">Their local deviations.</param>
    public static NoiseFrame Of(
        Series series,
        double[] medians,
        double[] units,
        double[] deviations
    )
    {
        double[] values = series.Values;
        double[] levels = LocalLevel.FollowingCrowdedBreaks(series, medians, deviations);
        double[] scores = series.Map(i => (values[i] - levels[i]) / deviations[i]);
        var events = new ShortEvents(series, scores);
        foreach (Stretch run in events.Real)
            Array.Copy(values, run.Start, levels, run.Start, run.Length);
        return new NoiseFrame(levels, units, events);
    }

    public double Residual(double[] values, int i) => (values[i] - Levels[i]) / Units[i];

    /// <summary>
    /// The squared residuals. A dropped point or a short event has none, and counts as usual.
    /// </summary>
    public double[] Squares(double[] values, bool[] dropped)
    {
        var squares = new double[values.Length];
        for (int i = 0; i < squares.Length; i++)
        {
            double residual = Residual(values, i);
            squares[i] = dropped[i] ? 1 : Math.Min(MostSquare, residual * residual);
        }

        foreach (Stretch run in Events.Real)
            squares.AsSpan(run.Start, run.Length).Fill(1);
        return squares;
    }
}
