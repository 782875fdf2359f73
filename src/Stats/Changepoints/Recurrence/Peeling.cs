namespace GpuSelective.Stats.Changepoints;

/// <summary>A peak in markers.</summary>
/// <param name="Marker">Its highest marker.</param>
/// <param name="Extent">Those around it that are not clearly lower.</param>
/// <param name="Total">The sum of the scores at the summit.</param>
/// <param name="Samples">The samples that score there.</param>
internal sealed record Summit(int Marker, Stretch Extent, int Total, int[] Samples);

/// <summary>
/// Takes a chromosome's highest peak, removes each sample's event through it, and looks again. So a
/// peak's shoulder is no peak.
/// </summary>
internal static class Peeling
{
    /// <summary>A marker is clearly lower than the summit at this many standard errors.</summary>
    private const double ClearlyLower = 2;

    /// <param name="track">The scores.</param>
    /// <param name="chromosome">The markers to search.</param>
    /// <param name="gap">An event goes on through a gap of up to so many markers.</param>
    /// <param name="passes">Whether a total is high enough.</param>
    public static IEnumerable<Summit> Summits(
        Track track,
        Stretch chromosome,
        int gap,
        Func<int, bool> passes
    )
    {
        List<ScoreRun>[] runs = Array.ConvertAll(track.Runs, own =>
            own.Where(run => chromosome.Holds(new(run.Start, run.End))).ToList()
        );
        while (true)
        {
            double[] totals = Sums(runs, chromosome, (_, score) => score);
            int top = (int)totals.Max();
            if (top == 0 || !passes(top))
                yield break;
            int first = Array.IndexOf(totals, top);
            int width = totals.Skip(first).TakeWhile(total => total == top).Count();
            int marker = chromosome.Start + first + ((width - 1) / 2);
            int[] places = Array.ConvertAll(runs, own =>
                own.FindIndex(run => run.Start <= marker && marker < run.End)
            );
            int[] scores = [.. places.Select((place, s) => place < 0 ? 0 : runs[s][place].Score)];
            int[] samples = [.. Enumerable.Range(0, runs.Length).Where(s => places[s] >= 0)];
            yield return new Summit(
                marker,
                Extent(runs, chromosome, totals, marker, scores),
                top,
                samples
            );
            foreach (int s in samples)
                RemoveEvent(runs[s], places[s], gap);
        }
    }

    /// <summary>
    /// The markers about the summit that keep half its height, and that a paired test over the
    /// samples does not put below it.
    /// </summary>
    private static Stretch Extent(
        List<ScoreRun>[] runs,
        Stretch chromosome,
        double[] totals,
        int marker,
        int[] scores
    )
    {
        // The sum over samples of (a - b)² is that of a², and of b (b - 2a) where b is not 0.
        double atSummit = scores.Sum(score => (double)score * score);
        double[] rest = Sums(runs, chromosome, (s, score) =>
            (double)score * (score - (2.0 * scores[s]))
        );
        int summit = marker - chromosome.Start;
        bool IsClose(int m) =>
            2 * totals[m] >= totals[summit]
            && totals[summit] - totals[m] <= ClearlyLower * Math.Sqrt(atSummit + rest[m]);
        (int start, int end) = (summit, summit + 1);
        while (start > 0 && IsClose(start - 1))
            start--;
        while (end < totals.Length && IsClose(end))
            end++;
        return new Stretch(chromosome.Start + start, chromosome.Start + end);
    }

    /// <summary>At each marker, the sum of a whole number that depends on a sample and its score.</summary>
    private static double[] Sums(
        List<ScoreRun>[] runs,
        Stretch chromosome,
        Func<int, int, double> term
    )
    {
        var sums = new double[chromosome.Length + 1];
        for (int s = 0; s < runs.Length; s++)
        {
            foreach (ScoreRun run in runs[s])
            {
                double value = term(s, run.Score);
                sums[run.Start - chromosome.Start] += value;
                sums[run.End - chromosome.Start] -= value;
            }
        }

        for (int m = 1; m < sums.Length; m++)
            sums[m] += sums[m - 1];
        return sums[..^1];
    }

    private static void RemoveEvent(List<ScoreRun> runs, int place, int gap)
    {
        (int first, int last) = (place, place);
        while (first > 0 && runs[first].Start - runs[first - 1].End <= gap)
            first--;
        while (last + 1 < runs.Count && runs[last + 1].Start - runs[last].End <= gap)
            last++;
        runs.RemoveRange(first, last - first + 1);
    }
}
