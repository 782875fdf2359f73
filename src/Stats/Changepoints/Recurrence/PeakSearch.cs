namespace GpuSelective.Stats.Changepoints;

/// <summary>The four searches of one cohort, from its tracks to its peaks.</summary>
internal sealed class PeakSearch(
    CentredSegments segments,
    MarkerGrid grid,
    Tracks tracks,
    HumanBuild? build,
    RecurrenceOptions options
)
{
    /// <summary>A lone arm would be dealt to itself, and so would never move.</summary>
    private const int FewestArms = 2;

    /// <summary>Strongest first, and how many carriers the easier of the broad searches needs.</summary>
    public (List<Peak> Peaks, int Needed) Run(Execution execution)
    {
        int samples = segments.Samples.Length;
        Func<int, int, double> fwer = DrawNulls(execution);
        List<(Peak Peak, int Total, int Marker)>[] found = execution.Map(
            tracks.Searches.Length,
            search => Peaks(search, total => fwer(search, total))
        );
        int needed = 1;
        while (needed <= samples && Math.Min(fwer(0, needed), fwer(1, needed)) > options.Fwer)
            needed++;
        return (
            [
                .. found
                    .SelectMany(own => own)
                    .OrderBy(own =>
                        (own.Peak.Fwer, own.Peak.Kind == PeakKind.Broad, -own.Total, own.Marker)
                    )
                    .Select(own => own.Peak),
            ],
            needed
        );
    }

    /// <summary>
    /// The error rate of a total in a search. Broad events are turned. Focal ones gather near
    /// telomeres and centromeres without any selection, which turning would forget, and then take
    /// for peaks. So they are dealt out, by chromosomes and by any arms, and the larger rate holds.
    /// </summary>
    private Func<int, int, double> DrawNulls(Execution execution)
    {
        Track[] broad = Array.FindAll(tracks.Searches, track => track.Kind == PeakKind.Broad);
        Track[] focal = Array.FindAll(tracks.Searches, track => track.Kind == PeakKind.Focal);
        Stretch[] chromosomes = Array.ConvertAll(grid.Chromosomes, own => own.Markers);
        List<IScrambling> ways =
        [
            .. broad.Select(track => new Turning(track, grid.Count)),
            .. focal.Select(track => new Dealing(track, chromosomes, backward: null)),
        ];
        if (Arms() is { Length: >= FewestArms } arms)
        {
            Stretch[] markers = Array.ConvertAll(arms, arm => arm.Markers);
            bool[] backward = Array.ConvertAll(arms, arm => arm.IsLong);
            ways.AddRange(focal.Select(track => new Dealing(track, markers, backward)));
        }

        int[][] highest = PeakNull.Draw(
            [.. ways],
            segments.Samples.Length,
            grid.Count,
            options.Permutations,
            execution
        );
        PeakNull[] laws =
        [
            .. highest[broad.Length..]
                .Chunk(focal.Length)
                .Select(dealt => new PeakNull([.. highest[..broad.Length], .. dealt])),
        ];
        return (search, total) => laws.Max(law => law.Fwer(search, total));
    }

    private (Stretch Markers, bool IsLong)[] Arms() =>
        [
            .. from arm in build is { } known ? HumanGenome.Arms(known) : []
            join own in grid.Chromosomes on segments.Find(arm.Chromosome) equals own.Index
            from markers in own.Markers.Runs(m =>
                grid.Positions[m] >= arm.Start && grid.Positions[m] <= arm.End
            )
            select (markers, arm.Letter == 'q'),
        ];

    private List<(Peak, int, int)> Peaks(int search, Func<int, double> fwer)
    {
        Track track = tracks.Searches[search];
        Track broad = tracks.Broad(track.Direction);
        var prior = FrequencyPrior.Fit(broad.Totals(grid.Count), tracks.Measured);

        // A focal event of the other direction does not end a broad one.
        int gap = track.Kind == PeakKind.Broad ? options.FocalLength / grid.Spacing : 0;
        List<(Peak, int, int)> peaks = [];
        foreach ((int chromosome, Stretch markers) in grid.Chromosomes)
        {
            foreach (
                Summit summit in Peeling.Summits(track, markers, gap, total =>
                    fwer(total) <= options.Fwer
                )
            )
            {
                long position = grid.Positions[summit.Marker];
                Plate? At(int sample) =>
                    CentredSegments.At(segments.On(sample, chromosome), position);
                int[] carriers =
                [
                    .. Enumerable
                        .Range(0, segments.Samples.Length)
                        .Where(s => track.Direction * At(s)?.Change > options.MinChange),
                ];
                int measured = tracks.Measured[summit.Marker];
                (double lower, double mean, double upper) = prior.Posterior(
                    carriers.Length,
                    measured,
                    options.Level
                );
                (long start, long end) = grid.Around(chromosome, summit.Extent);
                var peak = new Peak
                {
                    Kind = track.Kind,
                    Direction = track.Direction,
                    Chromosome = segments.Names[chromosome],
                    Start = start,
                    End = end,
                    Position = position,
                    Carriers = carriers,
                    Samples = measured,
                    Support = summit.Samples.Length,
                    Frequency = mean,
                    Lower = lower,
                    Upper = upper,
                    Fwer = fwer(summit.Total),
                    MayBeGermline = Germline.IsLikely(
                        Array.ConvertAll(summit.Samples, s => At(s)!.Value)
                    ),
                };
                peaks.Add((peak, summit.Total, summit.Marker));
            }
        }

        return peaks;
    }
}
