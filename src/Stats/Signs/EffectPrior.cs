using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Signs;

/// <summary>
/// How a study's true effects are spread, in standard errors: a mixture of normals about zero,
/// fitted to all of its scores. A posterior mean is given the item's own score, so picking items by
/// their scores does not bias it.
/// </summary>
internal sealed class EffectPrior
{
    /// <summary>The deviation of the narrowest component after the point at zero.</summary>
    private const double Narrowest = 0.25;

    /// <summary>
    /// The scores with p over 0.001 count in full for their number, but their sizes weigh only as
    /// much as this many would. The sizes say next to nothing more about the strong items, and would
    /// keep a table of top hits from having the whole study's effects; docs/loci.md has the figures.
    /// </summary>
    private const double MostWeakHeeded = 100;

    /// <summary>Of z under each component: 1 for the noise, plus that of the effects.</summary>
    private readonly double[] _variances;
    private readonly double[] _logWeights;

    /// <summary><see cref="Kept"/> at the edges of the even bins.</summary>
    private readonly double[] _kept;

    /// <param name="counts">The scores at hand, of which there must be one.</param>
    /// <param name="absent">The study's other items, if they were left out for being weak.</param>
    public EffectPrior(ScoreCounts counts, AbsentItems absent)
    {
        // Each variance doubles the last, until a deviation is over the largest score.
        double largest = Math.Max(1, ScoreCounts.Size(counts.Bins));
        List<double> variances = [1];
        for (double v = Narrowest * Narrowest; v < 4 * largest * largest; v *= 2)
            variances.Add(1 + v);
        _variances = [.. variances];
        _logWeights = new double[_variances.Length];

        _logWeights = Array.ConvertAll(MixtureWeights.Fit(Outcomes(counts, absent)), Math.Log);
        _kept = new double[Math.Min(counts.Bins, ScoreCounts.PerUnit * ScoreCounts.EvenUpTo) + 1];
        for (int edge = 0; edge < _kept.Length; edge++)
            _kept[edge] = ExactlyKept(ScoreCounts.Size(edge));
    }

    /// <summary>The posterior mean as a share of the score, from 0 to 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Kept(double size)
    {
        double at = size * ScoreCounts.PerUnit;
        if (!(at < _kept.Length - 1))
            return double.IsNaN(size) ? size : ExactlyKept(size);
        int edge = (int)at;
        return _kept[edge] + ((at - edge) * (_kept[edge + 1] - _kept[edge]));
    }

    /// <summary>
    /// The chance that a new study, of this many times the size, has a score of the same sign that
    /// passes the cut. Under a component that keeps s, that score is N(√ratio s z, 1 + ratio s).
    /// </summary>
    public double Replication(double size, double ratio, double cut)
    {
        double[] posterior = Posterior(size);
        double chance = 0;
        for (int k = 0; k < posterior.Length; k++)
        {
            double kept = 1 - (1 / _variances[k]);
            double mean = Math.Sqrt(ratio) * kept * size;
            chance += posterior[k] * Normal.Tail((cut - mean) / Math.Sqrt(1 + (ratio * kept)));
        }

        return Math.Min(chance, 1);
    }

    /// <summary>
    /// What is known of the scores, as counts with their likelihoods. Of some it is known only that
    /// they lie under a cut. The weights must still be equal, so that a posterior is a likelihood.
    /// </summary>
    private List<(double, double[])> Outcomes(ScoreCounts counts, AbsentItems absent)
    {
        int firstStrong = Math.Max(absent.FirstWholeBin, ScoreCounts.Bin(AbsentItems.UsualCut) + 1);
        double Under(int bin) => absent.Count + Enumerable.Range(0, bin).Sum(own => counts[own]);
        double[] ChancesUnder(int bin) =>
            Array.ConvertAll(_variances, v =>
                1 - (2 * Normal.Tail(ScoreCounts.Size(bin) / Math.Sqrt(v)))
            );

        double weak = Under(firstStrong);
        double heeded = Math.Min(1, MostWeakHeeded / weak);
        List<(double Count, double[])> rows =
        [
            ((1 - heeded) * weak, ChancesUnder(firstStrong)),
            (heeded * Under(absent.FirstWholeBin), ChancesUnder(absent.FirstWholeBin)),
        ];
        for (int bin = absent.FirstWholeBin; bin < counts.Bins; bin++)
        {
            if (counts[bin] > 0)
                rows.Add(
                    (
                        counts[bin] * (bin < firstStrong ? heeded : 1),
                        Posterior(ScoreCounts.Size(bin + 0.5))
                    )
                );
        }

        return rows.FindAll(row => row.Count > 0);
    }

    private double ExactlyKept(double size)
    {
        double[] posterior = Posterior(size);
        double kept = 0;
        for (int k = 0; k < posterior.Length; k++)
            kept += posterior[k] * (1 - (1 / _variances[k]));
        return kept;
    }

    /// <summary>Each component's chance, given a score.</summary>
    private double[] Posterior(double size)
    {
        size = Math.Min(size, ScoreCounts.Largest);
        var chances = new double[_variances.Length];
        double most = double.NegativeInfinity;
        for (int k = 0; k < chances.Length; k++)
        {
            double variance = _variances[k];
            chances[k] = _logWeights[k] - (0.5 * (Math.Log(variance) + (size * size / variance)));
            most = Math.Max(most, chances[k]);
        }

        double sum = 0;
        for (int k = 0; k < chances.Length; k++)
            sum += chances[k] = Math.Exp(chances[k] - most);
        for (int k = 0; k < chances.Length; k++)
            chances[k] /= sum;
        return chances;
    }
}
