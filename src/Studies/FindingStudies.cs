using GpuSelective.Stats.Numerics;

namespace GpuSelective.Studies;

/// <summary>Findings on a cohort's own noise, beside limma and the raw mean.</summary>
internal static class FindingStudies
{
    /// <summary>A run is a whole analysis, so there is one for this many replicates.</summary>
    private const int ReplicatesForEachRun = 5;

    private static readonly (string Name, Func<int, bool> Holds)[] s_lengths =
    [
        ("1 site", sites => sites == 1),
        ("2 or 3 sites", sites => sites is 2 or 3),
        ("4 or more sites", sites => sites >= 4),
    ];

    /// <summary>Resampled, planted and split cohorts, by group size and by region length.</summary>
    public static IEnumerable<StudyTable> Groups(StudyInputs inputs)
    {
        var designs = new FindingDesigns(inputs.Cohort);
        var bySize = new StudyTable(
            "findings",
            "Findings by group size",
            $"{Source(inputs)} Resampled groups are drawn from its own, with replacement; planted ones are random splits with a run of 1 to 6 sites moved by 0.08 to 0.3 for every 100 sites. The rates asked for are 0.05 and 0.1. A region counts for limma if it has any site that limma calls at 0.05.",
            "Design, samples"
        );
        var byLength = new StudyTable(
            "findings-length",
            "Findings by region length",
            "The same runs. The rates are promised for the whole list, and not for each part.",
            "Design, samples, length"
        );
        var splits = new StudyTable(
            "findings-splits",
            "Random splits, which have no effect",
            "The share of runs with any discovery, which is then the false discovery rate.",
            "Samples"
        );
        foreach (int half in (int[])[2, 3, 6, 10])
        {
            Add(
                $"resampled, {half} + {half}",
                Repeat(inputs, random => designs.Resampled(half, random))
            );
            if (2 * half > designs.Samples)
                continue;

            Add(
                $"planted, {half} + {half}",
                Repeat(inputs, random => designs.Planted(half, half, random))
            );
            FindingOutcome[][] runs = Repeat(inputs, random => designs.Split(half, random));
            string row = $"{half} + {half}";
            splits[row, "a finding"] = Figure.Mean(
                runs.Select(run => run.Any(o => o.IsFinding) ? 1.0 : 0)
            );
            splits[row, "a selected region"] = Figure.Mean(
                runs.Select(run => run.Any(o => o.Region.Selected) ? 1.0 : 0)
            );
            splits[row, "a region by limma"] = Figure.Mean(
                runs.Select(run => run.Any(o => o.InLimma) ? 1.0 : 0)
            );
            splits[row, "error over the raw mean's"] = ErrorRatio(runs);
        }

        return [bySize, byLength, splits];

        void Add(string row, FindingOutcome[][] runs)
        {
            Summarise(bySize, row, runs);
            foreach ((string length, Func<int, bool> holds) in s_lengths)
                Summarise(
                    byLength,
                    $"{row}, {length}",
                    Array.ConvertAll(runs, run => Array.FindAll(run, o => holds(o.Region.Sites)))
                );
        }
    }

    /// <summary>Every other kind of design that regions accept, with planted effects.</summary>
    public static IEnumerable<StudyTable> Designs(StudyInputs inputs)
    {
        var designs = new FindingDesigns(inputs.Cohort);
        var table = new StudyTable(
            "findings-designs",
            "Findings under other designs",
            $"{Source(inputs)} Effects are planted as above. Counts are controls + cases.",
            "Design"
        );
        (string Row, int Samples, Func<HostRandom, FindingTrial> Draw)[] cells =
        [
            ("4 + 16, cases 3 times as variable", 20, random =>
                designs.Unequal(4, 16, normal: true, random)
            ),
            ("16 + 4, cases 3 times as variable", 20, random =>
                designs.Unequal(16, 4, normal: true, random)
            ),
            ("16 + 4", 20, random => designs.Planted(16, 4, random)),
            ("3 + 3, cases 3 times as variable", 6, random =>
                designs.Unequal(3, 3, normal: true, random)
            ),
            ("6 + 6, cases 3 times as variable", 12, random =>
                designs.Unequal(6, 6, normal: true, random)
            ),
            ("16 + 4, the same and skewed", 20, random =>
                designs.Unequal(16, 4, normal: false, random)
            ),
            ("4 + 16, the same and skewed", 20, random =>
                designs.Unequal(4, 16, normal: false, random)
            ),
            ("6 + 6, the same and skewed", 12, random =>
                designs.Unequal(6, 6, normal: false, random)
            ),
            ("3 + 4", 7, random => designs.Planted(3, 4, random)),
            ("3 pairs", 6, random => designs.Paired(3, random)),
            ("8 pairs", 16, random => designs.Paired(8, random)),
            ("10 + 10, a batch confounded 70:30", 20, designs.Batched),
            ("a slope over 16 samples", 16, random => designs.Sloped(16, random)),
            ("3 + 3, a tenth missing", 6, random =>
                designs.Planted(3, 3, random).Missing(0.1, random)
            ),
            ("6 + 6, a tenth missing", 12, random =>
                designs.Planted(6, 6, random).Missing(0.1, random)
            ),
            ("6 + 6, every other site on --null 0.05", 12, random =>
                designs.OnTheNull(6, 0.05, random)
            ),
            ("6 + 6, --smooth 3", 12, random => Smoothed(designs.Planted(6, 6, random))),
        ];
        foreach (
            (string row, _, Func<HostRandom, FindingTrial> draw) in cells.Where(cell =>
                cell.Samples <= designs.Samples
            )
        )
            Summarise(table, row, Repeat(inputs, draw));
        return [table];
    }

