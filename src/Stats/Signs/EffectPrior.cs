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

        // With equal weights, the posterior is the likelihood.
        List<(double, double[])> rows = [];
        double censored = absent.Count;
        for (int bin = 0; bin < counts.Bins; bin++)
        {
            if (bin < absent.FirstWholeBin)
                censored += counts[bin];
            else if (counts[bin] > 0)
                rows.Add((counts[bin], Posterior(ScoreCounts.Size(bin + 0.5))));
        }

        double cut = ScoreCounts.Size(absent.FirstWholeBin);
        double Below(double variance) => 1 - (2 * Normal.Tail(cut / Math.Sqrt(variance)));
        if (censored > 0)
            rows.Add((censored, Array.ConvertAll(_variances, Below)));

        _logWeights = Array.ConvertAll(MixtureWeights.Fit(rows), Math.Log);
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
