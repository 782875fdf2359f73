using GpuSelective.Kernels.Relabelling;
using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Findings;

/// <summary>
/// Estimates the false discovery rate of each list "every candidate that scores at least x", from the
/// number of such candidates under relabelling and the number in the list.
/// </summary>
/// <param name="permutations">How many of the first tallies are of permutations.</param>
/// <param name="flips">How many of the next are of sign flips. Any others are of rotations.</param>
internal sealed class FalseDiscoveries(int permutations, int flips)
{
    /// <summary>A chance of 0.05 cannot be shown with fewer other labellings.</summary>
    public const int LeastLabellings = 19;

    /// <summary>
    /// Null regions are counted at the scores of ranks that grow by this factor, and interpolated
    /// between.
    /// </summary>
    private const double RankRatio = 1.1;

    /// <summary>And at scores that grow from 1 by this factor.</summary>
    private const double RungRatio = 1.25;

    /// <summary>
    /// No cutoff is sought above this score, where even a t on two degrees of freedom leaves 1e-4.
    /// </summary>
    private const double TopRung = 100;

    /// <summary>
    /// A null region within float32's rounding of an observed score counts as reaching it.
    /// </summary>
    public const double TieShare = 1 - 1e-4;

    /// <param name="scores">Of the observed regions.</param>
    /// <param name="scan">Counts each labelling's regions above some ascending cuts.</param>
    public Ranking Rank(double[] scores, Func<double[], LabellingTally[]> scan)
    {
        var rates = new double[scores.Length];
        Array.Fill(rates, 1);
        int[] order = Array.FindAll(Sorting.Order(scores), r => scores[r] > 0);
        double[] ascending = Sorting.At(scores, order);
        if (order.Length == 0)
            return new Ranking(scores, rates, rates, [], []);

        double[] cuts = Cuts(ascending);
        double[] expected = Expected(
            cuts,
            ascending,
            scan(Array.ConvertAll(cuts, cut => cut * TieShare))
        );
        var counts = new double[order.Length];
        double least = 1;
        int cut = 0;
        for (int i = 0; i < order.Length; i++)
        {
            while (cut + 1 < cuts.Length && cuts[cut + 1] <= ascending[i])
                cut++;
            double count = expected[cut];
            if (ascending[i] > cuts[cut])
                count = Ranking.Between(ascending[i], cuts.AsSpan(cut), expected.AsSpan(cut));
            counts[i] = count;
            least = Math.Min(least, count / (order.Length - i));
            rates[order[i]] = least;
        }

        return new Ranking(scores, rates, LocalRates(counts, order, scores.Length), cuts, expected);
    }

    /// <summary>
    /// The null regions that each further rank lets in, made to rise down the list by pooling
    /// adjacent violators. That is Grenander's estimate of the local false discovery rate.
    /// </summary>
    /// <param name="counts">The null regions at or above each region, weakest first.</param>
    /// <param name="order">Those regions' indices.</param>
    /// <param name="regions">How many there are in all. One without a positive score gets 1.</param>
    private static double[] LocalRates(double[] counts, int[] order, int regions)
    {
        // A stack of pools, with the strongest at its bottom.
        var sums = new double[counts.Length];
        var sizes = new int[counts.Length];
        int pools = 0;
        for (int i = counts.Length - 1; i >= 0; i--)
        {
            double sum = counts[i] - (i + 1 < counts.Length ? counts[i + 1] : 0);
            int size = 1;
            while (pools > 0 && sums[pools - 1] * size > sum * sizes[pools - 1])
            {
                pools--;
                sum += sums[pools];
                size += sizes[pools];
            }

            (sums[pools], sizes[pools]) = (sum, size);
            pools++;
        }

        var rates = new double[regions];
        Array.Fill(rates, 1);
        int next = 0;
        for (int pool = pools - 1; pool >= 0; pool--)
        {
            for (int i = 0; i < sizes[pool]; i++)
                rates[order[next++]] = Math.Min(1, sums[pool] / sizes[pool]);
        }

        return rates;
    }

