using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Findings;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>
/// A rival to the conditional test's noise model, kept to be measured: each region's covariance is
/// scaled so that its mean's variance is moderated as the findings' is. Serves one analysis on one
/// thread.
/// </summary>
internal sealed class ModeratedNoise(INoiseModel plain) : INoiseModel
{
    private NullModel? _model;
    private EvidenceReader? _reader;

    public string Sentence => $"{plain.Sentence} Variances were moderated.";

    public Shrinkage Shrinkage => plain.Shrinkage;

    public (RegionNoise Noise, RegionStatus Status) Estimate(
        SiteMap map,
        SiteFit fit,
        int[] sites,
        int inside,
        CancellationToken cancellation
    )
    {
        _model ??= new NullModel(map.Sites, pooled: false);
        _reader ??= _model.NewReader();
        (RegionNoise noise, RegionStatus status) = plain.Estimate(
            map,
            fit,
            sites,
            inside,
            cancellation
        );
        double variance = noise.WithSum(inside)[..inside].Sum();
        if (_model.Prior is not { } prior || !(variance > 0))
            return (noise, status);

        var run = new Run(sites[0], sites[inside - 1], Direction: 1, Threshold: 0);
        double expected = _reader.Read(new RunShares(map).Of(run), inside, prior).Prior;
        double moderated = double.Lerp(variance, expected, prior.Df / (prior.Df + noise.Df));
        return (new Scaled(noise, moderated / variance) { Df = noise.Df + prior.Df }, status);
    }

    private sealed class Scaled(RegionNoise noise, double factor) : RegionNoise
    {
        public override double this[int i, int j] => factor * noise[i, j];

        public override double[] WithSum(int inside) =>
            Array.ConvertAll(noise.WithSum(inside), value => factor * value);
    }
}
