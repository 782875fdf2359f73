using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Relabelling;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Kernels.Devices;

/// <summary>
/// Runs each kernel on a problem with a closed-form answer. Statistical tolerances are six standard
/// errors or more, so a device that merely rounds differently passes.
/// </summary>
internal static class KnownAnswerTest
{
    private const int PathChains = 1024;

    private static readonly StreamKey s_key = StreamKey.From(1, 0);

    private static readonly Dictionary<Type, Action<IBackend, ParallelOptions>> s_tests = new()
    {
        [typeof(SliceProbabilityKernel)] = Orthant,
        [typeof(BoxKernel)] = Box,
        [typeof(PolytopeKernel)] = HalfPlanes,
        [typeof(PathWalkKernel)] = Walks,
        [typeof(AddedNoiseKernel)] = AddedNoise,
        [typeof(RivalIntervalKernel)] = Rival,
        [typeof(RelabelKernel)] = Relabellings,
        [typeof(VoxelKernel)] = Voxels,
    };

    /// <summary>
    /// Three points whose first split, at a CUSUM statistic x, must be positive and beat the
    /// second. The two statistics are 60 degrees apart, which leaves a wedge of angles from -60 to
    /// 30 degrees about x.
    /// </summary>
    private static PathProblem Wedge
    {
        get
        {
            double scale = Math.Sqrt(1.5);
            return new PathProblem(
                [0, -1 / scale, -0.5 / scale, 0],
                [new(0, 3, 0, 1, scale, 0, 0, double.PositiveInfinity)],
                [new(0, 3, 0, 0, 0, 1)],
                [1, 3],
                Fused: false
            );
        }
    }

    public static void Run(IBackend backend)
    {
        foreach (Type kernel in s_tests.Keys)
            Run(kernel, backend);
    }

    public static void Run(Type kernel, IBackend backend) =>
        s_tests[kernel](backend, new ParallelOptions { MaxDegreeOfParallelism = 1 });

    /// <summary>The same orthant, drawn in turn from the unguided conditional laws.</summary>
    private static void Box(IBackend backend, ParallelOptions parallel)
    {
        BoxVariable Positive(double deviation, params double[] slopes) =>
            new(Lower: 0, Upper: double.PositiveInfinity, Intercept: 0, slopes, deviation);
        var problem = new BoxProblem([Positive(1), Positive(Math.Sqrt(0.75), 0.5)]);
        ChainGroup[] groups = problem.Groups(points: 127, count: 1, firstChain: 0, s_key);
        backend.Run<BoxKernel>(groups, parallel);
        foreach (double logMean in BoxProblem.LogMeans(groups))
            Expect("a box's probability", Math.Exp(logMean), 1.0 / 3, 2e-3);
    }

    /// <summary>Two standard normals of correlation ½ are both positive with probability ⅓.</summary>
    private static void Orthant(IBackend backend, ParallelOptions parallel)
    {
        var problem = new SliceProblem(
            [0, 0],
            [0, 0],
            [0, 0],
            [1, -1 / Math.Sqrt(3), 2 / Math.Sqrt(3)]
        );
        ChainGroup[] groups = problem.Groups(
            [.. Enumerable.Repeat(1.0, ChainGroup.Size)],
            127,
            1,
            4,
            s_key
        );
        backend.Run<SliceProbabilityKernel>(groups, parallel);
        foreach (float logProbability in SliceProblem.LogProbabilities(groups[0], 0))
            Expect("an orthant's probability", Math.Exp(logProbability), 1.0 / 3, 2e-3);
    }

    /// <summary>
    /// A half normal has mean √(2/π); a normal 100 deviations out exceeds its bound by 0.009998 on
    /// average.
    /// </summary>
    private static void HalfPlanes(IBackend backend, ParallelOptions parallel)
    {
        HalfPlanes(backend, parallel, randomSteps: 0);
        HalfPlanes(backend, parallel, randomSteps: 4);
    }

    private static void HalfPlanes(IBackend backend, ParallelOptions parallel, int randomSteps)
    {
        const int Sweeps = 400;
        double far = randomSteps == 0 ? -100 : 0;
        double infinity = double.PositiveInfinity;
        double[][] identity =
        [
            [1, 0],
            [0, 1],
        ];
        var problem = new PolytopeProblem(
            [0, far],
            identity,
            [
                [1, 0],
            ],
            [-infinity, 0, 0],
            [infinity, infinity, infinity],
            identity,
            randomSteps
        )
        {
            Moments = true,
            Key = s_key,
        };
        ChainGroup group = problem.Group(0, ChainGroup.Size, 20, Sweeps);
        backend.Run<PolytopeKernel>([group], parallel);
        Expect(
            "a half normal's mean",
            problem.Sums(group, 0).ToArray().Average() / Sweeps,
            Math.Sqrt(2 / Math.PI),
            0.05
        );
        if (randomSteps == 0)
            Expect(
                "a far tail's mean",
                problem.Sums(group, 1).ToArray().Average() / Sweeps,
                0.009998,
                6e-4
            );
    }

    private static void Walks(IBackend backend, ParallelOptions parallel)
    {
        // The mean cosine over the wedge, times the mean radius: 1 on the unit circle, √(π/2) for a
        // normal.
        double cosine = (1 + Math.Sqrt(3)) / Math.PI;
        foreach (bool sphere in new[] { true, false })
        {
            ChainGroup[] walks = Wedge.WalkGroups(
                Wedge.Contrast,
                1,
                0,
                PathChains,
                41,
                sphere,
                s_key
            );
            backend.Run<PathWalkKernel>(walks, parallel);
            Expect(
                "a walk's mean in a wedge",
                Mean(walks, PathLayout.Statistic),
                cosine * (sphere ? 1 : Math.Sqrt(Math.PI / 2)),
                sphere ? 0.03 : 0.12
            );
        }
    }

