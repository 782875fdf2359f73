namespace GpuSelective.Stats.Inference;

/// <summary>
/// The law of a statistic given that it was selected. Everything is measured from the observed value in standard errors:
/// the statistic is at 0, and the true mean at some shift.
/// </summary>
internal interface IPivot
{
    /// <summary>log(P(statistic above its observed value) / P(below)) when the mean is at <paramref name="shift"/>.</summary>
    double LogOdds(double shift);
}

/// <summary>Arithmetic on logarithms of probabilities.</summary>
internal static class LogScale
{
    public const double Ln10 = 2.302585092994046;

    public static double Add(double a, double b) =>
        double.IsNegativeInfinity(a) ? b : Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    /// <summary>log p from log(p / (1 - p)).</summary>
    public static double FromOdds(double logOdds) => Math.Min(logOdds, 0) - Math.Log(1 + Math.Exp(-Math.Abs(logOdds)));
}
