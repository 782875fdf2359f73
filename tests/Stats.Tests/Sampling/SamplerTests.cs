using CsCheck;
using GpuSelective.Kernels;
using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Sampling;
using GpuSelective.Studies;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace GpuSelective.Stats.Tests.Sampling;

internal sealed class SamplerTests
{
    private const double None = double.PositiveInfinity;

    /// <summary>
    /// With only x₁ bounded, x₁ is a truncated normal and x₂ its regression plus noise.
    /// </summary>
    [Test]
    public void MomentsAreExactInAFarTail(
        [Values] SamplingMethod method,
        [Values(0, 0.99)] double rho,
        [Values(0, 30, 100)] double bound
    )
    {
        Draws draws = Run(
            new(
                [5, 0],
                [
                    [4, 2 * rho],
                    [2 * rho, 1],
                ]
            )
            {
                Lower = [5 + (2 * bound), -None],
            },
            method
        );
        double mean = Math.Exp((-bound * bound / 2) - Normal.LogRootTwoPi - Normal.LogTail(bound)),
            variance = 1 - (mean * (mean - bound));
        AssertMoments(draws.Summary[0], 5 + (2 * mean), 2 * Math.Sqrt(variance));
        AssertMoments(
            draws.Summary[1],
            rho * mean,
            Math.Sqrt((rho * rho * variance) + 1 - (rho * rho))
        );
        Assert.That(draws.Warning, Is.Null);
    }

    [Test]
    public void ACorrelatedBoxThirtyDeviationsOutMatchesQuadrature([Values] SamplingMethod method)
    {
        Draws draws = Run(
            new(
                [0, 0],
                [
                    [1, 0.99],
                    [0.99, 1],
                ]
            )
            {
                Lower = [30, 30],
                Upper = [31, 30.5],
            },
            method
        );
        double Integral(Func<double, double> f) =>
            MathNet.Numerics.Integration.GaussLegendreRule.Integrate(
                (x, y) =>
                    f(x)
                    * Math.Exp(452 - (((x * x) - (1.98 * x * y) + (y * y)) / (2 * (1 - 0.9801)))),
                30,
                31,
                30,
                30.5,
                100
            );
        double mean = Integral(x => x) / Integral(_ => 1);
        AssertMoments(
            draws.Summary[0],
            mean,
            Math.Sqrt(Integral(x => (x - mean) * (x - mean)) / Integral(_ => 1))
        );
    }

    [Test]
    [Category("Slow")]
    public void APolytopeMatchesRejectionSampling([Values] SamplingMethod method)
    {
        var problem = new TruncatedNormalProblem(
            [0, 1, -1],
            [
                [1, 0.99, 0.2],
                [0.99, 1, 0.2],
                [0.2, 0.2, 2],
            ]
        )
        {
            Lower = [-0.5, -None, -2],
            Upper = [None, 2.5, 1],
            A =
            [
                [1, -1, 1],
                [0, 1, -2],
            ],
            B = [-2, 1],
        };
        double[][] factor = Matrix<double>
            .Build.DenseOfRowArrays(problem.Covariance)
            .Cholesky()
            .Factor.ToRowArrays();
        var random = new HostRandom(1, 0);
        double[][] kept =
        [
            .. Enumerable
                .Range(0, 1_500_000)
                .Select(_ => Simulation.Normals(3, random))
                .Select(e => problem.Mean.Select((m, i) => m + Vectors.Dot(factor[i], e)).ToArray())
                .Where(x => Inside(problem, x)),
        ];
        Draws draws = Run(problem, method);
        for (int i = 0; i < 3; i++)
            AssertMoments(
                draws.Summary[i],
                kept.Select(x => x[i]).Mean(),
                kept.Select(x => x[i]).StandardDeviation(),
                kept.Length
            );
    }

    /// <summary>
    /// Each polytope is built around a point, up to a thousand deviations from the mean and as thin
    /// as a thousandth.
    /// </summary>
    [Test]
    public void AStartIsFoundAndEveryDrawIsInside() =>
        Gen.Select(
                Gen.Int[1, 12],
                Gen.Int[0, 30],
                Gen.Double[-1, 3],
                Gen.Double[-3, 1],
                Gen.UInt,
                Gen.Enum<SamplingMethod>()
            )
            .Holds(400, input =>
            {
                var (d, rows, far, thin, key, method) = input;
                var random = new HostRandom(1, key);
                double[] point =
                [
                    .. Simulation.Normals(d, random).Select(x => x * Math.Pow(10, far)),
                ];
                double[][] factors = [.. point.Select(_ => Simulation.Normals(d + 3, random))],
                    a = [.. Enumerable.Range(0, rows).Select(_ => Simulation.Normals(d, random))];
                double Room() => Math.Pow(10, thin) * (0.1 + random.Uniform());
                var problem = new TruncatedNormalProblem(
                    new double[d],
                    [.. factors.Select(x => factors.Select(y => Vectors.Dot(x, y)).ToArray())]
                )
                {
                    Lower = [.. point.Select(x => random.Index(2) == 0 ? x - Room() : -None)],
                    Upper = [.. point.Select(x => random.Index(2) == 0 ? x + Room() : None)],
                    A = a,
                    B = [.. a.Select(row => Vectors.Dot(row, point) - Room())],
                };
                Draws draws = TruncatedNormalSampler.Run(
                    [problem],
                    new()
                    {
                        Draws = 200,
                        BurnIn = 10,
                        Method = method,
                    }
                )[0];
                return Enumerable
                    .Range(0, 200)
                    .All(draw =>
                        Inside(problem, [.. Enumerable.Range(0, d).Select(i => draws[draw, i])])
                    );
            });

