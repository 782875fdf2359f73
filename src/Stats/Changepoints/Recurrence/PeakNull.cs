using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The highest peaks of cohorts in which nothing recurs, for each search, and the one error rate
/// that the searches share. That is the single-step minimum-p method of Westfall and Young.
/// </summary>
internal sealed class PeakNull
{
    /// <summary>Names its stream of random numbers among the host's.</summary>
    private const int Purpose = 23;

    /// <summary>
    /// So many cohorts are made side by side. A sample's events then come from memory once for them
    /// all, and their totals still fit in a core's own cache.
    /// </summary>
    private const int CohortsPerTask = 6;

    /// <summary>For each search, in rising order.</summary>
    private readonly int[][] _largest;

    /// <summary>Each null cohort's best rank in any search, in rising order.</summary>
    private readonly int[] _bestRanks;

    /// <param name="largest">For each search, each null cohort's highest total.</param>
    public PeakNull(int[][] largest)
    {
        _largest = Array.ConvertAll(largest, own => own.Order().ToArray());
        _bestRanks =
        [
            .. Enumerable
                .Range(0, largest[0].Length)
                .Select(b => largest.Select((own, search) => Reaching(search, own[b])).Min())
                .Order(),
        ];
    }

    /// <summary>For each scrambling, the highest total of each null cohort.</summary>
    public static int[][] Draw(
        IScrambling[] searches,
        int samples,
        int markers,
        int cohorts,
        Execution execution
    )
    {
        int[][] largest = Array.ConvertAll(searches, _ => new int[cohorts]);
        int done = 0;
        execution.ForRanges(cohorts, CohortsPerTask, (from, to) =>
        {
            double[][] moves =
            [
                .. Enumerable.Range(from, to - from).Select(b => Moves(b, samples, execution.Seed)),
            ];
            int[][] steps = Array.ConvertAll(moves, _ => new int[markers + 1]);
            foreach ((int search, IScrambling way) in searches.Index())
            {
                Scramble(way, moves, steps);
                for (int k = 0; k < steps.Length; k++)
                    largest[search][from + k] = Highest(steps[k]);
            }

            execution.Progress?.Invoke(
                "Drawing null cohorts",
                (double)Interlocked.Add(ref done, to - from) / cohorts
            );
        });
        return largest;
    }

    /// <summary>
    /// The chance that a null cohort has a peak in any search that ranks as well as this total does
    /// in its own. The data count as one more cohort.
    /// </summary>
    public double Fwer(int search, int total)
    {
        int rank = Reaching(search, total) + 1;
        return (1.0 + Below(_bestRanks, rank + 1)) / (1 + _bestRanks.Length);
    }

    [MethodImpl(AggressiveOptimization)]
    private static double[] Moves(int cohort, int samples, long seed)
    {
        var random = new HostRandom(seed, (uint)cohort, Purpose);
        var moves = new double[samples];
        for (int s = 0; s < samples; s++)
            moves[s] = random.Uniform();
        return moves;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Scramble(IScrambling way, double[][] moves, int[][] steps)
    {
        foreach (int[] own in steps)
            Array.Clear(own);
        for (int s = 0; s < moves[0].Length; s++)
        {
            for (int k = 0; k < moves.Length; k++)
                way.Add(s, moves[k][s], steps[k]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static int Highest(int[] steps)
    {
        (int total, int highest) = (0, 0);
        foreach (int step in steps)
        {
            total += step;
            highest = Math.Max(highest, total);
        }

        return highest;
    }

    private static int Below(int[] sorted, int value)
    {
        (int low, int high) = (0, sorted.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int Reaching(int search, int total) =>
        _largest[search].Length - Below(_largest[search], total);
}
