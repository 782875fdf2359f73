using GpuSelective.Kernels.Voxels;
using GpuSelective.Stats.Clusters;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;
using GpuSelective.Studies;
using static GpuSelective.Stats.Tests.Clusters.Brains;

namespace GpuSelective.Stats.Tests.Clusters;

/// <summary>What comes back from the kernel, against least squares on the relabelled or resampled images themselves.</summary>
internal sealed class RefitTests
{
    private const int Subjects = 14;
    private const int Draws = 40;

    private static readonly double[] s_groups = Each(Subjects, i => i < 6 ? 1 : 0);
    private static readonly double[] s_ages = Each(Subjects, i => Math.Sin(i * i) + s_groups[i]);
    private static readonly double[] s_ones = Each(Subjects, _ => 1);
    private static readonly float[][] s_images = Images(s_groups.Select(x => 2 * x));
    private static readonly ClusterOptions s_options = new()
    {
        VoxelP = 0.01,
        Permutations = Draws,
    };

    private static Design Adjusted =>
        Design.TwoGroups([.. s_groups.Select(x => x > 0)]).AdjustedFor("age", s_ages);

    [Test]
    public void APermutationIsTheFitOfAnotherRegressor()
    {
        var setup = new Setup(s_images.Over(), Adjusted);
        setup.AssertMasses(setup.Null.Kinds[0], refit =>
            LeastSquares(s_images, refit.Effect, s_ones, s_ages).T
        );
    }

    [Test]
    public void AFlipIsTheWholeFitOfResidualsWithOtherSigns()
    {
        var setup = new Setup(s_images.Over(), Adjusted);
        double[] ages = LeastSquares(s_images, s_ages, s_ones).Effects;
        double[] means = LeastSquares(s_images, s_ones, s_ages).Effects;
        double mean = s_ages.Average();
        double Leverage(int i) =>
            (1.0 / Subjects)
            + (Math.Pow(s_ages[i] - mean, 2) / s_ages.Sum(age => Math.Pow(age - mean, 2)));
        setup.AssertMasses(setup.Null.Kinds[1], refit =>
        {
            float[] Flipped(float[] image, int i) =>
                [
                    .. image.Select(
                        (y, v) =>
                            (float)(
                                Math.Sign(refit.Effect[i] * setup.Model.Direction[i])
                                * (y - means[v] - (ages[v] * s_ages[i]))
                                / Math.Sqrt(1 - Leverage(i))
                            )
                    ),
                ];
            return LeastSquares([.. s_images.Select(Flipped)], s_groups, s_ones, s_ages).T;
        });
    }

    [Test]
    public void OptimismIsTheResampledClustersWeightedExcess()
    {
        var setup = new Setup(s_images.Over(), Adjusted);
        (double[] observed, double[] t) = LeastSquares(s_images, s_groups, s_ones, s_ages);
        Cluster[] findings = [.. Small.Mask.FindClusters(t, setup.Fits.Threshold).Take(3)];
        var sums = new (double Weight, double Mean, double Peak)[findings.Length];
        Func<int, Refit> draw = setup.Resampling.NewDraw();
        for (int number = 0; number < Draws; number++)
        {
            int[] drawn =
            [
                .. draw(number)
                    .Squares!.SelectMany(
                        (count, subject) => Enumerable.Repeat(subject, (int)count)
                    ),
            ];
            Assert.That(
                (drawn.Length, drawn.Sum(i => s_groups[i])),
                Is.EqualTo((Subjects, s_groups.Sum())),
                "drawn within the groups"
            );
            T[] Drawn<T>(T[] values) => Array.ConvertAll(drawn, i => values[i]);
            (double[] effects, double[] own) = LeastSquares(
                Drawn(s_images),
                Drawn(s_groups),
                s_ones,
                Drawn(s_ages)
            );
            foreach (
                int[] cluster in Flood(Small.Sizes, Small.Mask.Voxels, own, setup.Fits.Threshold)
            )
            {
                int peak = cluster.MaxBy(v => Math.Abs(own[v]));
                foreach (
                    (int f, Cluster finding) in findings
                        .Index()
                        .Where(pair => pair.Item.Direction == Math.Sign(own[peak]))
                )
                {
                    double weight = Math.Min(
                        cluster.Length,
                        4 * cluster.Intersect(finding.Voxels).Count()
                    );
                    sums[f].Weight += weight;
                    sums[f].Mean +=
                        weight * finding.Direction * cluster.Average(v => effects[v] - observed[v]);
                    sums[f].Peak += weight * finding.Direction * (effects[peak] - observed[peak]);
                }
            }
        }

        (double Mean, double Peak)[] biases = Optimism.Of(
            findings,
            Small.Mask.Count,
            setup.Resampling,
            setup.Scan
        );
        Assert.That(
            biases.Select(bias => bias.Mean),
            Is.EqualTo(sums.Select(sum => Math.Max(0, sum.Mean / sum.Weight))).Within(1e-3)
        );
        Assert.That(
            biases.Select(bias => bias.Peak),
            Is.EqualTo(sums.Select(sum => Math.Max(0, sum.Peak / sum.Weight))).Within(1e-3)
        );
        Assert.That(biases.Max(bias => bias.Mean), Is.GreaterThan(0.05));
    }

