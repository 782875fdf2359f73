using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>How the plan turns a jump's pivot into an estimate and an interval.</summary>
/// <param name="Level">The coverage.</param>
internal sealed record JumpIntervalRule(double Level)
{
    public string Sentence =>
        FormattableString.Invariant(
            $"Inverting the tests gave median-unbiased estimates and {100 * Level:0.##}% intervals."
        );

    /// <summary>The chance of missing on each side.</summary>
    public double Tail => (1 - Level) / 2;

    /// <summary>
    /// Turns shifts in the detected direction, in standard errors, into signed values.
    /// </summary>
    public static void Record(
        Changepoint result,
        double logP,
        (double Lower, double Estimate, double Upper) shifts,
        double error
    )
    {
        double? Value(double shift) =>
            double.IsNaN(shift) ? null : result.Observed + (result.Direction * shift * error);

        bool rises = result.Direction > 0;
        result.Log10P = double.IsNaN(logP) ? null : logP / LogScale.Ln10;
        result.Estimate = Value(shifts.Estimate);
        result.Lower = Value(rises ? shifts.Lower : shifts.Upper);
        result.Upper = Value(rises ? shifts.Upper : shifts.Lower);
        if (double.IsNaN(logP) || !double.IsFinite(shifts.Lower + shifts.Estimate + shifts.Upper))
            result.Status = ChangepointStatus.Imprecise;
    }

    public (double Lower, double Estimate, double Upper) Invert(
        IPivot pivot,
        CancellationToken cancellation
    ) => Inversion.Interval(new Interruptible(pivot, cancellation), Level);

    /// <summary>A pivot over a million draws takes seconds to invert.</summary>
    private sealed class Interruptible(IPivot pivot, CancellationToken cancellation) : IPivot
    {
        public double LogOdds(double shift)
        {
            cancellation.ThrowIfCancellationRequested();
            return pivot.LogOdds(shift);
        }
    }
}
