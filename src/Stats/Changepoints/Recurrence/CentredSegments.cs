namespace GpuSelective.Stats.Changepoints;

/// <summary>A segment, with its log ratio less its sample's centre.</summary>
internal readonly record struct Plate(long Start, long End, double Change);

/// <summary>
/// A cohort's segments, checked, sorted and centred. Samples are in the order of their names, so
/// that the order given changes nothing.
/// </summary>
internal sealed class CentredSegments
{
    /// <summary>
    /// A place between segments takes the nearer one's level, if that lies within half of the
    /// longest human centromere.
    /// </summary>
    private const long Reach = 15_000_000;

    /// <summary>By sample and chromosome.</summary>
    private readonly Plate[][][] _plates;

    private readonly Dictionary<string, int> _byKey = [];

    public CentredSegments(IEnumerable<SegmentedSample> samples, Execution execution)
    {
        SegmentedSample[] sorted = [.. samples.OrderBy(own => own.Name, StringComparer.Ordinal)];
        Samples = Array.ConvertAll(sorted, own => own.Name);
        for (int s = 1; s < Samples.Length; s++)
            InvalidInputException.Require(
                Samples[s] != Samples[s - 1],
                $"two samples are called '{Samples[s]}'"
            );

        (Dictionary<string, int> ranks, string[] names) = Chromosomes.Rank(
            sorted.SelectMany(own => own.Segments).Select(own => own.Chromosome).Distinct()
        );
        Names = names;
        foreach ((string name, int rank) in ranks)
            _byKey[Chromosomes.Key(name)] = rank;
        _plates = Array.ConvertAll(sorted, own =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            return Sorted(own, ranks);
        });
        Spans = [.. names.Select((_, c) => Span(c))];
        ChromosomeKind[] kinds = ChromosomeKinds.Of([
            .. names.Select((name, c) => (name, Spans[c].Last)),
        ]);
        for (int c = 0; c < kinds.Length; c++)
        {
            if (kinds[c] is ChromosomeKind.X or ChromosomeKind.Y)
                _byKey[kinds[c].ToString()] = c;
        }

        Autosomes =
        [
            .. Enumerable.Range(0, names.Length).Where(c => kinds[c] == ChromosomeKind.Autosome),
        ];
        for (int s = 0; s < Samples.Length; s++)
            Centre(s);
    }

    public string[] Samples { get; }

    /// <summary>The chromosomes, in genome order.</summary>
    public string[] Names { get; }

    /// <summary>Each one's range over all the samples.</summary>
    public (long First, long Last)[] Spans { get; }

    public int[] Autosomes { get; }

    public Plate[] On(int sample, int chromosome) => _plates[sample][chromosome];

    /// <summary>A chromosome's index however it is spelled, or -1.</summary>
    public int Find(string chromosome) => _byKey.GetValueOrDefault(Chromosomes.Key(chromosome), -1);

    /// <summary>The segment that holds a position, or else the nearest within reach.</summary>
    public static Plate? At(Plate[] plates, long position) =>
        Nearest(plates, FirstReaching(plates, position), position);

    /// <summary>The same, given the first segment that ends at the position or later.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Plate? Nearest(Plate[] plates, int next, long position)
    {
        long after = next < plates.Length ? plates[next].Start - position : long.MaxValue;
        long before = next > 0 ? position - plates[next - 1].End : long.MaxValue;
        if (Math.Min(before, after) > Reach)
            return null;
        return after <= before ? plates[next] : plates[next - 1];
    }

    /// <summary>The change of greatest size in a stretch, or NaN where a sample has no data.</summary>
    public double Extreme(int sample, int chromosome, long start, long end)
    {
        Plate[] plates = _plates[sample][chromosome];
        int first = FirstReaching(plates, start);
        double extreme = double.NaN;
        for (int p = first; p < plates.Length && plates[p].Start <= end; p++)
        {
            if (!(Math.Abs(extreme) >= Math.Abs(plates[p].Change)))
                extreme = plates[p].Change;
        }

        return double.IsNaN(extreme)
            ? Nearest(plates, first, (start + end) / 2)?.Change ?? double.NaN
            : extreme;
    }

    /// <summary>The median base's change, or the mean of the two in the middle.</summary>
    public static double Median(IEnumerable<Plate> plates)
    {
        Plate[] ranked = [.. plates];
        Array.Sort(ranked, (a, b) => a.Change.CompareTo(b.Change));
        static long Length(Plate plate) => plate.End - plate.Start + 1;
        long whole = ranked.Sum(Length);
        int place = 0;
        long passed = Length(ranked[0]);
        while (2 * passed < whole)
            passed += Length(ranked[++place]);
        return 2 * passed == whole
            ? (ranked[place].Change + ranked[place + 1].Change) / 2
            : ranked[place].Change;
    }

    private static int FirstReaching(Plate[] plates, long position)
    {
        (int low, int high) = (0, plates.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = plates[middle].End < position ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private Plate[][] Sorted(SegmentedSample sample, Dictionary<string, int> ranks)
    {
        var plates = new Plate[Names.Length][];
        Array.Fill(plates, []);
        foreach (var chromosome in sample.Segments.GroupBy(own => ranks[own.Chromosome]))
        {
            Plate[] own =
            [
                .. chromosome.Select(segment => new Plate(
                    segment.Start,
                    segment.End,
                    segment.Mean
                )),
            ];
            Array.Sort(own, (a, b) => (a.Start, a.End).CompareTo((b.Start, b.End)));
            for (int p = 0; p < own.Length; p++)
            {
                string? fault = own[p] switch
                {
                    { Start: < 0 } => "starts before its chromosome",
                    var plate when plate.End < plate.Start => "ends before it starts",
                    var plate when !double.IsFinite(plate.Change) => "has no finite mean",
                    var plate when p > 0 && plate.Start < own[p - 1].End =>
                        "overlaps the one before it",
                    _ => null,
                };
                if (fault is not null)
                    throw new InvalidInputException(
                        $"sample '{sample.Name}': the segment {Names[chromosome.Key]}:{own[p].Start}-{own[p].End} {fault}"
                    );
            }

            plates[chromosome.Key] = own;
        }

        return plates;
    }

    private (long First, long Last) Span(int chromosome)
    {
        Plate[][] present =
        [
            .. _plates.Select(own => own[chromosome]).Where(own => own.Length > 0),
        ];
        return (present.Min(own => own[0].Start), present.Max(own => own[^1].End));
    }

    private void Centre(int sample)
    {
        Plate[] autosomal = [.. Autosomes.SelectMany(c => _plates[sample][c])];
        InvalidInputException.Require(
            autosomal.Length > 0,
            $"sample '{Samples[sample]}' has no segment on an autosome"
        );
        double centre = Median(autosomal);
        foreach (Plate[] plates in _plates[sample])
        {
            for (int p = 0; p < plates.Length; p++)
                plates[p] = plates[p] with { Change = plates[p].Change - centre };
        }
    }
}
