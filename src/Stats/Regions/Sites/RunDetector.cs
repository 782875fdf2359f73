using GpuSelective.Stats.Conditional;

namespace GpuSelective.Stats.Regions;

/// <summary>A maximal run of sites, First to Last, that pass the threshold in one direction.</summary>
internal readonly record struct Run(int First, int Last, int Direction, double Threshold)
{
    public int Sites => Last - First + 1;

    /// <summary>What is reported of the run, if not all of it.</summary>
    public Core? Core { get; init; }
}

/// <summary>Threshold and merge, as bumphunter does it.</summary>
/// <param name="Threshold">The least effect at a site, unless there is a quantile.</param>
/// <param name="Quantile">
/// If set, a chromosome's threshold is this quantile of the others' absolute effects.
/// </param>
/// <param name="MaxGap">A greater distance between sites starts a cluster.</param>
/// <param name="Smoothing">The odd width of the moving average, in sites.</param>
internal sealed record RunDetector(double Threshold, double? Quantile, long MaxGap, int Smoothing)
{
    public const double Tolerance = SelectedSet.Tolerance;

    /// <summary>Whether sites count by their precision, and each run is reported by its <see cref="Core"/>.</summary>
    public bool Trims { get; init; }

    /// <summary>Whether the threshold came from the data's precision.</summary>
    public bool IsAuto { get; init; }

    public string Sentence
    {
        get
        {
            string smoothed =
                Smoothing > 1 ? $"Effects were smoothed over {Smoothing} sites. " : "";
            string bar = Quantile is null
                ? $"{Threshold}{(IsAuto ? ", a threshold set from the sites' median standard error," : "")}"
                : $"the {Quantile} quantile of the other chromosomes' absolute effects";
            string trimmed = Trims ? $" {Core.Sentence(Smoothing / 2)}" : "";
            return $"{smoothed}Regions were maximal runs of sites at most {MaxGap:N0} bases apart whose effects passed {bar} in one direction.{trimmed}";
        }
    }

    /// <summary>1 or -1 for an effect that passes, and otherwise 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Side(double effect, double threshold)
    {
        if (!(Math.Abs(effect) >= threshold - Tolerance))
            return 0;
        return effect > 0 ? 1 : -1;
    }

    [MethodImpl(AggressiveOptimization)]
    public List<Run> Runs(SiteMap map)
    {
        List<Run> runs = [];
        for (int site = 0; site < map.Count; site++)
        {
            double threshold = map.Threshold(site);
            int side = Side(map.Effects[site], threshold);
            if (side == 0)
                continue;

            int first = site;
            while (map.Joined[site + 1] && Side(map.Effects[site + 1], threshold) == side)
                site++;
            var run = new Run(first, site, side, threshold);
            if (!Trims)
                runs.Add(run);
            else if (Core.Of(run, map) is var core && Side(core.Mean(map), threshold) == side)
                runs.Add(run with { Core = core });
        }

        return runs;
    }

    /// <summary>One for each chromosome.</summary>
    public double[] Thresholds(SiteMap map, CancellationToken cancellation) =>
        Quantile is { } quantile
            ? OthersQuantile.Of(map, quantile, cancellation)
            : Array.ConvertAll(map.ChromosomeNames, _ => Threshold);
}
