using GpuSelective.Stats.Conditional;
using GpuSelective.Stats.Linear;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// For a region that is a whole run: its sites passed the threshold, and its flanks did not.
/// </summary>
internal sealed class RunConditioning(ISetConditioning conditioning) : IConditioning
{
    public string Sentence => conditioning.Sentence;

    public bool NeedsWeights => conditioning.NeedsWeights;

    public (SelectionEvent? Event, RegionStatus Status) Describe(
        Run run,
        SiteMap map,
        SiteFit fit,
        INoiseModel noise,
        CancellationToken cancellation
    )
    {
        int[] sites = WithFlanks(run, map);
        (RegionNoise covariance, RegionStatus status) = noise.Estimate(
            map,
            fit,
            sites,
            run.Sites,
            cancellation
        );
        if (status == RegionStatus.NoVariance)
            return (null, status);

        var mirrored = new double[sites.Length];
        for (int i = 0; i < sites.Length; i++)
            mirrored[i] = run.Direction * map.Effects[sites[i]];
        SelectionEvent selection = conditioning.Describe(
            new SelectedSet(mirrored, run.Sites, run.Threshold),
            covariance,
            noise.Shrinkage
        );
        selection.Df = covariance.Df;
        return (selection, status.AndEvent(selection));
    }

    [MethodImpl(AggressiveOptimization)]
    private static int[] WithFlanks(Run run, SiteMap map)
    {
        bool before = map.Joined[run.First];
        bool after = map.Joined[run.Last + 1];
        int flanks = Convert.ToInt32(before) + Convert.ToInt32(after);
        var sites = new int[run.Sites + flanks];
        for (int i = 0; i < run.Sites; i++)
            sites[i] = run.First + i;
        if (before)
            sites[run.Sites] = run.First - 1;
        if (after)
            sites[^1] = run.Last + 1;
        return sites;
    }
}
