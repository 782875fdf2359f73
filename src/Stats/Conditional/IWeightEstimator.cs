using GpuSelective.Kernels.Random;
using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Conditional;

/// <summary>
/// A request for log h at some knots. Each step of effort costs about ten times the one before.
/// </summary>
internal sealed record WeightRequest(SliceProblem Slice, double[] Knots, int Effort, StreamKey Key)
{
    public const int MostEffort = 3;

    /// <summary>The knots at the first effort: one group of chains.</summary>
    public const int FirstKnots = ChainGroup.Size;

    /// <summary>Knots double with each effort, until more of them no longer lower the error.</summary>
    public static int KnotCount(int effort) => FirstKnots << Math.Min(effort, 2);
}

/// <summary>log h at a request's knots.</summary>
/// <param name="Replicates">Independent estimates.</param>
/// <param name="Slopes">
/// For a tilted request, the statistic's means, which <see cref="Drift"/> turns into first
/// derivatives. Null if the estimator has none.
/// </param>
/// <param name="Bends">The same of its variances and the second derivatives.</param>
internal sealed record WeightEstimate(
    float[][] Replicates,
    float[]? Slopes = null,
    float[]? Bends = null
)
{
    /// <summary>The replicates as one estimate.</summary>
    public double[] LogH { get; } = WeightTable.Pool(Replicates);

    /// <summary>Without the replicates, which only its error needs.</summary>
    public WeightEstimate Pooled() =>
        new([Array.ConvertAll(LogH, value => (float)value)], Slopes, Bends);
}

/// <summary>Estimates h, the chance that a region is selected given its mean.</summary>
internal interface IWeightEstimator
{
    string Sentence { get; }

    /// <summary>How many regions a thread takes at a time, which then share their launches.</summary>
    /// <param name="wide">Whether those go to a card.</param>
    int RegionsInBatch(bool wide);

    /// <summary>Chooses the device for regions of these lengths.</summary>
    Execution Route(IReadOnlyList<int> lengths, Execution execution);

    WeightEstimate[] Estimate(IReadOnlyList<WeightRequest> requests, Execution execution);
}
