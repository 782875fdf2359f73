using GpuSelective.Stats.Numerics;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// Compares two groups' frequencies at every marker by the two-sample z statistic, against its
/// largest size in either direction when the labels are permuted.
/// </summary>
internal sealed class GroupComparison
{
    /// <summary>Names its stream of random numbers among the host's.</summary>
    private const int Purpose = 24;

    /// <summary>Equal statistics may be rounded differently.</summary>
    private const double Rounding = 1e-9;

    private readonly MarkerGrid _grid;
    private readonly int[] _cases;
    private readonly int _controls;

    /// <summary>Both groups, in the cohort's order.</summary>
    private readonly int[] _all;

    private readonly (Track Track, int[] Totals, double[] Scales)[] _searches;

    public GroupComparison(MarkerGrid grid, Tracks tracks, int[] cases, int[] controls)
    {
        _grid = grid;
        _cases = cases;
        _controls = controls.Length;
        _all = [.. cases.Concat(controls).Order()];
        double n = _all.Length;
        double Scale(int total) =>
            total == 0 || total == n
                ? 0
                : 1 / Math.Sqrt(total * (n - total) * cases.Length * _controls / n);
        _searches =
        [
            .. from direction in (int[])[1, -1]
            let track = tracks.Broad(direction)
            let totals = track.Totals(grid.Count, _all)
            select (track, totals, Array.ConvertAll(totals, Scale)),
        ];
    }

    /// <summary>Strongest first, and whether even groups that differed wholly would be missed.</summary>
    public (List<GroupDifference> Found, bool TooFew) Run(
        string[] names,
        RecurrenceOptions options,
        Execution execution
    )
    {
        // The smaller group is drawn, so it does not matter which is called the cases.
        int size = Math.Min(_cases.Length, _controls);
        double[] largest = execution.Map(options.Permutations, b =>
        {
            int[] shuffled = [.. _all];
            new HostRandom(execution.Seed, (uint)b, Purpose).Shuffle<int>(shuffled);
            return Enumerable
                .Range(0, _searches.Length)
                .Max(search => Largest(Statistics(search, shuffled[..size])));
        });
        Array.Sort(largest);

        // A statistic above this has a rate of at most the one given.
        double Critical(double rate) =>
            largest[^Math.Clamp((int)((rate * (largest.Length + 1)) + Rounding), 1, largest.Length)]
            + Rounding;
        double bar = Critical(options.Fwer);
        List<(double Size, GroupDifference Row)> found = [];
        for (int search = 0; search < _searches.Length; search++)
        {
            double[] z = Statistics(search, _cases);
            int[] carriers = _searches[search].Track.Totals(_grid.Count, _cases);
            foreach ((int chromosome, Stretch markers) in _grid.Chromosomes)
            {
                foreach (Stretch stretch in Passing(z, markers, bar, options.FocalLength))
                {
                    int summit = Summit(z, stretch);
                    double strength = Math.Abs(z[summit]);
                    (long start, long end) = _grid.Around(chromosome, stretch);
                    (int ofCases, int ofControls) = (
                        carriers[summit],
                        _searches[search].Totals[summit] - carriers[summit]
                    );
                    (double cases, double controls) = (
                        (double)ofCases / _cases.Length,
                        (double)ofControls / _controls
                    );
                    (double lower, double upper) = Limits(
                        ofCases,
                        ofControls,
                        Critical(1 - options.Level)
                    );
                    var row = new GroupDifference
                    {
                        Direction = _searches[search].Track.Direction,
                        Chromosome = names[chromosome],
                        Start = start,
                        End = end,
                        Position = _grid.Positions[summit],
                        Cases = cases,
                        Controls = controls,
                        Effect = BreakEstimates.Shrinkage(strength, bar) * (cases - controls),
                        Lower = lower,
                        Upper = upper,
                        Fwer =
                            (1.0 + largest.Count(own => own >= strength - Rounding))
                            / (1 + largest.Length),
                    };
                    found.Add((strength, row));
                }
            }
        }

        return (
            [
                .. found
                    .OrderByDescending(own => own.Size)
                    .ThenBy(own => Array.IndexOf(names, own.Row.Chromosome))
                    .ThenBy(own => own.Row.Position)
                    .Select(own => own.Row),
            ],
            TooFew: Math.Sqrt(_all.Length) <= bar
        );
    }

    private static double Largest(double[] statistics) =>
        Math.Max(statistics.Max(), -statistics.Min());

    /// <summary>The middle of the first run of markers with the largest statistic.</summary>
    private static int Summit(double[] z, Stretch stretch)
    {
        double top = Largest(z[stretch.Start..stretch.End]);
        Stretch plateau = stretch.Runs(m => Math.Abs(z[m]) == top)[0];
        return plateau.Start + ((plateau.Length - 1) / 2);
    }

    /// <summary>Runs of one sign past the bar. A dip shorter than a focal event does not end one.</summary>
    private List<Stretch> Passing(double[] z, Stretch chromosome, double bar, int gap)
    {
        List<Stretch> joined = [];
        foreach (
            Stretch run in chromosome
                .Runs(m => z[m] > bar)
                .Concat(chromosome.Runs(m => z[m] < -bar))
                .OrderBy(run => run.Start)
        )
        {
            if (
                joined is [.., var last]
                && z[last.Start] * z[run.Start] > 0
                && _grid.Positions[run.Start] - _grid.Positions[last.End - 1] < gap
            )
                joined[^1] = last.Spanning(run);
            else
                joined.Add(run);
        }

        return joined;
    }

    /// <summary>Newcombe's interval, which joins each group's score interval, at a given deviate.</summary>
    private (double Lower, double Upper) Limits(int ofCases, int ofControls, double z)
    {
        (double Share, double Below, double Above) Wilson(int carriers, double n)
        {
            double share = carriers / n;
            double middle = (carriers + (z * z / 2)) / (n + (z * z));
            double half = z * Math.Sqrt((carriers * (1 - share)) + (z * z / 4)) / (n + (z * z));
            return (share, share - middle + half, middle + half - share);
        }

        var (cases, controls) = (Wilson(ofCases, _cases.Length), Wilson(ofControls, _controls));
        double difference = cases.Share - controls.Share;
        return (
            difference - double.Hypot(cases.Below, controls.Above),
            difference + double.Hypot(cases.Above, controls.Below)
        );
    }

    /// <summary>Positive where this group has more carriers than the rest.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double[] Statistics(int search, int[] group)
    {
        (Track track, int[] totals, double[] scales) = _searches[search];
        int[] own = track.Totals(_grid.Count, group);
        var z = new double[own.Length];
        for (int m = 0; m < z.Length; m++)
            z[m] =
                (((double)own[m] * _all.Length) - ((double)totals[m] * group.Length)) * scales[m];
        return z;
    }
}
