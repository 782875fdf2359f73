namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Evenly spaced places on the autosomes, laid end to end. Those that most samples' segments leave
/// out, such as the centromeres in some assays, are left out too.
/// </summary>
internal sealed class MarkerGrid
{
    /// <summary>A human genome at every 1.5 kb.</summary>
    private const int MostMarkers = 2_000_000;

    private readonly CentredSegments _segments;

    public MarkerGrid(CentredSegments segments, int spacing)
    {
        _segments = segments;
        Spacing = spacing;
        long whole = segments.Autosomes.Sum(c =>
            Before(segments.Spans[c].Last + 1) - Before(segments.Spans[c].First)
        );
        InvalidInputException.Require(
            whole <= MostMarkers,
            $"a spacing of {spacing:N0} gives {whole:N0} markers, past the limit of {MostMarkers:N0}. Give a wider one"
        );
        List<long> positions = [];
        List<(int, Stretch)> chromosomes = [];
        foreach (int c in segments.Autosomes)
        {
            int first = positions.Count;
            positions.AddRange(Covered(c));
            if (positions.Count > first)
                chromosomes.Add((c, new Stretch(first, positions.Count)));
        }

        InvalidInputException.Require(
            positions.Count > 0,
            $"no marker, at a spacing of {spacing:N0}, lies in a segment of half the samples. "
                + "The segments must cover the genome, with the neutral ones too"
        );
        Positions = [.. positions];
        Chromosomes = [.. chromosomes];
    }

    public int Spacing { get; }

    public long[] Positions { get; }

    /// <summary>Each chromosome's index among the segments', and its markers.</summary>
    public (int Index, Stretch Markers)[] Chromosomes { get; }

    public int Count => Positions.Length;

    /// <summary>
    /// The bases about some markers, out to the markers beside them, since a break can lie anywhere
    /// in between.
    /// </summary>
    public (long Start, long End) Around(int chromosome, Stretch markers) =>
        (
            Math.Max(_segments.Spans[chromosome].First, Positions[markers.Start] - Spacing + 1),
            Math.Min(_segments.Spans[chromosome].Last, Positions[markers.End - 1] + Spacing - 1)
        );

    /// <summary>A sample's change at each marker, or NaN.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Lay(int sample, double[] changes)
    {
        foreach ((int chromosome, Stretch markers) in Chromosomes)
        {
            Plate[] plates = _segments.On(sample, chromosome);
            int next = 0;
            for (int m = markers.Start; m < markers.End; m++)
            {
                while (next < plates.Length && plates[next].End < Positions[m])
                    next++;
                changes[m] = CentredSegments.Nearest(plates, next, Positions[m])?.Change
                    ?? double.NaN;
            }
        }
    }

    /// <summary>How many multiples of the spacing, from the first on, lie before a position.</summary>
    private long Before(long position) => Math.Max(position - 1, 0) / Spacing;

    private IEnumerable<long> Covered(int chromosome)
    {
        long first = Before(_segments.Spans[chromosome].First);
        var steps = new int[Before(_segments.Spans[chromosome].Last + 1) - first + 1];
        for (int s = 0; s < _segments.Samples.Length; s++)
        {
            foreach (Plate plate in _segments.On(s, chromosome))
            {
                steps[Before(plate.Start) - first]++;
                steps[Before(plate.End + 1) - first]--;
            }
        }

        int covering = 0;
        for (int m = 0; m + 1 < steps.Length; m++)
        {
            covering += steps[m];
            if (2 * covering >= _segments.Samples.Length)
                yield return (first + m + 1) * Spacing;
        }
    }
}
