using GpuSelective.Kernels.Devices;
using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Relabelling;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Kernels.Voxels;

namespace GpuSelective.Kernels.Tests.Devices;

/// <summary>One suite for every back end that can run without a GPU.</summary>
[TestFixtureSource(typeof(Backends), nameof(Backends.Names))]
internal sealed class BackendTests(string name)
{
    private static readonly StreamKey s_key = StreamKey.From(-5, 9);

    [Test]
    public void PassesTheKnownAnswerTest()
    {
        // Opening a back end may skip the test, which DoesNotThrow would take for a failure.
        IBackend backend = Backends.Get(name);
        Assert.DoesNotThrow(() => KnownAnswerTest.Run(backend));
    }

    [Test]
    public void SliceProbabilitiesMatchTheCpu()
    {
        var problem = new SliceProblem(
            [-12, 0.5, 1],
            [0.4, 1, -0.3],
            [0.2, 0.5, 0],
            [1, -0.6, 1.2, 0.3, -0.4, 1.1]
        );
        AssertMatchesCpu<SliceProbabilityKernel>(() =>
            problem.Groups([.. Enumerable.Range(1, 64).Select(i => 0.002 * i * i)], 13, 2, 4, s_key)
        );
    }

    [TestCase(0)]
    [TestCase(3)]
    public void PolytopeChainsMatchTheCpu(int randomSteps)
    {
        double[][] precision =

            [
                [2, -1],
                [-1, 1],
            ],
            lines =

            [
                [1, 1],
                [0, 1],
            ];
        var problem = new PolytopeProblem(
            [-20, 1],
            precision,
            [
                [1, 1],
            ],
            [-0.1, -2, -1],
            [1, 30, double.PositiveInfinity],
            lines,
            randomSteps
        )
        {
            Key = s_key,
        };
        AssertMatchesCpu<PolytopeKernel>(() =>
            [problem.Group(0, 32, 3, 5), problem.Group(32, 32, 3, 5, spacing: 3)]
        );
    }

    [Test]
    public void PathWalksMatchTheCpu([Values] bool sphere, [Values] bool fused) =>
        AssertMatchesCpu<PathWalkKernel>(() =>
            Path(fused).WalkGroups(Series(), 6, 1, 64, 9, sphere, s_key)
        );

    [Test]
    public void AWalkIsTheSameInManyLaunches()
    {
        ChainGroup[] Walks(double cost) =>
            [
                .. ((int[])[9, 4])
                    .Select(steps =>
                        Path(fused: false).WalkGroups(Series(), 6, 1, 32, steps, false, s_key)[0]
                    )
                    .Select(group => new ChainGroup
                    {
                        Settings = group.Settings,
                        Constants = group.Constants,
                        State = group.State,
                        ScratchSlots = group.ScratchSlots,
                        Steps = group.Steps,
                        Key = group.Key,
                        Cost = cost,
                    }),
            ];

        // Told that a step costs this much, a card takes one a launch, and a processor five.
        Assert.That(
            Walks(LaunchLimits.MostChainCost)
                .Run<PathWalkKernel>(Backends.Get(name))
                .Select(group => group.State),
            Is.EqualTo(Walks(cost: 1).Run<PathWalkKernel>().Select(group => group.State))
        );
    }

    [Test]
    public void BoxesMatchTheCpu()
    {
        var problem = new BoxProblem([
            new(Lower: 0, double.PositiveInfinity, Intercept: -12, [], Deviation: 1),
            new(Lower: -0.001, Upper: 0.001, Intercept: 0.5, [0.7], Deviation: 0.8),
            new(Lower: -1, Upper: 2, Intercept: 0, [-3, 2], Deviation: 0.5)
            {
                Guide = (1, 0.2, -0.1),
            },
            new(double.NegativeInfinity, Upper: 0.3, Intercept: 0, [1, 2, 0.9], Deviation: 0.5),
        ]);
        AssertMatchesCpu<BoxKernel>(() =>
            problem.Groups(points: 7, count: 2, firstChain: 32, s_key)
        );
    }

    [Test]
    public void AddedNoiseMatchesTheCpu([Values] bool fused) =>
        AssertMatchesCpu<AddedNoiseKernel>(() => Path(fused).NoiseGroups(Series(), 0.3, 64, s_key));

    [Test]
    public void RivalIntervalsMatchTheCpu()
    {
        float[] constants = RivalIntervalKernel.Constants(
            Series(),
            Path(false).Contrast,
            [(7, 1), (3, 0)]
        );
        AssertMatchesCpu<RivalIntervalKernel>(() =>
            [
                RivalIntervalKernel.Group(constants, 40, 0, 32, 5),
                RivalIntervalKernel.Group(constants, 40, 1, 32, 8),
            ]
        );
    }

