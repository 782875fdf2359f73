using System.Globalization;

namespace GpuSelective.Stats.Changepoints;

/// <summary>
/// A cohort of segmented tumours: what recurs in it, how two of its groups differ, and each sample's
/// genes and arms. Each sample is centred on the median of its autosomes.
/// </summary>
public sealed class SegmentCohort
{
    /// <summary>GISTIC's customary log ratios for an amplification and for a deep deletion.</summary>
    private const double Amplified = 0.9,
        Deleted = -1.3;

    /// <summary>One of two samples must be turned against the other.</summary>
    private const int FewestSamples = 2;

    private readonly RecurrenceOptions _options;
    private readonly Execution _execution;
    private readonly CentredSegments _segments;
    private readonly MarkerGrid _grid;
    private readonly Tracks _tracks;
    private readonly List<string> _warnings;
    private string _comparison = "";

    /// <param name="samples">The tumours, one for each patient.</param>
    /// <param name="options">The settings.</param>
    /// <param name="execution">The seed and the threads.</param>
    /// <exception cref="InvalidInputException">
    /// An option is out of range, segments overlap, or the samples are on different builds.
    /// </exception>
    public SegmentCohort(
        IEnumerable<SegmentedSample> samples,
        RecurrenceOptions? options = null,
        Execution? execution = null
    )
    {
        _options = options ?? new RecurrenceOptions();
        _execution = execution ?? new Execution();
        _options.Check();
        _segments = new CentredSegments(samples, _execution);
        InvalidInputException.Require(
            Samples.Count >= FewestSamples,
            $"what recurs is a question for a cohort, but there {(Samples.Count == 1 ? "is 1 sample" : "are no samples")}"
        );
        Build = CohortChecks.Build(_segments, _options.Build);
        _grid = new MarkerGrid(_segments, _options.Spacing);
        _warnings = [.. CohortChecks.Doubts(_segments, _grid)];
        _tracks = Tracks.Of(_grid, Samples.Count, _options, _execution);
    }

    /// <summary>The samples' names, in the sorted order that all results use.</summary>
    public IReadOnlyList<string> Samples => _segments.Samples;

    /// <summary>Null unless it was given, or the positions fit just one.</summary>
    public HumanBuild? Build { get; }

