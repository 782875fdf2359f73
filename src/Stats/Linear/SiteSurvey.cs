using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Linear;

/// <summary>What a sample of the sites says of their noise.</summary>
/// <param name="MedianError">Of a site's effect. NaN if no site has any noise.</param>
/// <param name="HasUnevenNoise">Whether the samples that bear most on the effect are the noisier.</param>
internal readonly record struct SiteSurvey(double MedianError, bool HasUnevenNoise)
{
    /// <summary>A pooled variance that is this much too small takes a 5% test to 6%.</summary>
    private const double MostExcess = 0.1;

    /// <summary>And the excess must be this many of its own standard errors.</summary>
    private const double LeastErrors = 3;

    [MethodImpl(AggressiveOptimization)]
    public static SiteSurvey Of(ModelledSites sites)
    {
        var fit = new SiteFit(sites);
        var loadings = new double[sites.Model.Samples];
        double Variance(bool pooled)
        {
            Array.Clear(loadings);
            fit.AddLoadings(pooled, 1, loadings);
            return Vectors.Dot(loadings, loadings);
        }

        List<double> errors = [];
        List<double> excesses = [];
        foreach (int site in sites.Sample())
        {
            if (!fit.LoadResiduals(site))
                continue;
            double pooled = Variance(pooled: true);
            errors.Add(Math.Sqrt(pooled));
            excesses.Add((Variance(pooled: false) / pooled) - 1);
        }

        if (errors.Count == 0)
            return new(double.NaN, HasUnevenNoise: false);
        double excess = excesses.Average();
        double error =
            Math.Sqrt(excesses.Sum(own => (own - excess) * (own - excess))) / (excesses.Count - 1);
        return new(Vectors.Median(errors), excess > MostExcess && excess > LeastErrors * error);
    }
}