    [Test]
    public void RelabellingsMatchTheCpu([Values(0, 2)] int halfWidth) =>
        AssertMatchesCpu<RelabelKernel>(() =>
        {
            const int Samples = 6;
            const int Sites = 50;
            static double[] Wave(int key, double middle) =>
                [
                    .. Enumerable
                        .Range(1, Samples)
                        .Select(i => middle + (0.5 * Math.Sin(i * i * (key + 1.5)))),
                ];

            Labelling[] labellings =
            [
                .. Enumerable
                    .Range(0, 64)
                    .Select(l => new Labelling(Wave(l, 0), Wave(l + 1, 0.6), Wave(l + 2, 0.6))),
            ];
            var problem = new RelabelProblem(labellings, Wave(0, 1), [2, Samples], halfWidth)
            {
                Cuts = [0.2, 0.5, 1],
                Lengths = [1, 3],
                Score = new ScoreRule(0.3, 0.5, 0.05),
                MostColumns = 1,
                WeighsSites = true,
            };
            RelabelTrack track = new RelabelBatch(problem, tracks: 1, Sites).Tracks[0];
            for (int site = 0; site < Sites; site++)
            {
                int kind = (site % 3) + RelabelLayout.Row.Plain;
                Span<float> row = track.SetRow(
                    site,
                    kind,
                    joined: site % 17 > 0,
                    threshold: 0.2,
                    prior: 0.1
                );
                for (int i = 0; i < row.Length; i++)
                    row[i] = i < Samples ? MathF.Sin(i * (site + 7)) : 0.2f;
            }

            track.SetSites(0, Sites);
            return [.. track.Groups];
        });

    /// <summary>Some lanes find more runs than they have room for.</summary>
    [Test]
    public void VoxelRunsMatchTheCpu([Values] bool resampled) =>
        AssertMatchesCpu<VoxelKernel>(() =>
        {
            const int Subjects = 5;
            const int Voxels = 48;
            static double[] Wave(int key, double middle) =>
                [
                    .. Enumerable
                        .Range(1, Subjects)
                        .Select(i => middle + (0.6 * Math.Sin(i * i * (key + 1.5)))),
                ];

            var batch = new VoxelBatch(
                Subjects,
                Voxels,
                64 * VoxelBatch.RefitFloats(Subjects, forms: 3),
                threshold: 1,
                df: 4
            );
            batch.SetRefits(
                [
                    .. Enumerable
                        .Range(0, 64)
                        .Select(l =>
                            resampled
                                ? new Refit(
                                    Wave(l, 0),
                                    [Wave(l + 1, 0)],
                                    Wave(l + 2, 1.5),
                                    Scale: 0.9
                                )
                                : new Refit(Wave(l, 0), [])
                        ),
                ],
                describes: resampled
            );
            for (int first = 0; first < Voxels; first += VoxelLayout.Width)
            {
                Span<float> block = batch.BlockOf(first);
                for (int i = 0; i < block.Length; i++)
                    block[i] =
                        i < VoxelLayout.Width
                            ? Math.Min(1, (first + i) % 11)
                            : 0.6f * MathF.Sin((0.4f * i) + (i / 8 * first));
            }

            return
            [
                batch.Group(new VoxelTask(0, Voxels, Group: 0, Capacity: 3)),
                batch.Group(new VoxelTask(8, 40, Group: 1, Capacity: 20)),
            ];
        });

    /// <summary>Forty points that rise after the twentieth.</summary>
    private static double[] Series() =>
        [
            .. Enumerable
                .Range(0, 41)
                .Select(i => Math.Abs(i - 20) - 20 + (i % 20 == 0 ? 0 : 0.3 * Math.Sin(i * i))),
        ];

    private static PathProblem Path(bool fused) =>
        new(
            [.. Enumerable.Range(0, 41).Select(i => (Math.Abs(i - 20) - 20) / Math.Sqrt(40))],
            [new(0, 40, 0, 20, fused ? 1 : Math.Sqrt(0.1), 0, 0, double.PositiveInfinity)],
            [new(0, 40, 0, 0, 0, 20)],
            [20, 40],
            fused
        );

    /// <summary>
    /// Bit for bit: no back end tested here fuses or reorders arithmetic of its own accord.
    /// </summary>
    private void AssertMatchesCpu<TKernel>(Func<ChainGroup[]> build)
        where TKernel : struct, IChainKernel
    {
        float[] expected = [.. build().Run<TKernel>(threads: 1).SelectMany(group => group.State)];
        float[] actual =
        [
            .. build().Run<TKernel>(Backends.Get(name)).SelectMany(group => group.State),
        ];
        Assert.That(expected.All(float.IsFinite));
        Assert.That(expected.Distinct().Count(), Is.GreaterThan(20));
        Assert.That(actual, Is.EqualTo(expected));
    }
}
