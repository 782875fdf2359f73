namespace GpuSelective.Stats.Changepoints;

/// <summary>A series' values with their outliers drawn in, or marked to be left out.</summary>
/// <param name="Values">The values.</param>
/// <param name="Dropped">The points to leave out.</param>
/// <param name="Moved">How many were drawn in.</param>
internal sealed record Clipping(double[] Values, bool[] Dropped, int Moved)
{
    /// <summary>
    /// In local deviations. This moves 2 to 3% of normal noise, and costs it under 1% of its
    /// precision.
    /// </summary>
    private const double ClipAt = 2.2;

    /// <summary>A lone point so far out says nothing about the level, and is left out.</summary>
    private const double DropAt = 5;

    public static Clipping None(Series series) => new(series.Values, new bool[series.Count], 0);

    public static Clipping Of(Series series, NoiseFrame frame)
    {
        double[] values = [.. series.Values];
        var dropped = new bool[values.Length];
        double[] variances = LocalScale.Robust(frame.Squares(values, dropped));
        bool IsBeyond(int i, double deviations) =>
            frame.Residual(values, i) is var residual
            && residual * residual > deviations * deviations * variances[i];

        foreach (int i in frame.Events.Lone)
            dropped[i] = IsBeyond(i, DropAt);
        int moved = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (dropped[i] || !IsBeyond(i, ClipAt))
                continue;
            int side = Math.Sign(frame.Residual(values, i));
            values[i] =
                frame.Levels[i] + (side * ClipAt * Math.Sqrt(variances[i]) * frame.Units[i]);
            moved++;
        }

        return new Clipping(values, dropped, moved);
    }
}
