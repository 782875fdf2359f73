namespace GpuSelective.Stats.Changepoints;

/// <summary>A stretch of the genome on which no sample's call changes.</summary>
/// <param name="Chromosome">Its chromosome.</param>
/// <param name="Start">Its first position.</param>
/// <param name="End">Its last.</param>
/// <param name="Samples">The samples that have a call there, and coverage.</param>
/// <param name="Gains">Those called gained.</param>
/// <param name="Losses">Those called lost.</param>
public sealed record CallCount(
    string Chromosome,
    long Start,
    long End,
    int Samples,
    int Gains,
    int Losses
);

/// <summary>
/// How often each place is gained and lost in a cohort, gathered a sample at a time.
/// </summary>
public sealed class CallFrequencies
{
    private readonly HashSet<string> _spellings = [];

    /// <summary>By chromosome, position, and rank among the points at that position.</summary>
    private readonly Dictionary<(string Chromosome, long Start, int Rank), Edge> _edges = [];

    /// <summary>
    /// A point that a sample left out goes with its segment before, or with its first.
    /// </summary>
    /// <param name="order">The sample's bins.</param>
    /// <param name="segments">Its segments.</param>
    public void Add(ProbeOrder order, IReadOnlyList<Segment> segments)
    {
        for (int s = 0; s < segments.Count; s++)
        {
            if (segments[s].Call is not { } call || call == SegmentCall.NoCoverage)
                continue;
            int chromosome = order.Chromosome[segments[s].First];
            bool Shares(int other) =>
                other >= 0
                && other < segments.Count
                && order.Chromosome[segments[other].First] == chromosome;
            int[] starts = order.ChromosomeStarts;
            int start = Shares(s - 1) ? order.PlaceOf(segments[s].First) : starts[chromosome];
            int end = Shares(s + 1) ? order.PlaceOf(segments[s + 1].First) : starts[chromosome + 1];
            EdgeBefore(order, chromosome, start).Add(call, 1);
            EdgeBefore(order, chromosome, end).Add(call, -1);
        }
    }

    /// <summary>In genome order, without the stretches where no sample has a call.</summary>
    public IReadOnlyList<CallCount> Counts()
    {
        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(_spellings);
        var edges = _edges
            .OrderBy(edge => (ranks[edge.Key.Chromosome], edge.Key.Start, edge.Key.Rank))
            .ToArray();
        List<CallCount> counts = [];
        var level = new Edge();
        bool goesOn = false;
        for (int e = 0; e + 1 < edges.Length; e++)
        {
            ((string chromosome, long start, _), Edge edge) = edges[e];
            ((_, long next, _), Edge closing) = edges[e + 1];
            level.Add(edge);
            long end = closing.EndBefore >= start ? closing.EndBefore : next - 1;
            var here = new CallCount(
                names[ranks[chromosome]],
                start,
                end,
                level.Samples,
                level.Gains,
                level.Losses
            );
            bool isEmpty = level.Samples == 0 || end < start;
            if (!isEmpty && goesOn && counts[^1] with { Start = start, End = end } == here)
                counts[^1] = counts[^1] with { End = end };
            else if (!isEmpty)
                counts.Add(here);
            goesOn = level.Samples > 0 && (goesOn || !isEmpty);
        }

        return counts;
    }

    private Edge EdgeBefore(ProbeOrder order, int chromosome, int place)
    {
        string name = order.Names[chromosome];
        _spellings.Add(name);
        long endBefore =
            place > order.ChromosomeStarts[chromosome] ? order.EndOf(order.Order[place - 1]) : 0;
        var key =
            place < order.ChromosomeStarts[chromosome + 1]
                ? (name, order.StartOf(order.Order[place]), order.RepeatsBefore(place))
                : (name, Math.Max(endBefore, order.StartOf(order.Order[place - 1])) + 1, 0);
        if (!_edges.TryGetValue(key, out Edge? edge))
            _edges[key] = edge = new Edge();
        edge.EndBefore = Math.Max(edge.EndBefore, endBefore);
        return edge;
    }

    /// <summary>How the counts change at one place.</summary>
    private sealed class Edge
    {
        public int Samples { get; private set; }

        public int Gains { get; private set; }

        public int Losses { get; private set; }

        /// <summary>Where the bin before it ends.</summary>
        public long EndBefore { get; set; }

        public void Add(SegmentCall call, int count)
        {
            Samples += count;
            Gains += call == SegmentCall.Gain ? count : 0;
            Losses += call == SegmentCall.Loss ? count : 0;
        }

        public void Add(Edge other)
        {
            Samples += other.Samples;
            Gains += other.Gains;
            Losses += other.Losses;
        }
    }
}