    /// <summary>
    /// Ascending. Observed scores, densest at the top, and a ladder that fills the gaps of a short
    /// list.
    /// </summary>
    private static double[] Cuts(double[] ascending)
    {
        List<double> cuts = [ascending[0]];
        for (
            int rank = 1;
            rank < ascending.Length;
            rank = Math.Max(rank + 1, (int)(rank * RankRatio))
        )
            cuts.Add(ascending[^rank]);
        for (double score = 1; score < Math.Min(ascending[^1], TopRung); score *= RungRatio)
            cuts.Add(score);
        double[] sorted = Sorting.Sorted([.. cuts]);
        return [.. sorted.Where((cut, k) => k == 0 || cut > sorted[k - 1])];
    }

    /// <summary>
    /// One candidate more among so many labellings, for what the next might have held. Beyond the top
    /// score seen, that chance falls as in the tail of a t on two degrees of freedom, the heaviest that a
    /// design with findings has.
    /// </summary>
    private static double[] Unseen(double[] cuts, LabellingTally[] tallies, int among)
    {
        if (tallies.Length == 0)
            return new double[cuts.Length];
        double top = tallies.Max(tally => tally.TopScore);
        return Array.ConvertAll(cuts, cut =>
            Math.Min(1, Math.Pow(top / cut, 2)) / Math.Max(among, tallies.Length)
        );
    }

    [MethodImpl(AggressiveOptimization)]
    private static double MeanCount(LabellingTally[] tallies, int cut)
    {
        double sum = 0;
        foreach (LabellingTally tally in tallies)
            sum += tally.Counts[cut];
        return sum / Math.Max(1, tallies.Length);
    }

    /// <summary>
    /// The list's length R times the mean of V / (V + S), where V is a labelling's count and S is R less the
    /// mean count. That is the estimate of Yekutieli and Benjamini, "Resampling-based false discovery rate
    /// controlling multiple test procedures for correlated test statistics". It is below the mean count where
    /// a few labellings hold most of the total. It is never below the chance of a null list as long as this one.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static double CountByShares(LabellingTally[] tallies, int cut, int listed)
    {
        double real = Math.Max(0, listed - MeanCount(tallies, cut));
        double shares = 0;
        double asLong = 0;
        foreach (LabellingTally tally in tallies)
        {
            double count = tally.Counts[cut];
            shares += count > 0 ? count / (count + real) : 0;
            asLong += count >= listed ? 1 : 0;
        }

        return listed * Math.Max(shares, asLong) / tallies.Length;
    }

    /// <summary>
    /// Each kind of relabelling fails in its own way, by counting too few, so the largest count is
    /// taken. The mean count bounds the rate from above, and permutations and rotations are charged that.
    /// Flips only guard against unlike variances, so where there are enough they are charged the closer estimate.
    /// Rotations stand in for the permutations that a small design lacks, so its flips are not charged again for being few.
    /// </summary>
    private double[] Expected(double[] cuts, double[] ascending, LabellingTally[] tallies)
    {
        LabellingTally[] permuted = tallies[..permutations];
        LabellingTally[] flipped = tallies[permutations..(permutations + flips)];
        LabellingTally[] rotated = tallies[(permutations + flips)..];
        double[] unseenPermuted = Unseen(cuts, permuted, among: 0);
        double[] unseenFlipped = Unseen(cuts, flipped, among: rotated.Length);
        double[] unseenRotated = Unseen(cuts, rotated, among: 0);

        // No rate is claimed beyond what the number of labellings can show.
        double resolution = 1.0 / (tallies.Length + 1);
        double lacking = Math.Max(0, 1 - ((double)permutations / LeastLabellings));
        var expected = new double[cuts.Length];
        int weaker = 0;
        for (int k = 0; k < cuts.Length; k++)
        {
            while (ascending[weaker] < cuts[k])
                weaker++;
            double byFlips =
                flips < LeastLabellings
                    ? MeanCount(flipped, k)
                    : CountByShares(flipped, k, ascending.Length - weaker);
            double byPermutations = MeanCount(permuted, k) + unseenPermuted[k];
            double byRotations = MeanCount(rotated, k) + unseenRotated[k];
            expected[k] = Math.Max(
                Math.Max(resolution, byFlips + unseenFlipped[k]),
                Math.Max(byPermutations, double.Lerp(byPermutations, byRotations, lacking))
            );
        }

        return expected;
    }
}
