using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// The estimates so far of a weight that moves with the true mean. Each serves the means near its
/// own through a second-order expansion, so a search needs a new one only when it takes a long step.
/// </summary>
internal sealed class MovingWeight(Drift drift, int effort)
{
    /// <summary>
    /// An estimate serves until the constraints have moved this many deviations. The third derivative
    /// of a normal's log tail is under 0.3, so log h is then off by under 0.007, and mostly by the same
    /// at every knot, which cancels. Each step of effort halves it.
    /// </summary>
    private const double Reach = 0.5;

    private readonly List<(double Shift, WeightEstimate Estimate)> _anchors = [];

    /// <summary>The nearest estimate that serves this mean, or -1.</summary>
    public int Anchor(double shift)
    {
        int best = -1;
        double least = Reach / (1 << effort) / drift.Speed;
        for (int i = 0; i < _anchors.Count; i++)
        {
            double distance = Math.Abs(Held(shift) - _anchors[i].Shift);

            // An estimate without derivatives serves only its own mean.
            if (distance > (_anchors[i].Estimate.Slopes is null ? 0 : least))
                continue;
            best = i;
            least = distance;
        }

        return best;
    }

    public static double Held(double shift) => Math.Clamp(shift, -Drift.MostShift, Drift.MostShift);

    /// <summary>Saves memory once no error is wanted any more.</summary>
    public void Compact()
    {
        for (int i = 0; i < _anchors.Count; i++)
            _anchors[i] = (_anchors[i].Shift, _anchors[i].Estimate.Pooled());
    }

    public void Add(double shift, double[] knots, WeightEstimate estimate)
    {
        if (estimate is { Slopes: { } slopes, Bends: { } bends })
            drift.Differentiate(Held(shift), knots, slopes, bends);
        _anchors.Add((Held(shift), estimate));
    }

    /// <summary>Fits a table to the weight at a mean that has an anchor.</summary>
    [MethodImpl(AggressiveOptimization)]
    public WeightTable Fit(WeightTable table, double shift)
    {
        (double origin, WeightEstimate estimate) = _anchors[Anchor(shift)];
        if (estimate is not { Slopes: { } slopes, Bends: { } bends })
            return table.Fit(estimate.LogH, estimate.Replicates);

        double step = Held(shift) - origin;
        Span<double> logH = stackalloc double[slopes.Length];
        for (int k = 0; k < logH.Length; k++)
            logH[k] = estimate.LogH[k] + (step * (slopes[k] + (0.5 * step * bends[k])));
        return table.Fit(logH, estimate.Replicates);
    }
}
