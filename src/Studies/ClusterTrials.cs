using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>A finding beside the truth.</summary>
/// <param name="Finding">What was reported.</param>
/// <param name="Mean">The true mean over its voxels.</param>
/// <param name="D">The true Cohen's d of that mean.</param>
/// <param name="Peak">The true effect at its peak.</param>
/// <param name="UsualHalfWidth">Of the interval that ignores selection.</param>
internal sealed record ScoredCluster(
    ClusterFinding Finding,
    double Mean,
    double D,
    double Peak,
    double UsualHalfWidth
)
{
    public bool IsFalse => Mean * Finding.Mean.Observed <= 0;

    public static bool Misses(CorrectedValue value, double truth) =>
        truth < value.Lower || truth > value.Upper;
}

/// <summary>One analysis of generated images.</summary>
internal sealed record ClusterTrial(ScoredCluster[] Findings, bool HasFindingByFdr, bool Warned);

/// <summary>Repeated analyses of generated images, whose noise is drawn from one pool of subjects.</summary>
internal sealed class ClusterTrials
{
    private const int Stream = 20;

    /// <summary>A rate of 0.05 is then met exactly.</summary>
    private const int Permutations = 499;

    private readonly GeneratedBrain _brain;
    private readonly float[][] _pool;
    private readonly Execution _execution;

    public ClusterTrials(int voxels, int pool, Execution execution)
    {
        _brain = new GeneratedBrain(voxels, execution.Seed);
        _pool = execution.Map(pool, _brain.Noise);
        _execution = execution;
    }

    /// <param name="name">Keys the random numbers.</param>
    /// <param name="runs">How many.</param>
    /// <param name="design">Draws each one's design.</param>
    /// <param name="height">Blobs are 0.4 to 1 times this high; 0 for none.</param>
    /// <param name="options">The analysis's, but for the number of permutations.</param>
    public ClusterTrial[] Run(
        string name,
        int runs,
        Func<HostRandom, ImageDesign> design,
        double height,
        ClusterOptions options
    )
    {
        options = options with { Permutations = Permutations };
        long key = name.Aggregate(0L, (hash, letter) => (31 * hash) + letter);
        return _execution.Map(runs, run =>
        {
            var random = new HostRandom(_execution.Seed, HostRandom.Problem(key + run), Stream);
            ImageDesign own = design(random);
            float[] truth =
                height > 0
                    ? _brain.Blobs(0.4 * height, height, random)
                    : new float[_brain.Mask.Count];
            SubjectImages images = SubjectImages.FromValues(
                _brain.Mask,
                Images(own, truth, random)
            );
            Execution execution = _execution.Serial with { Seed = random.Index(int.MaxValue) };
            ClusterResults results = ClusterAnalysis.Run(images, own.Design, options, execution);
            TestedCluster[] listed =
            [
                .. results.Clusters.Where(tested => tested.Finding is not null),
            ];
            var model =
                listed.Length > 0
                    ? new SubjectModel(
                        new VoxelSample(images, execution),
                        own.Design.Model,
                        options.Pooled
                    )
                    : null;
            double quantile = new Student(results.Df).UpperQuantile((1 - options.Level) / 2);
            return new ClusterTrial(Array.ConvertAll(listed, tested =>
                {
                    Cluster cluster = tested.Cluster;
                    double mean = cluster.MeanOf(truth);
                    double deviation =
                        own.Deviation
                        * Math.Sqrt(_pool.Average(noise => Math.Pow(cluster.MeanOf(noise), 2)));
                    double error = model!.Fit([.. tested.Finding!.SubjectMeans]).Error;
                    return new ScoredCluster(
                        tested.Finding,
                        mean,
                        mean / deviation,
                        truth[cluster.Peaks[0]],
                        quantile * error
                    );
                }), results.Clusters.Any(tested => tested.Fdr <= options.Rate), results.Warnings.Count > 0);
        });
    }

    /// <summary>Standardised and exponentiated, less the mean that a normal would then have.</summary>
    private static float[] Skewed(float[] noise, double skew)
    {
        double deviation = Math.Sqrt(noise.Average(x => (double)x * x));
        return Array.ConvertAll(noise, x =>
            (float)(Math.Exp(skew * x / deviation) - Math.Exp(skew * skew / 2))
        );
    }

    /// <summary>Sources are distinct subjects of the pool, each with a random sign, so their mean is exactly 0.</summary>
    private float[][] Images(ImageDesign design, float[] truth, HostRandom random)
    {
        int[] order = [.. Enumerable.Range(0, _pool.Length)];
        random.Shuffle<int>(order);
        var sources = new float[1 + design.Noise.Max(parts => parts.Max(part => part.Source))][];
        for (int s = 0; s < sources.Length; s++)
        {
            float[] noise =
                random.Uniform() < 0.5
                    ? _pool[order[s]]
                    : Array.ConvertAll(_pool[order[s]], x => -x);
            sources[s] = design.Skew > 0 ? Skewed(noise, design.Skew) : noise;
        }

        var images = new float[design.Regressor.Length][];
        for (int i = 0; i < images.Length; i++)
        {
            images[i] = new float[truth.Length];
            Add(images[i], design.Regressor[i], truth);
            foreach ((int source, double weight) in design.Noise[i])
                Add(images[i], weight, sources[source]);
        }

        return images;

        static void Add(float[] image, double weight, float[] part)
        {
            for (int v = 0; v < image.Length; v++)
                image[v] += (float)weight * part[v];
        }
    }
}
