using GpuSelective.Kernels.Samplers;

namespace GpuSelective.Stats.Conditional;

/// <summary>Estimates chances of selection with the sequential kernel, a knot in each lane.</summary>
internal sealed class SequentialWeightEstimator : IWeightEstimator
{
    /// <summary>The fewest independent lattices whose spread gives a usable standard error.</summary>
    private const int Replicates = 4;

    /// <summary>Expectation propagation settles within this many rounds at any length.</summary>
    private const int MostFirstRounds = 8;

    private const int RoundsForEachEffort = 4;

    /// <summary>A lattice's points at each effort, which must be prime.</summary>
    private static readonly int[] s_points = [7, 31, 127, 1021];

    public string Sentence =>
        "The chance of selection was computed by sequential importance sampling.";

    /// <summary>
    /// On a processor, few enough to stay in a core's cache. On a card, enough that the few which
    /// need a second effort still fill it.
    /// </summary>
    public int RegionsInBatch(bool wide) => wide ? 8192 : 64;

    public Execution Route(IReadOnlyList<int> lengths, Execution execution) =>
        execution.Route<SliceProbabilityKernel>(
            WeightRequest.FirstKnots
                * lengths.Sum(sites =>
                    SliceProblem.Cost(sites + 1, s_points[0] * Replicates, MostFirstRounds)
                ),
            (double)WeightRequest.FirstKnots * lengths.Count
        );

    [MethodImpl(AggressiveOptimization)]
    public WeightEstimate[] Estimate(IReadOnlyList<WeightRequest> requests, Execution execution)
    {
        var parts = new ChainGroup[requests.Count][];
        List<ChainGroup> launch = [];
        for (int r = 0; r < parts.Length; r++)
        {
            parts[r] = Groups(requests[r]);
            launch.AddRange(parts[r]);
        }

        execution.Launch<SliceProbabilityKernel>(launch);
        return Array.ConvertAll(parts, Gather);
    }

    private static ChainGroup[] Groups(WeightRequest request)
    {
        (SliceProblem slice, double[] knots, int effort, var key) = request;

        // With one variable the single weight is already the exact probability.
        if (slice.Count == 1)
            return slice.Groups(
                knots,
                points: 1,
                replicates: 1,
                iterations: slice.Tilt is null ? 0 : MostFirstRounds,
                key
            );

        int rounds = Math.Min(1 + slice.Count, MostFirstRounds) + (RoundsForEachEffort * effort);
        return slice.Groups(knots, s_points[effort], Replicates, rounds, key);
    }

    [MethodImpl(AggressiveOptimization)]
    private static WeightEstimate Gather(ChainGroup[] groups)
    {
        int[] settings = groups[0].Settings;
        var replicates = new float[settings[SliceLayout.Replicates]][];
        for (int replicate = 0; replicate < replicates.Length; replicate++)
            replicates[replicate] = Gather(groups, SliceLayout.Results + replicate);
        if (settings[SliceLayout.Tilted] == 0)
            return new WeightEstimate(replicates);
        return new WeightEstimate(
            replicates,
            Gather(groups, SliceLayout.TiltMean),
            Gather(groups, SliceLayout.TiltVariance)
        );
    }

    private static float[] Gather(ChainGroup[] groups, int slot)
    {
        var values = new float[groups.Length * ChainGroup.Size];
        for (int g = 0; g < groups.Length; g++)
            groups[g].Slot(slot).CopyTo(values.AsSpan(g * ChainGroup.Size));
        return values;
    }
}
