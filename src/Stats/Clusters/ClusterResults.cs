namespace GpuSelective.Stats.Clusters;

/// <summary>A quantity of a finding, on the images' scale and with its sign.</summary>
/// <param name="Observed">The raw value, which selection has inflated.</param>
/// <param name="Effect">The same, corrected.</param>
/// <param name="Lower">The lower limit of its interval.</param>
/// <param name="Upper">The upper limit.</param>
public readonly record struct CorrectedValue(
    double Observed,
    double Effect,
    double Lower,
    double Upper
);

/// <summary>The sizes of a finding's effect.</summary>
public sealed class ClusterFinding
{
    internal ClusterFinding(
        CorrectedValue mean,
        CorrectedValue d,
        CorrectedValue peak,
        double[] subjectMeans
    ) => (Mean, D, Peak, SubjectMeans) = (mean, d, peak, subjectMeans);

    /// <summary>The effect's mean over the cluster.</summary>
    public CorrectedValue Mean { get; }

    /// <summary>Cohen's d: that mean over the residual deviation of <see cref="SubjectMeans"/>, or of pairs' differences.</summary>
    public CorrectedValue D { get; }

    /// <summary>The effect at the voxel of greatest |t|.</summary>
    public CorrectedValue Peak { get; }

    /// <summary>Each image's mean over the cluster, as observed.</summary>
    public IReadOnlyList<double> SubjectMeans { get; }
}

/// <summary>A cluster of t, with its rates.</summary>
public sealed class TestedCluster
{
    internal TestedCluster(
        Cluster cluster,
        double observed,
        double fwer,
        double fdr,
        ClusterFinding? finding
    ) => (Cluster, Observed, Fwer, Fdr, Finding) = (cluster, observed, fwer, fdr, finding);

    /// <summary>Its voxels, mass and peaks.</summary>
    public Cluster Cluster { get; }

    /// <summary>The raw mean of the effect over it.</summary>
    public double Observed { get; }

    /// <summary>The chance of so great a mass anywhere, were there no effect.</summary>
    public double Fwer { get; }

    /// <summary>The least false discovery rate of a list of clusters that holds it.</summary>
    public double Fdr { get; }

    /// <summary>Null unless it passes the rate that was asked for.</summary>
    public ClusterFinding? Finding { get; }
}

/// <summary>What <see cref="ClusterAnalysis"/> found.</summary>
public sealed class ClusterResults
{
    internal ClusterResults(
        TestedCluster[] clusters,
        VoxelFits fits,
        string[] warnings,
        string methods
    )
    {
        Clusters = clusters;
        T = fits.T;
        Effects = fits.Effects;
        Threshold = fits.Threshold;
        Df = fits.Model.Df;
        Warnings = warnings;
        Methods = methods;
    }

    /// <summary>Every cluster, greatest mass first. The findings are the first few.</summary>
    public IReadOnlyList<TestedCluster> Clusters { get; }

    /// <summary>Each voxel's t, or 0 where there is no noise.</summary>
    public IReadOnlyList<double> T { get; }

    /// <summary>Each voxel's effect, uncorrected.</summary>
    public IReadOnlyList<float> Effects { get; }

    /// <summary>The |t| that a cluster's voxels pass.</summary>
    public double Threshold { get; }

    /// <summary>The degrees of freedom of t.</summary>
    public int Df { get; }

    /// <summary>What a reader of the results should know, and what to try.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>A paragraph for a paper.</summary>
    public string Methods { get; }
}