    /// <summary>Slopes, donors, contrasts and hidden factors, on arrays with gaps and on read counts.</summary>
    public static IEnumerable<StudyTable> Layouts(StudyInputs inputs)
    {
        const int Depth = 15;
        var designs = new FindingDesigns(inputs.Cohort);
        var arrays = new StudyTable(
            "findings-layouts",
            "Findings for slopes, donors, contrasts and hidden factors, on arrays",
            $"{Source(inputs)} A run of 1 to 6 sites is moved by 0.08 to 0.3 for every 100 sites, and a tenth of the values are missing.",
            "Design"
        );
        var counts = new StudyTable(
            "findings-layouts-counts",
            "The same designs, on read counts",
            $"Generated counts at a mean depth of {Depth}.",
            "Design"
        );
        foreach ((string row, Func<HostRandom, Layout> layout) in Layout.All)
        {
            if (layout(new HostRandom(0, 0)).Sources <= designs.Samples)
                Summarise(
                    arrays,
                    row,
                    Repeat(inputs, random =>
                        designs.Of(layout(random), random).Missing(0.1, random)
                    )
                );
            Summarise(
                counts,
                row,
                Repeat(inputs, random => CountTrials.Draw(layout(random), Depth, random))
            );
        }

        return [arrays, counts];
    }

    /// <summary>
    /// Each run has a seed of its own, so that the figures average over the relabellings too.
    /// </summary>
    public static FindingOutcome[][] Repeat(StudyInputs inputs, Func<HostRandom, FindingTrial> draw)
    {
        Execution execution = inputs.Execution;
        return execution.Map(Math.Max(2, inputs.Replicates / ReplicatesForEachRun), run =>
            draw(new HostRandom(execution.Seed, (uint)run, purpose: 450))
                .Analyse(execution.Serial with { Seed = execution.Seed + run })
        );
    }

    public static void Summarise(StudyTable table, string row, FindingOutcome[][] runs)
    {
        static double Share(IEnumerable<FindingOutcome> list, Func<FindingOutcome, bool> wrong) =>
            list.Count(wrong) / Math.Max(1.0, list.Count());

        FindingOutcome[][] findings = Array.ConvertAll(runs, run =>
            Array.FindAll(run, o => o.IsFinding)
        );
        table[row, "true findings"] = Figure.Mean(
            findings.Select(list => (double)list.Count(o => o.IsReal))
        );
        table[row, "by limma"] = Figure.Mean(
            runs.Select(run => (double)run.Count(o => o.InLimma && o.IsReal))
        );
        table[row, "FDR"] = Figure.Mean(findings.Select(list => Share(list, o => !o.IsReal)));
        table[row, "limma's FDR"] = Figure.Mean(
            runs.Select(run => Share(run.Where(o => o.InLimma), o => !o.IsReal))
        );
        table[row, "FCR"] = Figure.Mean(findings.Select(list => Share(list, o => o.Misses)));
        table[row, "usual interval's FCR"] = Figure.Mean(
            findings.Select(list => Share(list, o => o.UsualMisses))
        );
        table[row, "width over the usual"] = Figure.Ratio(
            findings.Select(list =>
                (
                    list.Sum(o => o.Region.EffectUpper - o.Region.EffectLower)!.Value,
                    2 * list.Sum(o => o.UsualHalfWidth)
                )
            )
        );
        table[row, "error over the raw mean's"] = ErrorRatio(runs);
        table[row, "conditional coverage"] = Figure.Share(
            runs,
            o => o.Region.Lower <= o.Truth && o.Truth <= o.Region.Upper,
            among: o => o.Region.Lower is not null
        );
    }

    private static FindingTrial Smoothed(FindingTrial trial) =>
        trial with
        {
            Options = trial.Options with { Smoothing = 3 },
        };

    private static string Source(StudyInputs inputs) =>
        $"The noise is that of {inputs.Cohort.Name}: {inputs.Cohort.Sites.Length:N0} sites.";

    /// <summary>Of root mean squared errors, over all regions.</summary>
    private static Figure ErrorRatio(FindingOutcome[][] runs)
    {
        Figure squared = Figure.Ratio(
            runs.Select(run =>
                (
                    run.Sum(o => Math.Pow(o.Region.Effect!.Value - o.Truth, 2)),
                    run.Sum(o => Math.Pow(o.Region.Observed - o.Truth, 2))
                )
            )
        );
        double ratio = Math.Sqrt(squared.Value);
        return new Figure(ratio, squared.StandardError / (2 * ratio), runs.Sum(run => run.Length));
    }
}