    /// <summary>Doubts about the data, and about what has been asked of them so far.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>A paragraph for a paper, which includes any comparison that has been made.</summary>
    public string Methods =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"With {Software.Name} we centred each of {Samples.Count} tumours on the median of its "
                + $"autosomes, and read its segments every {_options.Spacing / 1e3} kb. Broad peaks counted "
                + $"the tumours with a log ratio beyond ±{_options.MinChange}. Focal peaks summed what stood "
                + $"that far out from a tumour's own events of over {_options.FocalLength / 1e6} Mb, capped at "
                + $"{FocalScore.Cap} and raised to the power {FocalScore.Power}. Peaks were taken in turn, each after "
                + $"removing the events through the last. They were compared with the highest in "
                + $"{_options.Permutations} cohorts in which each tumour was turned round the autosomes or, for "
                + $"focal peaks, had its chromosomes{(Build is null ? "" : " or its arms")} dealt out again. "
                + $"The four searches shared a family-wise error rate of {_options.Fwer}. Frequencies and "
                + $"their {100 * _options.Level:0.##}% intervals are posterior, under a prior fitted to all "
                + $"markers.{_comparison}"
        );

    /// <summary>The peaks that pass the error rate, strongest first.</summary>
    public IReadOnlyList<Peak> FindPeaks()
    {
        (List<Peak> peaks, int needed) = new PeakSearch(
            _segments,
            _grid,
            _tracks,
            Build,
            _options
        ).Run(_execution);
        if (needed >= Samples.Count)
            Warn(
                $"{Samples.Count} samples are too few for the error rate: a broad peak would "
                    + (
                        needed > Samples.Count
                            ? "not pass even if all had it"
                            : "pass only if all had it"
                    )
            );
        foreach (
            Peak peak in peaks
                .Where(peak => peak.MayBeGermline)
                .DistinctBy(peak => (peak.Chromosome, peak.Position))
        )
            Warn(
                $"the peak at {peak.Chromosome}:{peak.Position} may be a germline variant or a fault of the assay, "
                    + "as its carriers share both ends of a short segment. Look for it in normals"
            );
        return peaks;
    }

    /// <summary>Where two groups' frequencies differ, strongest first, at one rate for the genome.</summary>
    /// <param name="cases">The names of one group's samples.</param>
    /// <param name="controls">Those of the other.</param>
    /// <exception cref="InvalidInputException">A group is empty, or a name is unknown or in both.</exception>
    public IReadOnlyList<GroupDifference> Compare(
        IEnumerable<string> cases,
        IEnumerable<string> controls
    )
    {
        int Place(string name) =>
            Array.BinarySearch(_segments.Samples, name, StringComparer.Ordinal)
                is >= 0
                    and var place
                ? place
                : throw new InvalidInputException($"the cohort has no sample '{name}'");
        int[] first = [.. cases.Select(Place).Distinct()];
        int[] second = [.. controls.Select(Place).Distinct()];
        InvalidInputException.Require(
            first.Length > 0 && second.Length > 0 && !first.Intersect(second).Any(),
            "each group needs a sample, and none may be in both"
        );
        (List<GroupDifference> found, bool tooFew) = new GroupComparison(
            _grid,
            _tracks,
            first,
            second
        ).Run(_segments.Names, _options, _execution);
        if (tooFew)
            Warn(
                $"groups of {first.Length} and {second.Length} are too small for the error rate: not even a change in all of one and none of the other would pass"
            );
        _comparison =
            $" Groups of {first.Length} and {second.Length} were compared at each marker by the z statistic for two "
            + $"proportions, against its largest size under {_options.Permutations} permutations of the labels, at the same rate.";
        return found;
    }

    /// <summary>How many samples have gains and losses along the autosomes, in genome order.</summary>
    public IEnumerable<CallCount> Frequencies()
    {
        int[] gains = _tracks.Broad(1).Totals(_grid.Count);
        int[] losses = _tracks.Broad(-1).Totals(_grid.Count);
        (int Samples, int Gains, int Losses) At(int m) =>
            (_tracks.Measured[m], gains[m], losses[m]);
        long[] positions = _grid.Positions;
        foreach ((int chromosome, Stretch markers) in _grid.Chromosomes)
        {
            for (int first = markers.Start, m = first + 1; first < markers.End; m++)
            {
                if (
                    m < markers.End
                    && At(m) == At(first)
                    && positions[m] - positions[m - 1] == _grid.Spacing
                )
                    continue;
                (int samples, int gained, int lost) = At(first);
                yield return new CallCount(
                    _segments.Names[chromosome],
                    positions[first],
                    positions[m - 1],
                    samples,
                    gained,
                    lost
                );
                first = m;
            }
        }
    }

    /// <summary>The centred log ratio of greatest size in a stretch, or NaN without data.</summary>
    /// <param name="chromosome">In any usual spelling.</param>
    /// <param name="start">The first base.</param>
    /// <param name="end">The last.</param>
    /// <param name="samples">Places in <see cref="Samples"/>; all by default.</param>
    public double[] Changes(
        string chromosome,
        long start,
        long end,
        IEnumerable<int>? samples = null
    )
    {
        int index = _segments.Find(chromosome);
        return
        [
            .. (samples ?? Enumerable.Range(0, Samples.Count)).Select(s =>
                index < 0 ? double.NaN : _segments.Extreme(s, index, start, end)
            ),
        ];
    }

    /// <summary>
    /// A change on cBioPortal's scale: -2 for a deep deletion, -1 for a loss, 0, 1 for a gain and 2 for
    /// an amplification. Null for NaN.
    /// </summary>
    public int? Discrete(double change)
    {
        if (double.IsNaN(change))
            return null;
        int steps = change is >= Amplified or <= Deleted ? 2 : 1;
        return Math.Abs(change) > _options.MinChange ? steps * Math.Sign(change) : 0;
    }

    /// <summary>Each sample's autosomal arms. There are none without a <see cref="Build"/>.</summary>
    public IEnumerable<ArmCall> Arms()
    {
        (Arm Arm, int Chromosome)[] arms = Build is { } build
            ? [.. HumanGenome.Arms(build).Select(arm => (arm, _segments.Find(arm.Chromosome)))]
            : [];
        return Samples.SelectMany(
            (name, s) =>
                arms.Select(own =>
                    ArmCall.Of(
                        name,
                        own.Arm,
                        own.Chromosome < 0 ? [] : _segments.On(s, own.Chromosome),
                        _options.MinChange
                    )
                )
        );
    }

    private void Warn(string doubt)
    {
        if (!_warnings.Contains(doubt))
            _warnings.Add(doubt);
    }
}
