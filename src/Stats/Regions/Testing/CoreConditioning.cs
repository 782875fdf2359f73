using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The polyhedral method for a region that is a run's <see cref="Core"/>. With everything but the
/// core's mean held fixed, the raw effects lie on a line, and the same core is reported along an
/// interval of it.
/// </summary>
/// <param name="pooled">Whether all samples are taken to share a variance.</param>
internal sealed class CoreConditioning(bool pooled) : IConditioning
{
    /// <summary>
    /// Sites whose noise cancels in their mean leave only rounding: this share of their variance.
    /// </summary>
    private const double Rounding = 1e-12;

    public string Sentence =>
        "Inference also conditioned on everything orthogonal to the region's mean.";

    public bool NeedsWeights => false;

    [MethodImpl(AggressiveOptimization)]
    public (SelectionEvent? Event, RegionStatus Status) Describe(
        Run run,
        SiteMap map,
        SiteFit fit,
        INoiseModel noise,
        CancellationToken cancellation
    )
    {
        var line = new CoreLine(run, map);
        (SelectionEvent? selection, RegionStatus status) = Regress(
            line,
            run.Core!.Value,
            map,
            fit,
            cancellation
        );
        selection?.Confine(line.Reach(selection.StandardError));
        return (selection, selection is null ? status : status.AndEvent(selection));
    }

    /// <summary>Fills in the line, and returns an event with no constraints yet.</summary>
    [MethodImpl(AggressiveOptimization)]
    private (SelectionEvent?, RegionStatus) Regress(
        CoreLine line,
        Core core,
        SiteMap map,
        SiteFit fit,
        CancellationToken cancellation
    )
    {
        int samples = fit.Model.Samples;
        var loadings = new double[checked((line.Last - line.First + 1) * samples)];
        Span<double> Row(int site) => loadings.AsSpan((site - line.First) * samples, samples);

        RegionStatus status = RegionStatus.Ok;
        var freedom = new CellFreedom(fit);
        var ofMean = new double[samples];
        double total = core.TotalWeight(map);
        double judged = 0;
        double trace = 0;
        for (int site = line.First; site <= line.Last; site++)
        {
            cancellation.ThrowIfCancellationRequested();
            fit.Load(site);
            bool lone = fit.TakeResiduals() && fit.AddLoadings(pooled, 1, Row(site));
            if (!core.Holds(site))
                continue;

            double share = map.Weight(site) / total;
            Vectors.AddScaled(ofMean, share, Row(site));
            trace += share * share * Vectors.Dot(Row(site), Row(site));
            judged += fit.Projection.ResidualDf > 0 ? share : 0;
            freedom.Add(share, sites: 1);
            status = status.AndSite(map, site, fit).And(RegionStatus.FewValues, lone);
        }

        double variance = Vectors.Dot(ofMean, ofMean);
        if (!(variance > Rounding * trace))
            return (null, RegionStatus.NoVariance);

        // A site with no residuals is as noisy, for its weight, as the others.
        var selection = new SelectionEvent { StandardError = Math.Sqrt(variance / judged) };
        selection.Df = Math.Max(1, pooled ? freedom.Pooled : freedom.Satterthwaite(ofMean));
        for (int site = line.First; site <= line.Last; site++)
            line[site] = Vectors.Dot(Row(site), ofMean) * selection.StandardError / variance;
        return (selection, status);
    }
}
