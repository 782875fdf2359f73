namespace GpuSelective.Stats.Clusters;

/// <summary>What an analysis says of itself: its methods paragraph, and where it is outside what it can do.</summary>
internal sealed class ClusterWords(ClusterOptions options, VoxelFits fits, ClusterNull nulls)
{
    /// <summary>The corrections were calibrated up to this threshold.</summary>
    private const double MostVoxelP = 0.01;

    /// <summary>A cluster of this share of the mask spans several lobes.</summary>
    private const double MostShare = 0.2;

    /// <summary>A variance that is this much too small gives twice the false voxels at p = 0.001.</summary>
    private const double MostOverPooled = 1.15;

    public string Methods
    {
        get
        {
            string weighted = fits.Model.IsWeighted
                ? ", with each group weighted by its variance over the whole image"
                : "";
            string rate = options.Fdr is null
                ? "a family-wise error rate"
                : "a false discovery rate";
            string donors = fits.Model.Sentence is { } sentence ? $"{sentence} " : "";
            return $"With {Software.Name} we fitted a linear model at each of {fits.Mask.Count:N0} voxels{weighted}. {donors}"
                + $"Voxels with |t| > {fits.Threshold:0.00} on {fits.Model.Df:N0} degrees of freedom (two-sided p < {options.VoxelP}) were joined to "
                + $"those of like sign among their {options.Neighbours} neighbours. Clusters were ranked by their mass, the sum of |t| above the threshold, and listed at "
                + $"{rate} of {options.Rate} over both signs, from {nulls.Description}. Each listed cluster's mean, Cohen's d and peak were corrected for "
                + $"selection by repeating the fit, threshold and clustering in {Resamples.Count:N0} bootstrap resamples of the subjects. "
                + $"Their {100 * options.Level:0.##}% intervals allow for half to twice the estimated bias.";
        }
    }

    public IEnumerable<string> Warnings(Cluster[] findings)
    {
        if (1.0 / (options.Permutations + 1) > options.Rate)
            yield return $"no cluster can reach a rate of {options.Rate} with {options.Permutations:N0} permutations. It takes at least {Math.Ceiling(1 / options.Rate) - 1:N0}";
        else if (fits.Model.HasLoneUnit && !options.Pooled)
            yield return "one subject decides the effect, so a group's difference cannot be told from that individual's, and there can hardly be a finding. Pooling the variances assumes that it can";
        else if (nulls.LeastRate > options.Rate)
            yield return $"there are too few subjects for a rate of {options.Rate}: they can be relabelled in so few ways that even the clearest effect gets about {nulls.LeastRate:0.0##}. "
                + "A rate of 0.05 takes 6 subjects or pairs, or two groups of 4. An empty list here does not show that there is no effect";

        if (options.Pooled && fits.Model.VarianceOverPooled > MostOverPooled)
            yield return $"the smaller group is the noisier, so the effect's variance is {fits.Model.VarianceOverPooled:0.0#} times the pooled one, "
                + "and false clusters are far likelier than stated. Do not pool the variances";

        int noiseless = fits.IsNoiseless.Count(true);
        if (noiseless > 0)
            yield return $"{noiseless:N0} of {fits.Mask.Count:N0} voxels do not vary between subjects, so they have no t and join no cluster. Is the mask wider than the data?";
        if (findings.Length > 0 && options.VoxelP > MostVoxelP)
            yield return $"the corrected effects are calibrated for a voxels' p-value of up to {MostVoxelP}. With {options.VoxelP} the rate still holds, but the intervals may not";
        if (
            findings.Length > 0
            && findings.Max(cluster => cluster.Voxels.Count) is var most
            && most > MostShare * fits.Mask.Count
        )
            yield return $"one cluster fills {100.0 * most / fits.Mask.Count:0}% of the mask. Its rate says only that there is an effect somewhere in it. "
                + "A smaller p-value for the voxels would split it"
                + (
                    nulls.IsOneSample
                        ? ". If the images are not contrasts, whose mean is 0 without an effect, compare groups instead"
                        : ""
                );
    }
}
