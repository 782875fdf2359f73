using GpuSelective.Kernels.Samplers;
using GpuSelective.Stats.Inference;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Marginalises WBS over its random intervals, holding the winners. The others are independent, so the chance of the path at a
/// given contrast is q^(B - k), where q is the chance that one interval beats no winner there. Going through every interval that
/// could have been drawn gives q exactly, for the cost of about a hundred redraws.
/// </summary>
internal static class IntervalMarginal
{
    public static List<Piece> Weight(ContrastLine line, SelectionPath path, Contrast contrast, Execution execution)
    {
        Detector detector = line.Detector;
        Series series = detector.Series;
        SampledTests.RequireAffordable(series.Chromosomes.Sum(chromosome => Intervals.Lengths(chromosome).Sum(length => 400.0 * length * (chromosome.Length - length))));

        // A rival is gone once its own range is left, so each finite end takes its chance away from there on.
        List<(double Distance, double Chance)> above = [], below = [];
        foreach (var contests in path.Contests.GroupBy(contest => series.Around(contest.Segment)))
        {
            List<ChainGroup> groups = [.. Rivals(line, path, contests, contests.Key, contrast)];
            execution.Launch<RivalIntervalKernel>(groups);
            double chance = Intervals.Chance(series, contests.Key);
            foreach (ChainGroup group in groups)
                Collect(group, chance, above, below);
        }

        Stretch[] winners = [.. path.Contests.Where(contest => contest.Winner.Exists).Select(contest => contest.Winner.Row.Stretch)];
        using var held = new ContrastLine(new Detector(series, detector.Prefix, Algorithm.Wbs, detector.Stopping, winners), contrast);
        int redrawn = detector.IntervalCount - winners.Length;
        return [.. Steps(above, held.Limit(path, 1), redrawn), .. Steps(below, -held.Limit(path, -1), redrawn).Select(p => new Piece(-p.To, -p.From, p.LogWeight))];
    }

    /// <summary>An interval that fails at the observed contrast may start to hold further on, which counts as a negative loss.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Collect(ChainGroup group, double chance, List<(double, double)> above, List<(double, double)> below)
    {
        const float Far = 1e4f;
        for (int chain = 0; chain < group.Chains; chain++)
        {
            float from = group.Slot(PathLayout.Back)[chain], to = group.Slot(PathLayout.Forth)[chain];
            if (from > to || from > Far || to < -Far)
                (from, to) = (Far, Far);
            Add(above, from, to);
            Add(below, -to, -from);
        }

        void Add(List<(double, double)> losses, float from, float to)
        {
            if (from > 0 || to <= 0)
                losses.Add((0, chance));
            if (from > 0 && from < to)
                losses.Add((from, -chance));
            if (to > 0 && to < Far && from < to)
                losses.Add((to, chance));
        }
    }

    /// <summary>The weight on one side. Steps that change its logarithm by under half a per cent are merged.</summary>
    private static List<Piece> Steps(List<(double Distance, double Chance)> losses, double limit, int redrawn)
    {
        losses.Sort();
        List<Piece> pieces = [];
        double lost = 0, from = 0, current = 0;
        foreach ((double distance, double chance) in losses.TakeWhile(loss => loss.Distance < limit))
        {
            double logWeight = redrawn * Math.Log(Math.Max(1 - (lost += chance), 1e-300));
            if (distance > from && Math.Abs(logWeight - current) < 0.005 * (1 - current))
                continue;
            pieces.Add(new Piece(from, distance, current));
            (from, current) = (distance, logWeight);
        }

        pieces.Add(new Piece(from, limit, current));
        pieces.RemoveAll(piece => piece.From >= piece.To);
        return pieces;
    }

    /// <summary>An interval meets the levels of the smallest segment that holds it, and of all that segment's ancestors.</summary>
    private static IEnumerable<ChainGroup> Rivals(ContrastLine line, SelectionPath path, IEnumerable<Contest> contests, Stretch chromosome, Contrast contrast)
    {
        Stretch whole = line.Detector.Series.Around(new(Math.Min(chromosome.Start, contrast.Support.Start), Math.Max(chromosome.End, contrast.Support.End)));
        double[] data = SampledTests.Local(line.Detector.Prefix, chromosome), unit = new double[whole.Length + 1];
        contrast.WritePrefix(whole, unit);
        unit = unit[(chromosome.Start - whole.Start)..(chromosome.End - whole.Start + 1)];
        int[] lengths = Intervals.Lengths(chromosome);
        foreach (Contest contest in contests)
        {
            List<(double Value, double Rate)> levels = [];
            for (Contest? next = contest; next is { } held; next = held.Parent < 0 ? null : path.Contests[held.Parent])
                levels.AddRange(path.Levels[held.First..(held.Last + 1)].Select(level => (line.Value(level.Split) + level.Offset, line.Rate(level.Split))));
            var steady = levels.Where(level => Math.Abs(level.Rate) < 1e-9).OrderBy(level => level.Value).Take(1);
            float[] constants = RivalIntervalKernel.Constants(data, unit, levels.Where(level => Math.Abs(level.Rate) >= 1e-9).Concat(steady));

            // The last step opens no contests in the parts that it leaves, so their intervals stay with it.
            (int start, int end, _, _) = contest.Segment;
            bool handsOn = path.Contests.Exists(other => other.Parent >= 0 && path.Contests[other.Parent] == contest);
            foreach (int length in lengths)
            {
                int first = handsOn ? Math.Max(start, contest.Winner.Index - length + 1) : start, last = Math.Min(end - length, handsOn ? contest.Winner.Index - 1 : end);
                for (; first <= last; first += ChainGroup.Size)
                    yield return RivalIntervalKernel.Group(constants, chromosome.Length, first - chromosome.Start, Math.Min(ChainGroup.Size, last - first + 1), length);
            }
        }
    }
}
