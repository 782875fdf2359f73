namespace GpuSelective.Stats.Clusters;

/// <summary>How clusters are formed and listed.</summary>
public sealed record ClusterOptions
{
    private const int MostPermutations = 1_000_000;

    /// <summary>The two-sided p-value under which a voxel joins a cluster.</summary>
    public double VoxelP { get; init; } = 0.001;

    /// <summary>6 joins voxels that share a face, 18 also those that share an edge, and 26 a corner.</summary>
    public int Neighbours { get; init; } = 6;

    /// <summary>The chance of any false finding.</summary>
    public double Fwer { get; init; } = 0.05;

    /// <summary>If set, findings are listed at this false discovery rate, and not by <see cref="Fwer"/>.</summary>
    public double? Fdr { get; init; }

    /// <summary>How many relabellings of each kind are drawn.</summary>
    public int Permutations { get; init; } = 4999;

    /// <summary>The intervals' level.</summary>
    public double Level { get; init; } = 0.9;

    /// <summary>Whether all groups are taken to share a variance, which gives the plain t and permutations alone.</summary>
    public bool Pooled { get; init; }

    internal double Rate => Fdr ?? Fwer;

    /// <summary>Refuses an option that is out of range.</summary>
    /// <exception cref="InvalidInputException">It names the option.</exception>
    public void Check()
    {
        InvalidInputException.RequireBetween("the voxels' p-value", VoxelP, 1e-30, 0.5);
        Components.RequireKnown(Neighbours);
        InvalidInputException.RequireBetween("the family-wise error rate", Fwer, 0, 1);
        InvalidInputException.RequireBetween("the false discovery rate", Rate, 0, 1);
        InvalidInputException.RequireWithin(
            "the number of permutations",
            Permutations,
            1,
            MostPermutations
        );
        InvalidInputException.RequireBetween("the level", Level, 0, 1);
    }
}
