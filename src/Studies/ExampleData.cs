using GpuSelective.Stats.Numerics;
using GpuSelective.Stats.Regions;

namespace GpuSelective.Studies;

/// <summary>The tables that gpusel simulate writes, each from one seed.</summary>
internal static class ExampleData
{
    /// <summary>Names their stream of random numbers among the host's.</summary>
    private const int Purpose = 3;

    private const double ProfileDeviation = 0.12;

    public static (Site Site, double Effect, double[] Betas)[] Methylation(
        int sites,
        int controls,
        int cases,
        long seed
    ) => [.. Simulation.Methylation(sites, controls, cases, Random(seed))];

    /// <summary>Each sample's true log ratios, and those with noise.</summary>
    public static (double[][] Means, double[][] Values) Profiles(
        int points,
        int chromosomes,
        int samples,
        long seed
    )
    {
        HostRandom random = Random(seed);
        double[][] means =
        [
            .. Enumerable
                .Range(0, samples)
                .Select(_ => Simulation.CopyNumber(points, chromosomes, random)),
        ];
        double Noisy(double mean) => Math.Round(mean + (ProfileDeviation * random.Gaussian()), 4);
        return (means, Array.ConvertAll(means, sample => Array.ConvertAll(sample, Noisy)));
    }

    public static (double Effect, double Estimate, double Error)[] Effects(int count, long seed) =>
        [.. Simulation.Effects(count, Random(seed))];

    /// <summary>A true map, with blobs that peak at 6 to 10 standard errors of the mean of so many subjects.</summary>
    public static float[] Activation(GeneratedBrain brain, int subjects, long seed) =>
        brain.Blobs(6 / Math.Sqrt(subjects), 10 / Math.Sqrt(subjects), Random(seed));

    private static HostRandom Random(long seed) => new(seed, 0, Purpose);
}
