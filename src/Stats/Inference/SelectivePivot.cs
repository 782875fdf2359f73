using System.Runtime.Intrinsics;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Inference;

/// <summary>
/// The selective t-test: the statistic's density is K h on [lower, upper], where h is the chance of
/// selection and K(x) ∝ (1 - x (x - 2 shift) / df)^(df/2 - 1). As df grows K becomes the normal
/// density about the shift.
/// </summary>
internal sealed class SelectivePivot : IPivot, ILogIntegrand
{
    /// <summary>How far past the mean a nearly normal K is followed.</summary>
    private const double Reach = 10;

    /// <summary>
    /// Beyond these degrees of freedom K's own end is so far out that the quadrature would miss its
    /// peak.
    /// </summary>
    private const double NearlyNormalDf = 200;

    /// <summary>
    /// Below these, K ends like a power under 3/2, which needs points clustered there.
    /// </summary>
    private const double SmoothDf = 5;

    /// <summary>Keeps the logarithm of K finite at its ends.</summary>
    private const double LeastBase = 1e-17;

    private readonly Quadrature _above = new();
    private readonly Quadrature _below = new();
    private double _df;
    private double _lower;
    private double _upper;
    private double _shift;
    private WeightTable? _weight;

    /// <param name="df">Degrees of freedom of the standard error; infinite when it is known.</param>
    /// <param name="lower">The least value that would have been selected; finite and at most 0.</param>
    /// <param name="upper">The greatest.</param>
    /// <param name="weight">h, or null where it is constant.</param>
    public SelectivePivot Reset(double df, double lower, double upper, WeightTable? weight)
    {
        _df = df;
        _lower = lower;
        _upper = upper;
        _weight = weight;
        return this;
    }

    public double LogOdds(double shift) => LogOdds(shift, double.PositiveInfinity);

    /// <summary>
    /// The same, given also that the studentised distance from the mean is at most
    /// <paramref name="bound"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double LogOdds(double shift, double bound)
    {
        _shift = shift;
        _weight?.Follow(shift);
        double df = _df;
        double from = _lower;
        double to = _upper;
        if (double.IsFinite(bound))
        {
            if (Math.Abs(shift) >= bound)
                return shift * double.PositiveInfinity;
            double radius = double.IsFinite(df)
                ? bound * Math.Sqrt(((shift * shift) + df) / ((bound * bound) + df))
                : bound;
            from = Math.Max(from, shift - radius);
            to = Math.Min(to, shift + radius);
        }

        if (double.IsFinite(df))
        {
            // The roots of K, each in the form that does not cancel.
            double far = Math.Abs(shift) + Math.Sqrt((shift * shift) + df);
            double near = df / far;
            from = Math.Max(from, shift < 0 ? -far : -near);
            to = Math.Min(to, shift < 0 ? near : far);
        }

        if (df > NearlyNormalDf)
        {
            // With finite degrees of freedom K widens as the mean moves away, by less than it moves.
            double centre = Math.Max(shift, 0);
            to = Math.Min(to, centre + (double.IsFinite(df) ? centre : 0) + Reach);
        }

        // Six pairs have 5 degrees of freedom but for rounding, which the samples' order must not decide.
        bool roughEnds = df < SmoothDf + 1e-9;
        return _above.LogIntegral(this, 0, to, roughEnds)
            - _below.LogIntegral(this, from, 0, roughEnds);
    }

    /// <summary>The standard error that the weight's own errors put on the last log odds.</summary>
    public double LastError() => _weight?.ErrorOfLogRatio(_above, _below) ?? 0;

    [MethodImpl(AggressiveOptimization)]
    void ILogIntegrand.Evaluate(ReadOnlySpan<double> points, Span<double> logValues)
    {
        ReadOnlySpan<Vector256<double>> xs = Wide.Reading(points);
        Span<Vector256<double>> logs = Wide.Over(logValues);
        double inverse = 1 / _df;
        for (int i = 0; i < xs.Length; i++)
        {
            var rise = xs[i] * (Vector256.Create(2 * _shift) - xs[i]);
            if (inverse == 0)
            {
                logs[i] = rise * 0.5;
                continue;
            }

            var kernelBase = Vector256.MaxNative(
                Vector256<double>.One + (rise * inverse),
                Vector256.Create(LeastBase)
            );
            logs[i] = Wide.Log(kernelBase) * ((_df / 2) - 1);
        }

        _weight?.AddTo(points, logValues);
    }
}
