using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>
/// A detected region beside its truth, and beside what the uncorrected analyses say of it.
/// </summary>
/// <param name="Region">What gpusel says.</param>
/// <param name="Truth">The mean of its sites' true effects.</param>
/// <param name="IsReal">Whether that is beyond the null, in the region's direction.</param>
/// <param name="InLimma">
/// Whether limma calls any of its sites, at the same false discovery rate.
/// </param>
/// <param name="UsualHalfWidth">Of the classical interval about the observed mean.</param>
internal readonly record struct FindingOutcome(
    Region Region,
    double Truth,
    bool IsReal,
    bool InLimma,
    double UsualHalfWidth
)
{
    public bool IsFinding => Region.IsFinding;

    public bool Misses => Truth < Region.EffectLower || Truth > Region.EffectUpper;

    public bool UsualMisses => Math.Abs(Truth - Region.Observed) > UsualHalfWidth;
}

/// <summary>Samples at sites in genome order whose true effects are known.</summary>
internal sealed record FindingTrial(Site[] Sites, double[] Effects, double[][] Rows, Design Design)
{
    /// <summary>
    /// Findings do not depend on the conditional method, so the quickest is used unless that is
    /// studied too.
    /// </summary>
    public RegionOptions Options { get; init; } = new() { Method = RegionMethod.Polyhedral };

    /// <summary>Read counts to analyse in place of the rows.</summary>
    public CountMatrix? Counts { get; init; }

    /// <summary>With a share of the array's values lost at random, in place.</summary>
    public FindingTrial Missing(double share, HostRandom random)
    {
        foreach (double[] row in Rows)
        {
            for (int sample = 0; sample < row.Length; sample++)
                row[sample] = random.Uniform() < share ? double.NaN : row[sample];
        }

        return this;
    }

    public FindingOutcome[] Analyse(Execution execution)
    {
        RegionResults results = RegionAnalysis.Run(
            Counts ?? SiteMatrix.FromRows(Sites, Rows),
            Design,
            Options,
            execution
        );
        SiteMap map = results.Map;
        var fit = new SiteFit(map.Sites);
        return
        [
            .. results.Regions.Select(region =>
            {
                int[] sites = [.. map.Within(region.Locus)];
                double truth = results.Plan.Detector.Trims
                    ? sites.Sum(site => map.Weight(site) * Effects[map.Rows(site)[0]])
                        / sites.Sum(map.Weight)
                    : sites.Average(site => SmoothedEffect(map, site));
                bool real = region.Direction * truth > Options.Null + RunDetector.Tolerance;
                return new FindingOutcome(
                    region,
                    truth,
                    real,
                    sites.Any(site => results.Sites.Test(site).QValue <= Options.Fdr),
                    region.IsFinding ? UsualHalfWidth(map, fit, sites) : double.NaN
                );
            }),
        ];
    }

    private double SmoothedEffect(SiteMap map, int centre)
    {
        SiteWindow window = map.Window(centre);
        double sum = 0;
        for (int site = window.First; site <= window.Last; site++)
            sum += window.Weight(site) * Effects[map.Rows(site)[0]];
        return sum;
    }

    /// <summary>Welch's for two groups, and least squares' for a slope.</summary>
    private double UsualHalfWidth(SiteMap map, SiteFit fit, int[] sites)
    {
        ResidualNoise model = Design.IsSlope ? ResidualNoise.Pooled : ResidualNoise.Sandwich;
        RegionNoise noise = model
            .Estimate(map, fit, sites, sites.Length, CancellationToken.None)
            .Noise;
        return Math.Sqrt(noise.WithSum(sites.Length).Sum())
            / sites.Length
            * new Student(noise.Df).UpperQuantile((1 - Options.Level) / 2);
    }
}
