using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Sampling;
using MathNet.Numerics;
using static GpuSelective.Stats.Tests.Sampling.Problems;

namespace GpuSelective.Stats.Tests.Sampling;

internal sealed class MixingTests
{
    [Test]
    public void OrderedCoordinatesMixByDefaultAndHaveTheOrderStatisticsMeans()
    {
        const int D = 100;
        var options = new SamplingOptions { Draws = 3200 };
        Assert.That(
            Run(Ordered(D), options with { MinEffectiveSize = 0 }).Warning,
            Does.Contain("R-hat")
        );

        Draws draws = Run(Ordered(D), options);
        Assert.That(draws.Warning, Is.Null);
        foreach (int rank in (int[])[1, 20, 50, 100])
        {
            double Moment(double x) =>
                x
                * rank
                * SpecialFunctions.Binomial(D, rank)
                * Math.Pow(Normal.Tail(-x), rank - 1)
                * Math.Pow(Normal.Tail(x), D - rank)
                * Normal.Density(x);
            CoordinateSummary found = draws.Summary[rank - 1];
            double error = found.StandardDeviation / Math.Sqrt(found.EffectiveSize!.Value);
            Assert.That(
                found.Mean,
                Is.EqualTo(Enumerable.Range(-800, 1600).Sum(i => Moment(i / 100.0)) / 100)
                    .Within(4 * error)
            );
        }
    }

    [Test]
    public void ChainsRunOnToTheSizeAskedFor([Values] SamplingMethod method)
    {
        Draws draws = Run(
            Ordered(12),
            new SamplingOptions
            {
                Method = method,
                Draws = 100,
                MinEffectiveSize = 2000,
                BurnIn = 0,
            }
        );
        Assert.That((draws.Count, draws.Warning), Is.EqualTo((4000, (string?)null)));
        Assert.That(draws.Summary.Min(summary => summary.EffectiveSize), Is.AtLeast(2000));
    }

    [Test]
    public void ChainsThatCannotAffordToMixEndWithAWarning() =>
        Assert.That(
            Run(
                Ordered(40),
                new SamplingOptions
                {
                    Method = SamplingMethod.HitAndRun,
                    Draws = 1000,
                    MostMixingCost = 3e9,
                }
            ).Warning,
            Does.Contain("sweeps apart")
        );

    /// <summary>Launches of one sweep, which can keep no draw, and of many.</summary>
    [Test]
    public void SpacedDrawsAreEveryFewOfTheUnspaced([Values(3, 700)] int spacing)
    {
        var problem = new PreparedProblem(Ordered(60), new SamplingOptions(), 1, 0, default);
        List<float> First(int kept, int apart)
        {
            List<float> values = [];
            ChainRunner.Run(
                [new ChainPlan(problem.Kernel, 0, 1, Skipped: 5, kept) { Spacing = apart }],
                new Execution(),
                (_, group, _, count) =>
                    values.AddRange(
                        Enumerable
                            .Range(0, count)
                            .Select(draw => problem.Kernel.Draws(group, draw, 0)[0])
                    )
            );
            return values;
        }

        Assert.That(
            First(4, spacing),
            Is.EqualTo(First(4 * spacing, 1).Chunk(spacing).Select(chunk => chunk[^1]))
        );
    }

    [Test]
    public void AChainIsTheSameAmongManyAsAmongFew()
    {
        double[] Chain(int chains, int wanted)
        {
            Draws draws = Run(
                Ordered(3),
                new SamplingOptions { Draws = (7 * chains) + 21, Chains = chains }
            );
            return
            [
                .. Enumerable
                    .Range(0, draws.Count)
                    .Where(draw => draws.Chain(draw) == wanted)
                    .Select(draw => draws[draw, 1]),
            ];
        }

        foreach (int chain in (int[])[0, 20, 31])
            Assert.That(Chain(70, chain), Is.EqualTo(Chain(32, chain)));
    }

    [TestCase(100, 5, 100)]
    [TestCase(100_000, 32, 100)]
    [TestCase(1_000_000, 256, 390)]
    [TestCase(10_000_000, 4096, 244)]
    public void ChainsAndTheirBurnInGrowWithTheDraws(int draws, int chains, int burnIn)
    {
        var options = new SamplingOptions { Draws = draws };
        Assert.That((options.ChainCount, options.BurnIn), Is.EqualTo((chains, burnIn)));
        Assert.That((options with { Chains = 32 }).BurnIn, Is.EqualTo(100));
    }

    /// <summary>
    /// An autoregression with coefficient ρ has (1 - ρ) / (1 + ρ) effective draws for each draw.
    /// </summary>
    [Test]
    public void DiagnosticsMatchAnAutoregressionAndNoticeStuckChains()
    {
        const int Chains = 8,
            Length = 20_000;
        var random = new HostRandom(1, 0);
        var values = new double[Chains * Length];
        for (int i = Chains; i < values.Length; i++)
            values[i] = (0.8 * values[i - Chains]) + random.Gaussian();
        var sums = new Convergence(values, Chains);
        Assert.That(sums.RHat, Is.EqualTo(1).Within(0.005));
        Assert.That(sums.EffectiveSize, Is.EqualTo(values.Length / 9.0).Within(10).Percent);
        Assert.That(
            new Convergence([.. values.Select((value, i) => value + (i % Chains))], Chains).RHat,
            Is.GreaterThan(1.5)
        );
        Assert.That(
            TruncatedNormalSampler
                .Run(
                    [
                        new(
                            [0],
                            [
                                [1],
                            ]
                        ),
                    ],
                    new() { Draws = 40 }
                )[0]
                .Warning,
            Does.Contain("effective sample size")
        );
    }

    private static Draws Run(TruncatedNormalProblem problem, SamplingOptions options) =>
        TruncatedNormalSampler.Run([problem], options)[0];
}
