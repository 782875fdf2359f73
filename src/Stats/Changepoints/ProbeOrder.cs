using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// The genome order of a set of points, worked out once for all the samples measured on them.
/// </summary>
public sealed class ProbeOrder
{
    private readonly long[]? _starts;
    private readonly long[]? _ends;
    private readonly ChromosomeKind[] _kinds;
    private int[]? _places;

    /// <summary>Points at one position keep the order given.</summary>
    public ProbeOrder(IReadOnlyList<string> chromosomes, IReadOnlyList<long> positions)
        : this(chromosomes, positions, positions) { }

    /// <summary>For bins, whose starts count from 1 and whose ends are included.</summary>
    public ProbeOrder(
        IReadOnlyList<string> chromosomes,
        IReadOnlyList<long> positions,
        IReadOnlyList<long> ends
    )
    {
        InvalidInputException.Require(
            ends.Count == positions.Count,
            $"there are {positions.Count} positions but {ends.Count} ends"
        );
        _starts = [.. positions];
        _ends = ReferenceEquals(ends, positions) ? _starts : [.. ends];
        InvalidInputException.Require(
            chromosomes.Count == positions.Count,
            $"there are {chromosomes.Count} chromosomes but {positions.Count} positions"
        );
        (Names, Chromosome) = Number([.. chromosomes]);

        var starts = new int[Names.Length + 1];
        foreach (int chromosome in Chromosome)
            starts[chromosome + 1]++;
        for (int c = 0; c < Names.Length; c++)
            starts[c + 1] += starts[c];

        ChromosomeStarts = starts;
        Order = new int[positions.Count];
        int[] next = [.. starts];
        for (int i = 0; i < Order.Length; i++)
        {
            int place = next[Chromosome[i]]++;
            Order[place] = i;
            if (place == starts[Chromosome[i]])
                continue;
            long previous = _starts[Order[place - 1]];
            Backward += _starts[i] < previous ? 1 : 0;
            Repeated += _starts[i] == previous ? 1 : 0;
        }

        for (int c = 0; c < Names.Length && Backward > 0; c++)
            SortByPosition(Order.AsSpan(starts[c]..starts[c + 1]), _starts);
        _kinds = ChromosomeKinds.Of([
            .. Names.Select((name, c) => (name, StartOf(Order[starts[c + 1] - 1]))),
        ]);
    }

    /// <summary>One unbroken series, whose positions are 1, 2, 3 and so on.</summary>
    public ProbeOrder(int count)
    {
        _kinds = [ChromosomeKind.Autosome];
        Order = [.. Enumerable.Range(0, count)];
        Chromosome = new int[count];
        Names = [""];
        ChromosomeStarts = [0, count];
    }

    /// <summary>The points in genome order, each counted from 0 as given.</summary>
    public IReadOnlyList<int> Points => Order;

    /// <summary>How many points lie before the one given before them.</summary>
    public int Backward { get; }

    /// <summary>How many have the position of the one given before them.</summary>
    public int Repeated { get; }

    internal int[] Order { get; }

    /// <summary>Each point's chromosome, as an index into <see cref="Names"/>.</summary>
    internal int[] Chromosome { get; }

    internal string[] Names { get; }

    /// <summary>Where each chromosome starts in genome order, and then the end.</summary>
    internal int[] ChromosomeStarts { get; }

    /// <summary>A point's chromosome, in one spelling for all of its points.</summary>
    public string ChromosomeOf(int point) => Names[Chromosome[point]];

    /// <summary>A point's position, or where its bin starts.</summary>
    public long StartOf(int point) => _starts?[point] ?? point + 1;

    /// <summary>A point's position, or where its bin ends.</summary>
    public long EndOf(int point) => _ends?[point] ?? point + 1;

    internal ChromosomeKind KindOf(int chromosome) => _kinds[chromosome];

    /// <summary>How many points before this place in genome order have its position.</summary>
    internal int RepeatsBefore(int place)
    {
        int first = place;
        int chromosomeStart = ChromosomeStarts[Chromosome[Order[place]]];
        while (first > chromosomeStart && StartOf(Order[first - 1]) == StartOf(Order[place]))
            first--;
        return place - first;
    }

    /// <summary>Where a point comes in genome order.</summary>
    internal int PlaceOf(int point) =>
        LazyInitializer.EnsureInitialized(ref _places, Places)[point];

    /// <summary>The point before another in genome order.</summary>
    internal int Before(int point) => Order[PlaceOf(point) - 1];

    /// <summary>Neighbours mostly share their chromosome's string, which is then looked up once.</summary>
    private static (string[] Names, int[] Numbers) Number(string[] chromosomes)
    {
        List<int> starts = [];
        for (int i = 0; i < chromosomes.Length; i++)
        {
            if (i == 0 || !ReferenceEquals(chromosomes[i], chromosomes[i - 1]))
                starts.Add(i);
        }

        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(
            starts.Select(start => chromosomes[start]).Distinct()
        );
        var numbers = new int[chromosomes.Length];
        starts.Add(numbers.Length);
        for (int run = 0; run + 1 < starts.Count; run++)
            numbers.AsSpan(starts[run]..starts[run + 1]).Fill(ranks[chromosomes[starts[run]]]);
        return (names, numbers);
    }

    private static void SortByPosition(Span<int> points, long[] positions)
    {
        var keys = new long[points.Length];
        for (int i = 0; i < keys.Length; i++)
            keys[i] = positions[points[i]];
        Sorting.Sort(keys, points);
    }

    private int[] Places()
    {
        var places = new int[Order.Length];
        for (int place = 0; place < Order.Length; place++)
            places[Order[place]] = place;
        return places;
    }
}
