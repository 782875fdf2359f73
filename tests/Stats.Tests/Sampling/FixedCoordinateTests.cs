using GpuSelective.Stats.Sampling;

namespace GpuSelective.Stats.Tests.Sampling;

internal sealed class FixedCoordinateTests
{
    private const double Free = double.PositiveInfinity;

    /// <summary>
    /// Given x1 = 3 and x3 = 0, x2 has mean 2 + 1/2 × 2 + 1/4 × 1 and variance 2 - 1/2 - 1/4.
    /// </summary>
    [Test]
    public void TheOthersFollowTheirConditionalLaw([Values] SamplingMethod method)
    {
        const double Mean = 3.25;
        const int Count = 40_000;
        double deviation = Math.Sqrt(1.25);

        // The row x1 + x2 ≥ 6.25 then cuts x2 at its mean.
        var problem = new TruncatedNormalProblem(
            [1, 2, -1],
            [
                [2, 1, 0],
                [1, 2, 1],
                [0, 1, 4],
            ]
        )
        {
            Lower = [3, -Free, 0],
            Upper = [3, Free, 0],
            A =
            [
                [1, 1, 0],
                [1, 0, 1],
            ],
            B = [6.25, 3],
        };
        Draws draws = TruncatedNormalSampler.Run(
            [problem],
            new() { Draws = Count, Method = method }
        )[0];
        Assert.That(
            draws.Summary[1].Mean,
            Is.EqualTo(Mean + (deviation * Math.Sqrt(2 / Math.PI)))
                .Within(4.5 * deviation / Math.Sqrt(Count))
        );
        Assert.That(
            Enumerable
                .Range(0, Count)
                .All(i => draws[i, 0] == 3 && draws[i, 1] >= Mean && draws[i, 2] == 0)
        );
        Assert.That(
            (draws.Summary[0], draws.Warning),
            Is.EqualTo((new CoordinateSummary(3, 0, null, null), (string?)null))
        );
    }

    [Test]
    public void TheDiagnosticsCanBeCancelled()
    {
        double[] draws = [.. Enumerable.Range(0, 100).Select(i => (double)i)];
        Assert.That(
            () => new Convergence(draws, 1, cancellation: new CancellationToken(canceled: true)),
            Throws.InstanceOf<OperationCanceledException>()
        );
    }
}
