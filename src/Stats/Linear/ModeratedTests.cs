using GpuSelective.Stats.Inference;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>
/// The usual analysis: a moderated t at each site, with Benjamini-Hochberg. From Smyth, "Linear models
/// and empirical Bayes methods for assessing differential expression in microarray experiments".
/// Against a null other than zero it is limma's treat. A site that cannot be tested has NaN throughout.
/// </summary>
internal sealed class ModeratedTests
{
    /// <summary>limma takes a variance below this share of the median at that value.</summary>
    public const double LeastShareOfMedian = 1e-5;

    // The prior's degrees of freedom are sought in this range; the top stands for infinity.
    private const double LeastDf = 0.01;
    private const double MostDf = 5000;

    private const int SitesInRange = 1024;

    public ModeratedTests(ModelledSites sites, double nullEffect, Execution execution)
    {
        var fitted = new Fitted[sites.Source.Count];
        execution.ForRanges(fitted.Length, SitesInRange, (from, to) =>
        {
            var fit = new SiteFit(sites);
            for (int site = from; site < to; site++)
                fitted[site] = Fit(fit, site);
        });

        (double priorDf, double prior) = Prior(fitted, sites.Model.Samples);
        Student[] laws =
        [
            .. Enumerable.Range(0, sites.Model.Samples + 1).Select(df => new Student(df + priorDf)),
        ];
        Errors = new double[fitted.Length];
        PValues = new double[fitted.Length];
        execution.ForRanges(fitted.Length, SitesInRange, (from, to) =>
        {
            for (int site = from; site < to; site++)
            {
                (double size, double unscaled, double variance, int df) = fitted[site];
                double error = Math.Sqrt(
                    unscaled * ((df * variance) + (priorDf * prior)) / (df + priorDf)
                );
                Errors[site] = df > 0 && error > 0 ? error : double.NaN;
                PValues[site] = double.IsNaN(Errors[site])
                    ? double.NaN
                    : TwoSided(laws[df], size / error, nullEffect / error);
            }
        });

        QValues = [.. PValues];
        double[] adjusted = Multiplicity.Adjust(
            Array.FindAll(PValues, double.IsFinite),
            Correction.Bh
        );
        for (int site = 0, next = 0; next < adjusted.Length; site++)
            QValues[site] = double.IsNaN(PValues[site]) ? double.NaN : adjusted[next++];
    }

    /// <summary>Each effect's moderated standard error.</summary>
    public double[] Errors { get; }

    public double[] PValues { get; }

    public double[] QValues { get; }

    /// <summary>The chance of so large a size, in standard errors, when the true one is the null.</summary>
    public static double TwoSided(Student law, double size, double nullSize) =>
        nullSize == 0
            ? 2 * law.Tail(size)
            : Math.Min(1, law.Tail(size - nullSize) + law.Tail(size + nullSize));

    [MethodImpl(AggressiveOptimization)]
    private static Fitted Fit(SiteFit fit, int site)
    {
        fit.Load(site);
        Projection projection = fit.Projection;
        if (!projection.HasEffect || projection.ResidualDf == 0)
            return default;

        projection.Residualise(fit.Values, keepEffect: true);
        double effect = Vectors.Dot(projection.Weights, fit.Values);
        double unscaled = Vectors.Dot(projection.Weights, projection.Weights);
        double squares = Math.Max(
            Vectors.Dot(fit.Values, fit.Values) - (effect * effect / unscaled),
            0
        );
        return new Fitted(
            Math.Abs(effect),
            unscaled,
            squares / projection.ResidualDf,
            projection.ResidualDf
        );
    }

    /// <summary>By the moments of the log variances.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (double Df, double Variance) Prior(Fitted[] all, int mostDf)
    {
        double[] variances = [.. all.Where(site => site.Df > 0).Select(site => site.Variance)];
        if (variances.Length < 2)
            return (0, 0);

        double floor = Math.Max(LeastShareOfMedian * Vectors.Median(variances), double.Epsilon);
        (double Mean, double Variance)[] chance =
        [
            default,
            .. Enumerable
                .Range(1, mostDf)
                .Select(df => (LogChiSquare.Mean(df), LogChiSquare.Variance(df))),
        ];
        double sum = 0;
        double squares = 0;
        double expected = 0;
        foreach (Fitted site in all)
        {
            double log =
                site.Df > 0 ? Math.Log(Math.Max(site.Variance, floor)) - chance[site.Df].Mean : 0;
            sum += log;
            squares += log * log;
            expected += chance[site.Df].Variance;
        }

        int count = variances.Length;
        double excess = ((squares - (sum * sum / count)) / (count - 1)) - (expected / count);
        double priorDf = LogChiSquare.DfWithVariance(excess, LeastDf, MostDf);
        return (priorDf, Math.Exp((sum / count) + LogChiSquare.Mean(priorDf)));
    }

    /// <param name="Size">The estimate's.</param>
    /// <param name="Unscaled">Its variance when the noise's is 1.</param>
    /// <param name="Variance">The noise's.</param>
    /// <param name="Df">Of that variance.</param>
    private readonly record struct Fitted(double Size, double Unscaled, double Variance, int Df);
}
