using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Regions;

/// <summary>
/// The sites, First to Last, of a run without those that only smoothing brought in. Smoothing spreads
/// a sharp change by up to half its window on each side, and lowers it. Each end is therefore put
/// where a step from no effect to the run's height fits the sites' own effects best.
/// </summary>
internal readonly record struct Core(int First, int Last)
{
    public int Sites => Last - First + 1;

    public static string Sentence(int halfWidth) =>
        $"Up to {halfWidth} sites were trimmed from each end where their own effects were nearer to zero than to the "
        + "run's mean. A region's effect was the mean of the remaining sites' own effects, which had to pass the "
        + "threshold too. Every average over sites was weighted by their precision.";

    /// <summary>How many sites each end may lose. One site at least is left.</summary>
    public static int MostTrimmed(Run run, SiteMap map) =>
        Math.Min(map.HalfWidth, (run.Sites - 1) / 2);

    [MethodImpl(AggressiveOptimization)]
    public static Core Of(Run run, SiteMap map)
    {
        double half = map.Height(run) / 2;
        int most = MostTrimmed(run, map);
        int Edge(int end, int inwards)
        {
            int edge = end;
            double gain = 0;
            double best = 0;
            for (int trimmed = 1; trimmed <= most; trimmed++)
            {
                int site = end + ((trimmed - 1) * inwards);
                gain += run.Direction * map.Weight(site) * (half - map.RawEffects[site]);
                if (gain <= best)
                    continue;
                best = gain;
                edge = site + inwards;
            }

            return edge;
        }

        return new Core(Edge(run.First, inwards: 1), Edge(run.Last, inwards: -1));
    }

    /// <summary>
    /// How far trimming raises the size of the mean, on average. An end moves out over sites whose
    /// noise is high, and in over those whose noise is low. By Spitzer's formula for the maximum of a
    /// random walk, each of those four moves adds σ Σ φ(δ √k / 2) / √k to the sum of the noise, where
    /// δ is the effect in deviations.
    /// </summary>
    /// <param name="size">The effect.</param>
    /// <param name="deviation">The σ of one site's effect.</param>
    /// <param name="most">The sites that an end may lose.</param>
    public double Bias(double size, double deviation, int most)
    {
        const int Moves = 4;
        double sum = 0;
        for (int k = 1; k <= most; k++)
            sum += Normal.Density(size / deviation * Math.Sqrt(k) / 2) / Math.Sqrt(k);
        return Moves * deviation * sum / Sites;
    }

    public bool Holds(int site) => site >= First && site <= Last;

    [MethodImpl(AggressiveOptimization)]
    public double TotalWeight(SiteMap map)
    {
        double total = 0;
        for (int site = First; site <= Last; site++)
            total += map.Weight(site);
        return total;
    }

    /// <summary>The weighted mean of the sites' own effects.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Mean(SiteMap map)
    {
        double sum = 0;
        for (int site = First; site <= Last; site++)
            sum += map.Weight(site) * map.RawEffects[site];
        return sum / TotalWeight(map);
    }
}
