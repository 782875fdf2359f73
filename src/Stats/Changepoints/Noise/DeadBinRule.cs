namespace GpuSelective.Stats.Changepoints;

/// <summary>Which values are not measurements, but stand for a bin without coverage.</summary>
/// <param name="Limit">Values at or below it are dead, and so are bins of depth 0.</param>
/// <param name="OnlyAmongRatios">
/// The values may be on any scale, so the limit holds only if they look like log ratios.
/// </param>
internal sealed record DeadBinRule(double? Limit, bool OnlyAmongRatios = false)
{
    /// <summary>Nearly all live log ratios are smaller than this: a 32-fold change.</summary>
    private const double OrdinaryRatio = 5;

    /// <summary>With more for each ordinary ratio, low values are a level of the signal.</summary>
    private const double MostDeadShare = 0.2;

    /// <summary>
    /// Dead bins stand apart. If this much of the scale just above the limit holds more values than
    /// lie below it, those are the tail of wide noise.
    /// </summary>
    private const double Gap = 5;

    public static DeadBinRule None { get; } = new(Limit: null);

    public string Sentence
    {
        get
        {
            if (Limit is null)
                return "";
            string where = OnlyAmongRatios
                ? ", where a few stood apart from ordinary log ratios,"
                : "";
            return FormattableString.Invariant(
                $"Values of {Limit} or below{where} were taken as dead bins."
            );
        }
    }

    /// <summary>The limit that holds for one sample, if any.</summary>
    public double? LimitFor(double[] values)
    {
        if (!OnlyAmongRatios || Limit is not { } limit)
            return Limit;
        int dead = 0;
        int nearlyDead = 0;
        int ordinary = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] <= limit)
                dead++;
            else if (values[i] <= limit + Gap)
                nearlyDead++;
            else if (Math.Abs(values[i]) < OrdinaryRatio)
                ordinary++;
        }

        return dead < MostDeadShare * ordinary && nearlyDead <= dead ? limit : null;
    }
}