    /// <summary>The images fill two bands, the refits two passes, and many tiles have more runs than room.</summary>
    [Test]
    public void StreamingAndRunningAgainLoseNothing()
    {
        const int Many = 420;
        var brain = new GeneratedBrain(voxels: 21_000, seed: 1);
        var random = new Random(1);
        float[][] images =
        [
            .. Enumerable
                .Range(0, Many)
                .Select(_ => brain.Mask.Voxels.Select(_ => random.NextSingle() - 0.5f).ToArray()),
        ];
        var setup = new Setup(images.Over(brain), Design.OneSample(Many), voxelP: 0.05);
        Refits cramped = setup.Null.Kinds[0] with { RunShare = 1e-3, Forms = 300 };
        Assert.That(
            (setup.Fits.Bands, cramped.GroupsInPass(Many, brain.Mask.Count)),
            Is.EqualTo((2, 1))
        );

        double[] squares = Each(brain.Mask.Count, v =>
            images.Sum(image => (double)image[v] * image[v])
        );
        setup.AssertMasses(
            cramped,
            refit =>
            {
                var sums = new double[squares.Length];
                var image = new double[squares.Length];
                for (int i = 0; i < Many; i++)
                {
                    Vectors.WidenAndSum(images[i], image);
                    Vectors.AddScaled(sums, Math.Sign(refit.Effect[i]) / Math.Sqrt(Many), image);
                }

                return
                [
                    .. sums.Select((a, v) => a * Math.Sqrt((Many - 1) / (squares[v] - (a * a)))),
                ];
            },
            brain
        );
    }

    private sealed class Setup
    {
        public Setup(SubjectImages images, Design design, double voxelP = 0.01)
        {
            var execution = new Execution();
            Model = new SubjectModel(
                new VoxelSample(images, execution),
                design.Model,
                pooled: true
            );
            Null = new ClusterNull(Model, s_options, seed: 1);
            Resampling = Resamples.Of(Model, seed: 1) with { Count = Draws };
            Fits = new VoxelFits(
                images,
                Model,
                voxelP,
                Resampling.LaneFloats(images.Subjects, images.Mask.Count),
                execution
            );
            Scan = new RefitScan(Fits, neighbours: 6, execution);
        }

        public SubjectModel Model { get; }

        public ClusterNull Null { get; }

        public Refits Resampling { get; }

        public VoxelFits Fits { get; }

        public RefitScan Scan { get; }

        /// <summary>A voxel within rounding of the threshold may join two clusters, so one refit may differ.</summary>
        public void AssertMasses(
            Refits refits,
            Func<Refit, double[]> fit,
            GeneratedBrain? brain = null
        )
        {
            double[][] found = Scan.Run<double[]>(refits, () => (components, count) =>
                {
                    var masses = new double[count];
                    for (int r = 0; r < components.Runs.Length; r++)
                        masses[components.Of(r)] += components.Runs[r].Mass;
                    return masses;
                });
            Func<int, Refit> draw = refits.NewDraw();
            double[][] expected =
            [
                .. found.Select((_, number) => Masses(fit(draw(number)), Fits.Threshold, brain)),
            ];
            Assert.That(
                found.Select(masses => masses.Sum()),
                Is.EqualTo(expected.Select(masses => masses.Sum())).Within(5e-3)
            );
            Assert.That(
                found
                    .Zip(expected)
                    .Count(pair =>
                        pair.First.Length == pair.Second.Length
                        && pair.First.Zip(pair.Second)
                            .All(own => Math.Abs(own.First - own.Second) < 2e-3)
                    ),
                Is.GreaterThanOrEqualTo(Draws - 1)
            );
            Assert.That(expected.Sum(masses => masses.Length), Is.GreaterThan(Draws));
        }
    }
}
