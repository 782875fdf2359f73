namespace GpuSelective.Stats.Conditional;

/// <summary>
/// Where the chance of selection is computed, as distances above the floor in standard errors.
/// These constants move only the numerical error, which is estimated and has its own targets.
/// </summary>
internal static class Knots
{
    /// <summary>
    /// A sliding table's knots are measured from this far below the true mean, where a normal has
    /// nothing left.
    /// </summary>
    public const double SlidingOrigin = -8;

    /// <summary>
    /// A limit lies about 3 / u below a mean that is u above the floor; this leaves room for the
    /// smallest tails.
    /// </summary>
    private const double ReachNearFloor = 20;

    /// <summary>
    /// A mean nearer the floor than this is given the knots of this distance, so that they stay
    /// apart in float32.
    /// </summary>
    private const double LeastCentre = 0.02;

    /// <summary>
    /// Knots are about evenly spaced this near the observed mean, where the limits are decided.
    /// </summary>
    private const double EvenMargin = 1.5;

    /// <summary>The first knot is no higher than this share of the observed mean.</summary>
    private const double FirstShare = 1.0 / 6;

    /// <summary>
    /// Nor higher than this many e-foldings of the null law, which decays from the floor.
    /// </summary>
    private const double FirstFoldings = 0.4;

    /// <summary>
    /// A null further below the floor gives a p-value too small for the first knot to matter.
    /// </summary>
    private const double MostNullDistance = 400;

    /// <summary>
    /// The last knot is this far above the observed mean for a normal law, where nothing is left of
    /// it.
    /// </summary>
    private const double Reach = 12;

    /// <summary>
    /// Divided by df² and added: the upper limit of a t on 1 or 2 degrees of freedom lies that much
    /// further out.
    /// </summary>
    private const double ReachOfFewDf = 120;

    /// <summary>
    /// Spacing grows geometrically away from two places: the observed mean, which decides the
    /// limits, and the floor, which decides a small p-value.
    /// </summary>
    /// <param name="count">How many.</param>
    /// <param name="observed">The observed mean's distance above the floor.</param>
    /// <param name="nullDistance">
    /// How far the null mean lies below the floor; the null law decays at that rate.
    /// </param>
    /// <param name="df">Of the standard error.</param>
    [MethodImpl(AggressiveOptimization)]
    public static double[] Place(int count, double observed, double nullDistance, double df)
    {
        double centre = Math.Max(observed, LeastCentre);
        double margin = Math.Min(centre, EvenMargin);
        double span = centre + margin;
        double first = Math.Min(
            centre * FirstShare,
            FirstFoldings / (1 + Math.Clamp(nullDistance, 0, MostNullDistance))
        );

        // Up to the centre the knots are even in the log odds of u / span, and above it in the log
        // distance.
        double odds = first / (span - first);
        double below = Math.Log(centre / margin / odds);
        double above = Math.Log(1 + ((Reach + (ReachOfFewDf / (df * df))) / margin));
        int steps = (int)((count - 1) * below / (below + above));

        var knots = new double[count];
        double ratio = Math.Exp(below / steps);
        for (int i = 0; i <= steps; i++, odds *= ratio)
            knots[i] = (float)(span * odds / (1 + odds));

        ratio = Math.Exp(above / (count - 1 - steps));
        double distance = margin * ratio;
        for (int i = steps + 1; i < count; i++, distance *= ratio)
            knots[i] = (float)(centre - margin + distance);
        return knots;
    }

    /// <summary>
    /// For a weight that depends on the distance from the true mean: even near it, and geometric
    /// far out.
    /// </summary>
    /// <param name="count">How many.</param>
    /// <param name="observed">The observed mean's distance above the floor.</param>
    /// <param name="nullDistance">Its distance above the null mean.</param>
    [MethodImpl(AggressiveOptimization)]
    public static double[] PlaceSliding(int count, double observed, double nullDistance)
    {
        double top = Math.Min(
            Reach + Math.Max(nullDistance, ReachNearFloor / observed),
            Drift.MostShift
        );
        double bottom = SlidingOrigin + 1;

        // margin × sinh(t) at evenly spaced t, by multiplying exp(t) up.
        double start = Math.Asinh(bottom / EvenMargin);
        double ratio = Math.Exp((Math.Asinh(top / EvenMargin) - start) / (count - 1));
        double growth = Math.Exp(start);
        var knots = new double[count];
        for (int i = 0; i < count; i++, growth *= ratio)
            knots[i] = (float)((EvenMargin * (growth - (1 / growth)) / 2) - SlidingOrigin);
        return knots;
    }
}
