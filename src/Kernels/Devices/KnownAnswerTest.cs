using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Kernels.Devices;

/// <summary>
/// Runs each kernel on a problem with a closed-form answer. Statistical tolerances are six standard errors or more, so a
/// device that merely rounds differently passes.
/// </summary>
internal static class KnownAnswerTest
{
    private static readonly StreamKey s_key = StreamKey.From(1, 0);

    public static void Run(IBackend backend)
    {
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 1 };
        Orthant(backend, parallel);
        foreach (int randomSteps in new[] { 0, 4 })
            HalfPlanes(backend, parallel, randomSteps);
    }

    /// <summary>Two standard normals of correlation ½ are both positive with probability ⅓.</summary>
    private static void Orthant(IBackend backend, ParallelOptions parallel)
    {
        var problem = new SliceProblem([0, 0], [0, 0], [0, 0], [1, -1 / Math.Sqrt(3), 2 / Math.Sqrt(3)]);
        ChainGroup[] groups = problem.Groups([.. Enumerable.Repeat(1.0, ChainGroup.Size)], 127, 1, 4, s_key);
        backend.Run<SliceProbabilityKernel>(groups, parallel);
        foreach (float logProbability in SliceProblem.LogProbabilities(groups[0], 0))
            Expect("an orthant's probability", Math.Exp(logProbability), 1.0 / 3, 2e-3);
    }

    /// <summary>A half normal has mean √(2/π); a normal 100 deviations out exceeds its bound by 0.009998 on average.</summary>
    private static void HalfPlanes(IBackend backend, ParallelOptions parallel, int randomSteps)
    {
        const int Sweeps = 400;
        double far = randomSteps == 0 ? -100 : 0, infinity = double.PositiveInfinity;
        double[][] identity = [[1, 0], [0, 1]];
        var problem = new PolytopeProblem([0, far], identity, [[1, 0]], [-infinity, 0, 0], [infinity, infinity, infinity], identity)
        {
            RandomSteps = randomSteps,
            Moments = true,
            Key = s_key,
        };
        ChainGroup group = problem.Group(0, ChainGroup.Size, 20, Sweeps);
        backend.Run<PolytopeKernel>([group], parallel);
        Expect("a half normal's mean", problem.Sums(group, 0).ToArray().Average() / Sweeps, Math.Sqrt(2 / Math.PI), 0.05);
        if (randomSteps == 0)
            Expect("a far tail's mean", problem.Sums(group, 1).ToArray().Average() / Sweeps, 0.009998, 6e-4);
    }

    private static void Expect(string what, double actual, double expected, double tolerance)
    {
        if (!(Math.Abs(actual - expected) <= tolerance))
            throw new DeviceUnavailableException(FormattableString.Invariant($"the known-answer test gave {actual:G6} for {what}, which is {expected:G6}"));
    }
}
