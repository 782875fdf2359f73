using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Findings;

/// <summary>
/// The variance to expect of a site's effect, given only the site's mean. Betas near one half vary
/// far more than those near the ends. It follows Smyth, "Linear models and empirical Bayes methods
/// for assessing differential expression in microarray experiments", with a trend.
/// </summary>
internal sealed class VariancePrior
{
    private const int MostBins = 20;
    private const int LeastSitesInBin = 50;

    /// <summary>
    /// Real arrays give about 1 by Smyth's estimate, which the trend raises to 2 to 4. Estimating it
    /// about the trend is no better: tied values make that far too large in small groups.
    /// </summary>
    private const double LeastDf = 2;

    /// <summary>However alike the sampled sites are, a region's own variance keeps some say.</summary>
    private const double MostDf = 30;

    private readonly double[] _levels;
    private readonly double[] _variances;
    private readonly double _siteDf;

    private VariancePrior(double[] levels, double[] variances, double df, double siteDf)
    {
        _levels = levels;
        _variances = variances;
        Df = df;
        _siteDf = siteDf;
    }

    /// <summary>The degrees of freedom that the prior is worth.</summary>
    public double Df { get; }

    /// <param name="sites">The sites.</param>
    /// <param name="reader">What reads them.</param>
    /// <param name="df">Its degrees of freedom.</param>
    /// <returns>Null if no site has any noise.</returns>
    public static VariancePrior? Fit(ModelledSites sites, EvidenceReader reader, double df)
    {
        (double[] levels, double[] logs) = Sample(sites, reader);
        if (logs.Length == 0)
            return null;

        double floor = Vectors.Median(logs) + Math.Log(ModeratedTests.LeastShareOfMedian);
        for (int i = 0; i < logs.Length; i++)
            logs[i] = Math.Max(logs[i], floor);
        int[] order = Sorting.Order(levels);
        (levels, logs) = (Sorting.At(levels, order), Sorting.At(logs, order));

        double priorDf = EstimateDf(logs, df);
        double bias = LogChiSquare.Mean(priorDf) - LogChiSquare.Mean(df);
        int bins = Math.Clamp(logs.Length / LeastSitesInBin, 1, MostBins);
        ShareAmongTies(levels, logs);
        return new VariancePrior(
            BinMeans(levels, bins),
            Array.ConvertAll(BinMeans(logs, bins), log => Math.Exp(log + bias)),
            priorDf,
            df
        );
    }

    /// <summary>
    /// For the site just loaded, were every weight 1. It does not depend on the labelling. A site
    /// that lacks samples has fewer degrees of freedom to set against the prior's, so its prior
    /// counts for more.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double Of(SiteFit fit)
    {
        double ownDf = _siteDf * fit.FreedomShare;
        return Trend(fit.Level()) * (Df + _siteDf) / (Df + ownDf);
    }

    [MethodImpl(AggressiveOptimization)]
    private double Trend(double level)
    {
        int above = 0;
        foreach (double own in _levels)
            above += own < level ? 1 : 0;
        if (above == 0 || above == _levels.Length)
            return _variances[Math.Max(above - 1, 0)];

        double along = (level - _levels[above - 1]) / (_levels[above] - _levels[above - 1]);
        return _variances[above - 1] + (along * (_variances[above] - _variances[above - 1]));
    }

    /// <summary>Sites of one level could lie in any order, so each gets the mean of their logs.</summary>
    private static void ShareAmongTies(double[] levels, double[] logs)
    {
        double rounding = 1e-12 * Math.Max(-levels[0], levels[^1]);
        for (int first = 0, end = 1; first < logs.Length; first = end++)
        {
            double sum = logs[first];
            for (; end < logs.Length && levels[end] - levels[end - 1] <= rounding; end++)
                sum += logs[end];
            logs.AsSpan(first..end).Fill(sum / (end - first));
        }
    }

    /// <summary>
    /// Of equal bins. A value on an edge is shared by both, so that mirrored data get mirrored bins.
    /// </summary>
    private static double[] BinMeans(double[] values, int bins)
    {
        var means = new double[bins];
        for (int i = 0; i < values.Length; i++)
        {
            // In these units a value is as wide as there are bins, and a bin as there are values.
            int bin = i * bins / values.Length;
            int inside = Math.Min(bins, ((bin + 1) * values.Length) - (i * bins));
            means[bin] += values[i] * inside / values.Length;
            if (inside < bins)
                means[bin + 1] += values[i] * (bins - inside) / values.Length;
        }

        return means;
    }

    /// <summary>
    /// Each sampled site's mean, and the log of its effect's variance at a weight of 1.
    /// </summary>
    private static (double[] Levels, double[] Logs) Sample(
        ModelledSites sites,
        EvidenceReader reader
    )
    {
        List<double> levels = [];
        List<double> logs = [];
        foreach (int site in sites.Sample())
        {
            (double level, double found) = reader.ReadSite(site);
            if (!(found > 0))
                continue;
            levels.Add(level);
            logs.Add(Math.Log(found));
        }

        return ([.. levels], [.. logs]);
    }

    /// <summary>
    /// Log variances spread by trigamma(df / 2) through chance, and by trigamma(prior df / 2) more.
    /// </summary>
    private static double EstimateDf(double[] logs, double df)
    {
        if (logs.Length < LeastSitesInBin)
            return LeastDf;

        double mean = logs.Average();
        double excess =
            (logs.Sum(log => Math.Pow(log - mean, 2)) / (logs.Length - 1))
            - LogChiSquare.Variance(df);
        return LogChiSquare.DfWithVariance(excess, LeastDf, MostDf);
    }
}
