using GpuSelective.Stats.Regions;

namespace GpuSelective.Stats.Clusters;

/// <summary>
/// From subjects' images to clusters of voxels. They are listed by their mass against relabelled data, as in
/// Nichols and Holmes, "Nonparametric permutation tests for functional neuroimaging". Each finding's
/// effect is then corrected for having been picked, by resampling the subjects.
/// </summary>
public static class ClusterAnalysis
{
    /// <summary>Runs the whole analysis.</summary>
    /// <param name="images">The data.</param>
    /// <param name="design">Over the subjects; by default <see cref="Design.OneSample"/>.</param>
    /// <param name="options">How clusters are formed and listed.</param>
    /// <param name="execution">The seed, the threads and the device.</param>
    /// <exception cref="InvalidInputException">An option is out of range, a value is missing, or the design cannot be fitted.</exception>
    public static ClusterResults Run(
        SubjectImages images,
        Design? design = null,
        ClusterOptions? options = null,
        Execution? execution = null
    )
    {
        options ??= new ClusterOptions();
        execution ??= new Execution();
        design ??= Design.OneSample(images.Subjects);
        options.Check();
        InvalidInputException.Require(
            images.Subjects == design.Samples,
            $"there are {images.Subjects} images but the design has {design.Samples} samples"
        );
        design.Check();

        var sample = new VoxelSample(images, execution);
        var model = new SubjectModel(sample, design.Model, options.Pooled);
        var nulls = new ClusterNull(model, options, execution.Seed);
        Refits resamples = Resamples.Of(model, execution.Seed);
        int room = nulls
            .Kinds.Append(resamples)
            .Max(kind => kind.LaneFloats(model.Parts.Length, images.Mask.Count));
        var fits = new VoxelFits(images, model, options.VoxelP, room, execution);
        var scan = new RefitScan(fits, options.Neighbours, execution);

        Cluster[] clusters =
        [
            .. images.Mask.FindClusters(fits.T, fits.Threshold, options.Neighbours),
        ];
        (double[] fwer, double[] fdr) = nulls.Rates(
            Array.ConvertAll(clusters, cluster => cluster.Mass),
            scan
        );
        Cluster[] listed = clusters[
            ..(options.Fdr is null ? fwer : fdr).Count(rate => rate <= options.Rate)
        ];
        ClusterFinding[] findings =
            listed.Length == 0
                ? []
                : ClusterCorrection.Of(
                    listed,
                    Optimism.Of(listed, images.Mask.Count, resamples, scan),
                    images,
                    model,
                    options.Level,
                    execution
                );

        var words = new ClusterWords(options, fits, nulls);
        return new ClusterResults(
            [
                .. clusters.Select(
                    (cluster, c) =>
                        new TestedCluster(
                            cluster,
                            cluster.MeanOf(fits.Effects),
                            fwer[c],
                            fdr[c],
                            findings.ElementAtOrDefault(c)
                        )
                ),
            ],
            fits,
            [
                .. new ImageChecks(sample, images).Warnings(model, nulls.IsOneSample),
                .. words.Warnings(listed),
            ],
            words.Methods
        );
    }
}