    private static void AddedNoise(IBackend backend, ParallelOptions parallel)
    {
        // With noise 2 (e, z) the wedge is entered at a shift of 2 max(√3 z, -z/√3) - 1 - 2e, whose
        // mean is 2 (√3 + 1/√3)/√(2π) - 1.
        ChainGroup[] draws = Wedge.NoiseGroups(Wedge.Contrast, 2, PathChains, s_key);
        backend.Run<AddedNoiseKernel>(draws, parallel);
        Expect(
            "the mean limit under added noise",
            Mean(draws, PathLayout.Back),
            (8 / Math.Sqrt(6 * Math.PI)) - 1,
            0.55
        );
    }

    private static void Rival(IBackend backend, ParallelOptions parallel)
    {
        // The statistic of the first two points is (1 + shift) √3/2, which must stay within ±2.
        ChainGroup rival = RivalIntervalKernel.Group(
            RivalIntervalKernel.Constants(Wedge.Contrast, Wedge.Contrast, [(2, 0)]),
            3,
            0,
            1,
            2
        );
        backend.Run<RivalIntervalKernel>([rival], parallel);
        Expect(
            "an interval's limit",
            rival.Slot(PathLayout.Forth)[0],
            (4 / Math.Sqrt(3)) - 1,
            1e-3
        );
    }

    /// <summary>
    /// Two sites of 2 + 2 samples, each with an effect of 3 and residuals of ±1. Their sum is 6
    /// with a variance of 8. Relabelled along the residuals, they have an effect of 2 and fail a
    /// threshold of 2.5.
    /// </summary>
    private static void Relabellings(IBackend backend, ParallelOptions parallel)
    {
        double[] halves = [0.5, 0.5, 0.5, 0.5];
        Labelling[] labellings =
        [
            new([-0.5, -0.5, 0.5, 0.5], halves, halves),
            new([-0.5, 0.5, -0.5, 0.5], halves, halves),
        ];
        var problem = new RelabelProblem(labellings, [1, 1, 1, 1], [4], HalfWidth: 0)
        {
            Cuts = [2, 3],
        };
        var batch = new RelabelBatch(problem, tracks: 1, sites: 2);
        RelabelTrack track = batch.Tracks[0];
        ReadOnlySpan<float> values = [-2.5f, -0.5f, 0.5f, 2.5f];
        for (int site = 0; site < 2; site++)
            values.CopyTo(
                track.SetRow(
                    site,
                    RelabelLayout.Row.Plain,
                    joined: site > 0,
                    threshold: 2.5,
                    prior: 0
                )
            );
        track.SetSites(0, 2);
        backend.Run<RelabelKernel>(track.Groups, parallel);

        LabellingTally[] tallies = [new(cuts: 2, lengths: 0), new(cuts: 2, lengths: 0)];
        batch.AddTo(tallies);
        Expect("a region's score", tallies[0].TopScore, 6 / Math.Sqrt(8), 1e-4);
        Expect("the cuts that it passes", tallies[0].Counts.Sum(), 1, 0);
        Expect("the area of no region", tallies[1].TopArea, 0, 0);
    }

    /// <summary>
    /// Two neighbours with the values 1, 2, 2 and 4, of length 5. Their mean is 2.25 with a variance of
    /// 4.75 / 3. With the last subject's sign flipped, they fail a threshold of 3.
    /// </summary>
    private static void Voxels(IBackend backend, ParallelOptions parallel)
    {
        double[] values = [1, 2, 2, 4];
        var batch = new VoxelBatch(
            values.Length,
            voxels: 2,
            ChainGroup.Size * VoxelBatch.RefitFloats(values.Length, forms: 1),
            threshold: 3,
            df: 3
        );
        batch.SetRefits(
            [new([0.5, 0.5, 0.5, 0.5], []), new([0.5, 0.5, 0.5, -0.5], [])],
            describes: false
        );
        Span<float> block = batch.BlockOf(0);
        block[VoxelLayout.Block.Joined + 1] = 1;
        for (int i = 0; i < values.Length; i++)
            block
                .Slice(VoxelLayout.Block.Values + (i * VoxelLayout.Width), 2)
                .Fill((float)values[i] / 5);
        ChainGroup group = batch.Group(new VoxelTask(First: 0, Voxels: 2, Group: 0, Capacity: 1));
        backend.Run<VoxelKernel>([group], parallel);

        Expect("the runs of voxels that pass", group.Slot(VoxelLayout.State.Runs)[0], 1, 0);
        Expect("the runs once a sign is flipped", group.Slot(VoxelLayout.State.Runs)[1], 0, 0);
        VoxelRun run = VoxelBatch.Runs(group, 0, new int[ChainGroup.Size + 1])[0];
        Expect("a run's mass", run.Mass, 2 * ((4.5 / Math.Sqrt(4.75 / 3)) - 3), 1e-4);
    }

    private static double Mean(ChainGroup[] groups, int slot) =>
        groups.Average(group => group.Slot(slot).ToArray().Average());

    private static void Expect(string what, double actual, double expected, double tolerance)
    {
        if (!(Math.Abs(actual - expected) <= tolerance))
            throw new DeviceUnavailableException(
                FormattableString.Invariant(
                    $"the known-answer test gave {actual:G6} for {what}, which is {expected:G6}"
                )
            );
    }
}
