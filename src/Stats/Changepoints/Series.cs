using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The points of one sample that are in use, in genome order and cut at chromosomes. A point of
/// weight w has the variance sigma² / w. Every statistic is written with sums of weights, called
/// mass, where equal weights would have counts.
/// </summary>
internal sealed class Series
{
    /// <summary>Independent points of equal weight.</summary>
    /// <param name="all">Every value as given.</param>
    /// <param name="order">Their order.</param>
    /// <param name="points">The ones to use, in genome order.</param>
    public Series(double[] all, ProbeOrder order, int[] points)
        : this(all, order, points, Array.ConvertAll(points, point => all[point]), null) { }

    private Series(double[] all, ProbeOrder order, int[] points, double[] values, double[]? weights)
    {
        All = all;
        Order = order;
        Points = points;
        Values = values;
        Mass = new double[points.Length + 1];
        List<int> cuts = [];
        for (int i = 0; i < points.Length; i++)
        {
            Mass[i + 1] = Mass[i] + (weights?[i] ?? 1);
            if (i == 0 || order.Chromosome[points[i]] != order.Chromosome[points[i - 1]])
                cuts.Add(i);
        }

        Cuts = [.. cuts, points.Length];
    }

    public double[] All { get; }

    public ProbeOrder Order { get; }

    public int[] Points { get; }

    public double[] Values { get; }

    /// <summary>Prefix sums of the weights.</summary>
    public double[] Mass { get; }

    public Waves Waves { get; private set; } = Waves.None;

    /// <summary>Where each chromosome starts, and then the end.</summary>
    public int[] Cuts { get; }

    public int Count => Points.Length;

    public Stretch[] Chromosomes => Between([]);

    [MethodImpl(AggressiveInlining)]
    public double Weight(int point) => Mass[point + 1] - Mass[point];

    [MethodImpl(AggressiveInlining)]
    public double MassOf(Stretch stretch) => Mass[stretch.End] - Mass[stretch.Start];

    public double[] Map(Func<int, double> ofPoint)
    {
        var values = new double[Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = ofPoint(i);
        return values;
    }

    /// <summary>The chromosomes that a stretch touches.</summary>
    public Stretch Around(Stretch stretch)
    {
        int first = Array.BinarySearch(Cuts, stretch.Start);
        int last = Array.BinarySearch(Cuts, stretch.End);
        int start = Cuts[first >= 0 ? first : ~first - 1];
        int end = Cuts[last >= 0 ? last : ~last];
        return new(start, end);
    }

    /// <summary>The segments that these changepoints and the chromosomes' ends leave.</summary>
    public Stretch[] Between(IEnumerable<int> changepoints)
    {
        int[] ends = [.. Cuts.Union(changepoints)];
        Array.Sort(ends);
        var segments = new Stretch[ends.Length - 1];
        for (int s = 0; s < segments.Length; s++)
            segments[s] = new(ends[s], ends[s + 1]);
        return segments;
    }

    /// <summary>Some of the points, with their weights but taken as independent.</summary>
    public Series Where(Func<int, bool> keep)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(keep)];
        return new Series(
            All,
            Order,
            Array.ConvertAll(kept, i => Points[i]),
            Array.ConvertAll(kept, i => Values[i]),
            Array.ConvertAll(kept, Weight)
        );
    }

    public Series With(double[] values, double[]? weights) =>
        new(All, Order, Points, values, weights);

    public Series With(Waves waves)
    {
        var copy = (Series)MemberwiseClone();
        copy.Waves = waves;
        return copy;
    }

    /// <summary>Weighted prefix sums in units of sigma, centred only to keep them small.</summary>
    public double[] Prefix(double sigma, Func<double>? addedNoise = null)
    {
        var prefix = new double[Count + 1];
        double centre = Count == 0 ? 0 : Vectors.Sum(Values) / Count;
        for (int i = 0; i < Count; i++)
        {
            double term = Weight(i) * ((Values[i] - centre) / sigma);
            prefix[i + 1] = prefix[i] + term + (addedNoise?.Invoke() ?? 0);
        }

        return prefix;
    }

    public double Mean(Stretch stretch)
    {
        double sum = 0;
        for (int i = stretch.Start; i < stretch.End; i++)
            sum += Weight(i) * Values[i];
        return sum / MassOf(stretch);
    }

    /// <summary>The values less the means of the segments that these changepoints leave.</summary>
    public double[] Residuals(IEnumerable<int> changepoints)
    {
        var residuals = new double[Count];
        foreach (Stretch segment in Between(changepoints))
        {
            double mean = Mean(segment);
            for (int i = segment.Start; i < segment.End; i++)
                residuals[i] = Values[i] - mean;
        }

        return residuals;
    }

    /// <summary>
    /// The points in use among the rows first to last as given, if there are any.
    /// </summary>
    public Func<int, int, Stretch?> RowLookup(CancellationToken cancellation)
    {
        const int Unused = -1;
        var places = new int[All.Length];
        Array.Fill(places, Unused);
        for (int i = 0; i < Count; i++)
            places[Points[i]] = i;

        return (first, last) =>
        {
            cancellation.ThrowIfCancellationRequested();
            InvalidInputException.Require(
                0 <= first && first <= last && last < All.Length,
                $"rows {first + 1} to {last + 1} are not a range within the {All.Length} rows"
            );
            Stretch? found = null;
            foreach (int place in places.AsSpan(first..(last + 1)))
            {
                if (place != Unused)
                    found = Stretch.Point(place).Spanning(found ?? Stretch.Point(place));
            }

            return found;
        };
    }
}
