using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Findings;

/// <summary>The effect to quote: the observed one, less what selection added to it.</summary>
internal static class EffectCorrection
{
    /// <summary>
    /// The share of the threshold's bias that is taken off. The bias is largest where it is least
    /// certain, so taking off all of it adds more variance than it removes error.
    /// </summary>
    private const double BiasShare = 0.5;

    /// <summary>
    /// The threshold's bias is divided by the number of sites, because a large set also loses sites
    /// at its edge that fell under the threshold, which biases it downwards.
    /// </summary>
    /// <param name="candidate">The set.</param>
    /// <param name="noiseChance">The chance that it is noise, in which case its effect is zero.</param>
    public static double Of(Candidate candidate, double noiseChance)
    {
        double error = Math.Sqrt(candidate.Evidence.Variance) / candidate.Sites;
        double bias = ThresholdBias(candidate.Size - candidate.Floor, error);
        return Math.Max(
                0,
                candidate.Size - candidate.EdgeBias - (BiasShare * bias / candidate.Sites)
            ) * (1 - noiseChance);
    }

    /// <summary>
    /// The mean excess of a normal variable that is seen only above a floor, σ φ(d / σ) / Φ(d / σ),
    /// when its true mean lies d above that floor.
    /// </summary>
    public static double ThresholdBias(double distance, double error)
    {
        double room = Math.Max(distance, 0) / error;
        return error > 0 ? error * Normal.Density(room) / Normal.Tail(-room) : 0;
    }
}
