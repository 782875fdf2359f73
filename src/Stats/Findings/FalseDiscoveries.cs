using GpuSelective.Kernels.Relabelling;

namespace GpuSelective.Stats.Findings;

/// <summary>
/// Estimates the false discovery rate of each list "every region that scores at least x", as the
/// mean number of such regions under relabelling over the number in the list.
/// </summary>
/// <param name="permutations">Exact for exchangeable samples, whatever their law.</param>
/// <param name="flips">Right however the variances differ, if the noise is symmetric.</param>
/// <param name="rotations">Exact for normal noise, and never too few.</param>
/// <param name="rotationShare">The share of the permutations that they stand in for.</param>
internal sealed class FalseDiscoveries(
    Labelling[] permutations,
    Labelling[] flips,
    Labelling[] rotations,
    double rotationShare
)
{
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
    private const double TieShare = 1 - 1e-4;

    public IEnumerable<Labelling> Labellings => [.. permutations, .. flips, .. rotations];

    /// <summary>The labellings that were made, for a methods paragraph.</summary>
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

    /// <param name="scores">Of the observed regions.</param>
    /// <param name="scan">Counts each labelling's regions above some ascending cuts.</param>
    public Ranking Rank(double[] scores, Func<double[], LabellingTally[]> scan)
    {
        var rates = new double[scores.Length];
        Array.Fill(rates, 1);
        int[] order = [.. Enumerable.Range(0, scores.Length).Where(r => scores[r] > 0)];
        double[] ascending = Array.ConvertAll(order, r => scores[r]);
        Array.Sort(ascending, order);
        if (order.Length == 0)
            return new Ranking(scores, rates, rates, [], []);

        double[] cuts = Cuts(ascending);
        double[] expected = Expected(cuts, scan(Array.ConvertAll(cuts, cut => cut * TieShare)));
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
        Stack<(double Sum, int Size)> pools = [];
        for (int i = counts.Length - 1; i >= 0; i--)
        {
            double sum = counts[i] - (i + 1 < counts.Length ? counts[i + 1] : 0);
            int size = 1;
            while (pools.TryPeek(out var stronger) && stronger.Sum * size > sum * stronger.Size)
            {
                sum += stronger.Sum;
                size += pools.Pop().Size;
            }

            pools.Push((sum, size));
        }

        var rates = new double[regions];
        Array.Fill(rates, 1);
        int next = 0;
        foreach ((double sum, int size) in pools)
        {
            for (int i = 0; i < size; i++)
                rates[order[next++]] = Math.Min(1, sum / size);
        }

        return rates;
    }

    /// <summary>
    /// Ascending. Observed scores, densest at the top, and a ladder that fills the gaps of a short
    /// list.
    /// </summary>
    private static double[] Cuts(double[] ascending)
    {
        SortedSet<double> cuts = [ascending[0]];
        for (
            int rank = 1;
            rank < ascending.Length;
            rank = Math.Max(rank + 1, (int)(rank * RankRatio))
        )
            cuts.Add(ascending[^rank]);
        for (double score = 1; score < Math.Min(ascending[^1], TopRung); score *= RungRatio)
            cuts.Add(score);
        return [.. cuts];
    }

    /// <summary>
    /// The mean count at each cut, and one region more among so many labellings, for what the next
    /// might have held. Beyond the top score seen, that chance falls as in the tail of a t on two
    /// degrees of freedom, the heaviest that a design with findings has.
    /// </summary>
    private static double[] MeanCounts(double[] cuts, LabellingTally[] tallies, int among = 0)
    {
        if (tallies.Length == 0)
            return new double[cuts.Length];
        double top = tallies.Max(tally => tally.TopScore);
        double extra = tallies.Length / (double)Math.Max(among, tallies.Length);
        return
        [
            .. cuts.Select(
                (cut, k) =>
                    (
                        tallies.Sum(tally => tally.Counts[k])
                        + (extra * Math.Min(1, Math.Pow(top / cut, 2)))
                    ) / tallies.Length
            ),
        ];
    }

    /// <summary>
    /// Each kind of relabelling fails in its own way, by counting too few, so the larger count is
    /// taken. Rotations stand in for the labellings that a small design lacks, so its few flips are not
    /// charged again for being few.
    /// </summary>
    private double[] Expected(double[] cuts, LabellingTally[] tallies)
    {
        double[] permuted = MeanCounts(cuts, tallies[..permutations.Length]);
        double[] flipped = MeanCounts(
            cuts,
            tallies[permutations.Length..^rotations.Length],
            among: rotations.Length
        );
        double[] rotated = MeanCounts(cuts, tallies[^rotations.Length..]);

        // No rate is claimed beyond what the number of labellings can show.
        double resolution = 1.0 / (tallies.Length + 1);
        return
        [
            .. permuted.Select(
                (count, k) =>
                    Math.Max(
                        Math.Max(resolution, flipped[k]),
                        Math.Max(count, double.Lerp(count, rotated[k], rotationShare))
                    )
            ),
        ];
    }
}
