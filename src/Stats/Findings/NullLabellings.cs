using GpuSelective.Kernels.Relabelling;

namespace GpuSelective.Stats.Findings;

/// <summary>The other labellings of one analysis.</summary>
/// <param name="permutations">Exact for exchangeable samples, whatever their law.</param>
/// <param name="flips">Right however the variances differ, if the noise is symmetric.</param>
/// <param name="rotations">Exact for normal noise, and never too few.</param>
internal sealed class NullLabellings(
    Labelling[] permutations,
    Labelling[] flips,
    Labelling[] rotations
)
{
    public IEnumerable<Labelling> Labellings => [.. permutations, .. flips, .. rotations];

    /// <summary>For a methods paragraph.</summary>
    public string Description
    {
        get
        {
            (int Count, string Kind)[] kinds =
            [
                (permutations.Length, "permutations of the labels"),
                (flips.Length, "sign flips of the residuals"),
                (rotations.Length, "random rotations"),
            ];
            string[] made =
            [
                .. kinds
                    .Where(kind => kind.Count > 0)
                    .Select(kind => $"{kind.Count:N0} {kind.Kind}"),
            ];
            return made.Length == 1
                ? made[0]
                : $"{string.Join(", ", made[..^1])} and {made[^1]}, with the largest count of false regions taken";
        }
    }

    /// <inheritdoc cref="FalseDiscoveries.Rank"/>
    public Ranking Rank(double[] scores, Func<double[], LabellingTally[]> scan) =>
        new FalseDiscoveries(permutations.Length, flips.Length).Rank(scores, scan);
}
