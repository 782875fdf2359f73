using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>A covariance that the user knows.</summary>
/// <param name="covariance">Of one sample's noise, between two rows of the matrix.</param>
internal sealed class KnownNoise(Func<int, int, double> covariance) : INoiseModel
{
    public string Sentence => "The covariance was known.";

    public Shrinkage Shrinkage => Shrinkage.None;

    public (RegionNoise Noise, RegionStatus Status) Estimate(
        SiteMap map,
        SiteFit fit,
        int[] sites,
        int inside,
        CancellationToken cancellation
    )
    {
        var effects = new Effect[sites.Length];
        RegionStatus status = RegionStatus.Ok;
        for (int i = 0; i < sites.Length; i++)
        {
            effects[i] = new Effect(new double[fit.Model.Samples], []);
            SiteWindow window = map.Window(sites[i]);
            for (int site = window.First; site <= window.Last; site++)
            {
                fit.Load(site);
                double weight = window.Weight(site);
                int[] rows = map.Rows(site);
                Vectors.AddScaled(effects[i].Samples, weight, fit.Projection.Weights);
                effects[i].Rows.AddRange(rows.Select(row => (row, weight / rows.Length)));
                if (i < inside)
                    status = status.AndSite(map, site, fit);
            }
        }

        return (new Noise(covariance, effects, cancellation), status);
    }

    /// <summary>
    /// The weight that one smoothed effect gives each sample, and each row of the matrix.
    /// </summary>
    private sealed record Effect(double[] Samples, List<(int Row, double Weight)> Rows);

    private sealed class Noise(
        Func<int, int, double> covariance,
        Effect[] effects,
        CancellationToken cancellation
    ) : RegionNoise
    {
        /// <summary>
        /// With independent samples, two effects covary as their rows' noise does, times the
        /// overlap a'a of their weights.
        /// </summary>
        public override double this[int i, int j] =>
            Vectors.Dot(effects[i].Samples, effects[j].Samples)
            * effects[i]
                .Rows.Sum(a =>
                    effects[j].Rows.Sum(b => a.Weight * b.Weight * covariance(a.Row, b.Row))
                );

        public override double[] WithSum(int inside)
        {
            var result = new double[effects.Length];
            for (int i = 0; i < result.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                for (int j = 0; j < inside; j++)
                    result[i] += this[i, j];
            }

            return result;
        }
    }
}