    [Test]
    public void AThousandDimensionsWork()
    {
        const int D = 1000;
        double[][] covariance =
        [
            .. Enumerable
                .Range(0, D)
                .Select(i =>
                    Enumerable
                        .Range(0, D)
                        .Select(j =>
                            i == j ? 1
                            : i / 2 == j / 2 ? 0.5
                            : 0
                        )
                        .ToArray()
                ),
        ];
        Draws draws = TruncatedNormalSampler.Run(
            [new(new double[D], covariance) { Lower = new double[D] }],
            new() { Draws = 640, BurnIn = 20 }
        )[0];
        double[] pairs = [.. draws.Summary.Chunk(2).Select(pair => pair.Average(s => s.Mean))];

        // In a positive quadrant of correlation ρ the mean is (1 + ρ) φ(0) / (2 P), with P = ⅓ here.
        Assert.That(
            pairs.Mean(),
            Is.EqualTo(1.5 * Normal.Density(0) * 1.5)
                .Within(4.5 * pairs.StandardDeviation() / Math.Sqrt(pairs.Length))
        );
    }

    [Test]
    public void ImpossibleProblemsSayWhy()
    {
        static void Refused(TruncatedNormalProblem problem, string cause) =>
            Assert.That(
                () => TruncatedNormalSampler.Run([problem]),
                Throws
                    .TypeOf<InvalidInputException>()
                    .With.Message.StartsWith("problem 1: ")
                    .And.Message.Contains(cause)
            );
        var plain = new TruncatedNormalProblem(
            [0, 0],
            [
                [1, 0],
                [0, 1],
            ]
        );
        Refused(plain with { Lower = [1, 0], Upper = [0, 1] }, "empty");
        Refused(
            plain with
            {
                Lower = [0, 0],
                A =
                [
                    [-1, -1],
                ],
                B = [0.001],
            },
            "empty"
        );
        Refused(
            plain with
            {
                A =
                [
                    [1, 1],
                    [-1, -1],
                ],
                B = [1, -1],
            },
            "empty"
        );
        Refused(
            plain with
            {
                Covariance =
                [
                    [1, 2],
                    [2, 1],
                ],
            },
            "not positive definite"
        );
        Refused(
            plain with
            {
                Covariance =
                [
                    [1, 0.5],
                    [0, 1],
                ],
            },
            "not symmetric"
        );
        Refused(plain with { Lower = [0] }, "2 entries");
    }

    [Test]
    public void DrawsDependOnNeitherTheBatchNorTheBackEnd()
    {
        var problem = new TruncatedNormalProblem(
            [0, 0],
            [
                [1, 0.9],
                [0.9, 1],
            ]
        )
        {
            Lower = [1, -None],
        };
        var options = new SamplingOptions
        {
            Draws = 403,
            Chains = 37,
            BurnIn = 5,
        };
        static double[] All(Draws draws) =>
            [.. Enumerable.Range(0, draws.Count).Select(draw => draws[draw, 1])];
        using ComputeDevice emulator = ComputeDevice.Open(DeviceKind.IlgpuCpu);
        Draws alone = TruncatedNormalSampler.Run([problem], options, new() { Threads = 1 })[0];
        Assert.That(
            All(
                TruncatedNormalSampler.Run(
                    [
                        problem,
                        new(
                            [0],
                            [
                                [1],
                            ]
                        ),
                    ],
                    options,
                    new() { Device = emulator }
                )[0]
            ),
            Is.EqualTo(All(alone)).And.Unique
        );
        Assert.That(
            Enumerable.Range(0, 403).CountBy(alone.Chain).Select(pair => pair.Value),
            Is.EqualTo(Enumerable.Range(0, 37).Select(chain => chain < 33 ? 11 : 10))
        );
    }

    private static Draws Run(TruncatedNormalProblem problem, SamplingMethod method) =>
        TruncatedNormalSampler.Run([problem], new() { Draws = 200_000, Method = method })[0];

    private static bool Inside(TruncatedNormalProblem p, double[] x) =>
        x.Select((value, i) => value >= p.Lower![i] && value <= p.Upper![i]).All(ok => ok)
        && p.A!.Zip(p.B!).All(row => Vectors.Dot(row.First, x) >= row.Second);

    /// <summary>
    /// The deviation's standard error is taken as an exponential law's, which is the largest here.
    /// </summary>
    private static void AssertMoments(
        CoordinateSummary found,
        double mean,
        double deviation,
        double referenceSize = None
    )
    {
        double error =
            deviation * Math.Sqrt((1 / found.EffectiveSize!.Value) + (1 / referenceSize));
        Assert.That(found.EffectiveSize, Is.GreaterThan(10_000));
        Assert.That(found.Mean, Is.EqualTo(mean).Within(4.5 * error));
        Assert.That(
            found.StandardDeviation,
            Is.EqualTo(deviation).Within(4.5 * Math.Sqrt(2) * error)
        );
    }
}
