using GpuSelective.Stats.Numerics;
using MathNet.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// The normal score |z| that a p-value or a t statistic amounts to, and the standard error it
/// implies.
/// </summary>
public static class Scores
{
    /// <summary>Below e^-690, which is 1e-300, a float64 is about to underflow.</summary>
    private const double LeastPlainLog = -690;

    /// <summary>Each step doubles the digits, and the start is within 0.4%.</summary>
    private const int NewtonSteps = 4;

    /// <summary>
    /// From here on, Hill's expansion is within 1e-6 of the exact score while t² &lt; df.
    /// </summary>
    private const double LargeFreedom = 100;

    /// <summary>From a two-sided p-value.</summary>
    public static double OfP(double p) => Normal.UpperQuantile(p / 2);

    /// <summary>The natural logarithm of a score's two-sided p-value.</summary>
    public static double LogP(double z) => Normal.LogTail(Math.Abs(z)) + Math.Log(2);

    /// <summary>
    /// From the natural logarithm of a two-sided p-value, which may be far below any float64's.
    /// </summary>
    public static double OfLogP(double logP)
    {
        if (!(logP < LeastPlainLog))
            return logP >= 0 ? 0 : Normal.UpperQuantile(Math.Exp(logP) / 2);
        if (double.IsNegativeInfinity(logP))
            return double.PositiveInfinity;

        // Out here the slope of log Q(z) is -(z + 1/z).
        double logTail = logP - Math.Log(2);
        double z = Math.Sqrt(-2 * logTail);
        for (int step = 0; step < NewtonSteps; step++)
            z += (Normal.LogTail(z) - logTail) / (z + (1 / z));
        return z;
    }

    /// <summary>The score with the tail area that |t| has on so many degrees of freedom.</summary>
    public static double OfT(double t, double freedom)
    {
        t = Math.Abs(t);
        if (double.IsPositiveInfinity(freedom) || !double.IsFinite(t) || t == 0)
            return t;

        double share = t * t / freedom;
        if (freedom >= LargeFreedom && share < 1)
        {
            // The first two terms of Hill's "Student's t-distribution", Algorithm 395.
            double a = freedom - 0.5;
            double w = Math.Sqrt(a * double.LogP1(share));
            return w + (((w * w) + 3) * w / (48 * a * a));
        }

        // The first term of the tail's series, for where the incomplete beta function underflows.
        double half = freedom / 2;
        double logStretch = 2 * Math.Log(double.Hypot(1, t / Math.Sqrt(freedom)));
        double logLeading =
            (-half * logStretch)
            - Math.Log(half)
            - SpecialFunctions.BetaLn(half, 0.5)
            + (0.5 * Math.Log(1 + (1 / share)));
        if (logLeading < LeastPlainLog)
            return OfLogP(logLeading);
        return OfLogP(Math.Log(SpecialFunctions.BetaRegularized(half, 0.5, 1 / (1 + share))));
    }

    /// <summary>
    /// The error that gives an estimate this score. It is infinite where either is zero: the item
    /// was tested and says nothing of its sign, but its error cannot be recovered.
    /// </summary>
    public static double ErrorOf(double estimate, double score)
    {
        if (double.IsNaN(score) || !double.IsFinite(estimate))
            return double.NaN;
        return estimate == 0 ? double.PositiveInfinity : Math.Abs(estimate / score);
    }
}
